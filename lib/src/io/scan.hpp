#pragma once

// Lists a folder tree.

#include <functional>
#include <string>
#include <vector>

#include "io/file_system.hpp"

namespace fugue {

// A folder tree as it stands. Links are not followed.
struct Tree {
  struct Failure {
    std::string path;
    std::string message;
  };

  std::vector<FolderEntry> entries;   // All but folders, named by their paths from the top.
  std::vector<std::string> folders;   // Whole paths.
  std::vector<Failure> failures;      // Folders below the top that could not be listed.
  std::vector<std::string> mounts{};  // Folders below the top that are mounts of their own.
};

using Filter = std::function<bool(const std::string& path, bool is_folder)>;

Tree scan_tree(FileSystem& files, const std::string& top, const Filter& wanted);

}  // namespace fugue
