#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "io/file_system.hpp"
#include "io/private_folder.hpp"

namespace fugue {

// What `git merge` makes of texts with no driver, with conflicts in the style diff3. It works in a
// temporary repository, as `git merge-file` aligns lines in another way and finds other conflicts.
class LineMerge {
 public:
  LineMerge(FileSystem& files, std::size_t marker_size)
      : files_(files), marker_size_(marker_size) {}

  // Of a base, ours and theirs.
  std::string merged(const std::array<std::string, 3>& texts);

 private:
  void make_repository();
  std::string git(std::vector<std::string> words, const std::string& input = {}) const;

  FileSystem& files_;
  std::size_t marker_size_;
  std::optional<PrivateFolder> folder_;
  std::string repository_;  // Empty until the first merge.
  std::string stream_;      // The file from which git reads the texts.
};

}  // namespace fugue
