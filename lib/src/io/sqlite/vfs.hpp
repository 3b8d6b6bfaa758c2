#pragma once

// SQLite's way to the disk, through the FileSystem seam. It uses no shared memory and no locks of
// its own, so the caller must hold the folder's lock.

#include <sqlite3.h>

#include <exception>
#include <string>

#include "io/file_system.hpp"

namespace fugue {

// Each page ends in a checksum, since SQLite would take a damaged page for true.
inline constexpr int database_page_size = 4096;
inline constexpr int page_checksum_size = 8;

// It is registered with SQLite for as long as it lives, and serves one database.
class Vfs {
 public:
  // Unless it `writes`, changes stay in memory. Without a file system, the database starts empty.
  Vfs(FileSystem* file_system, bool writes);
  Vfs(const Vfs&) = delete;
  Vfs& operator=(const Vfs&) = delete;
  ~Vfs();

  const char* name() const { return name_.c_str(); }

  FileSystem* const files;
  const bool is_writing;
  // No exception may pass through SQLite, so the first one of a call waits here.
  std::exception_ptr failure;

 private:
  std::string name_;
  sqlite3_vfs methods_{};
};

}  // namespace fugue
