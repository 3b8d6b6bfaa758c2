#pragma once

// The keys as they lie in an encrypted FOLDER's fugue-keys/: key files, and links. A link is one
// key sealed under another. It gives the second to those who know only the first, so only a person
// may ask for one.

#include <map>
#include <string>
#include <vector>

#include "io/scan.hpp"
#include "sync/sealed/keyring.hpp"

namespace fugue {

inline constexpr std::string_view key_folder_name = "fugue-keys";

// Trying a key file takes about a second, and anyone who can write to FOLDER can add some.
inline constexpr std::size_t most_key_files_tried = 8;

bool has_key_folder(FileSystem& files, const std::string& folder);

class KeyFolder {
 public:
  // Reads it. It need not exist.
  KeyFolder(FileSystem& files, std::string folder);

  // Adds to a ring the keys that links lead to, and the key files of all its keys.
  void teach(Keyring& ring) const;
  // The key files of keys that the ring lacks, the latest first.
  std::vector<KeyFile> strange_to(const Keyring& ring) const;
  // Their paths from FOLDER.
  std::vector<std::string> strange_paths(const Keyring& ring) const;
  // The other files that are of no use with this ring.
  std::vector<Tree::Failure> faults(const Keyring& ring) const;

  // Writes the ring's key files and links where they are missing or damaged, and then removes the
  // key files that they replace.
  void complete(const Keyring& ring) const;

 private:
  FileSystem& files_;
  std::string folder_;
  std::map<std::string, KeyFile> key_files_;  // By path, as are the next two.
  std::map<std::string, std::string> links_;
  std::map<std::string, std::string> unreadable_;
};

}  // namespace fugue
