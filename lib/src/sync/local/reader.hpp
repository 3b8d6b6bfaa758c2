#pragma once

// Reads the files whose stamps have changed, and tells notes from attachments and from what is not
// synced at all.

#include <map>
#include <optional>
#include <string>

#include "sync/device.hpp"

namespace fugue {

// A file as it was just read.
struct LocalFile {
  std::string path;
  std::string bytes;  // A note's.
  Digest content;
  Stamp stamp;  // All zero where a later edit could leave it unchanged.
  Stamp seen;
  Blob blob{};                // An attachment's.
  bool changes_kind = false;  // It was a note and is an attachment now, or the reverse.
};

class Reader {
 public:
  explicit Reader(Device& device) : device_(device), now_(device.files.now()) {}

  // For an attachment that is no longer at its path: it is known wherever it has been moved.
  void expect_move(const Checkout& gone);

  // `known` is the content that it had. Gives nothing for a file that is skipped, which gets a
  // notice, nor for a large attachment that has yet to be hashed, which joins the device's
  // `unread`.
  std::optional<LocalFile> read(const FolderEntry& entry, const Digest& known);

  // Remembers what was skipped, in place of the last pass's.
  void finish() { device_.index().skipped = std::move(skipped_); }

 private:
  bool read_note(LocalFile& file, const Digest& known);
  bool identify(LocalFile& file);
  bool is_whole(const LocalFile& file);

  Device& device_;
  Time now_;
  std::map<std::uint64_t, const Checkout*> moved_;  // By inode.
  std::map<std::string, Skipped> skipped_;
};

}  // namespace fugue
