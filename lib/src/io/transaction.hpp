#pragma once

// How a command replaces the files that it is given.

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/file_system.hpp"

namespace fugue {

// Replaces one or two files, each at once and to last, under the locks of their folders. Links are
// followed, permissions and extended attributes are kept, and a file that would not change is not
// written.
//
// Of two files, the first decides: once it is replaced, the second is too, if need be by the
// next transaction that names it.
class Transaction {
 public:
  // Takes the locks and finishes what a crash left. The files need not exist.
  Transaction(FileSystem& files, const std::vector<std::string>& paths);

  // For a file that other programs may write in place, before it is read. It is neither read nor
  // replaced while one has it open, and what one writes to the old file afterwards is kept. It
  // must be the first to be written.
  void guard(const std::string& path);
  // Nothing where the file is missing, or is a device or a pipe.
  const std::optional<std::string>& current(const std::string& path);

  // Files are replaced in the order of these calls.
  void write(const std::string& path, std::string bytes);

  // For one file that nobody would want after a power cut: `commit` then waits for no disk.
  void allow_loss() { lasts_ = false; }

  // Throws, with nothing changed, where another program wrote one of the files since `current`.
  void commit();

 private:
  struct Target {
    std::string name;  // As it was given.
    std::string path;
    FileStatus status;
    bool is_read = false;
    std::optional<std::string> content;
    bool is_guarded = false;
  };
  struct Write {
    Target* target;
    std::string bytes;
    std::string staged;
  };

  Target& find(const std::string& name);
  void recover(const Target& target);
  void stage();
  void require_unchanged();
  void swap_in(const Write& write);
  void keep_displaced(const Write& write);
  void discard() noexcept;

  FileSystem& files_;
  std::vector<std::unique_ptr<Lock>> locks_;
  std::vector<Target> targets_;
  std::vector<Write> writes_;
  bool lasts_ = true;
};

// A transaction of one file.
void write_file(FileSystem& files, const std::string& path, std::string bytes);

}  // namespace fugue
