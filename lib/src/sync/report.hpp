#pragma once

// What a sync tells its caller.

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "fugue/types.hpp"
#include "io/file_system.hpp"

namespace fugue {

// What happened to a file. Paths count from the synced folder.
struct FileEvent {
  enum class Kind : std::uint8_t { added, changed, renamed, removed };

  Kind kind = Kind::changed;
  bool is_local = false;  // Recorded from this device, rather than brought to it.
  std::string path;
  std::string old_path;

  friend bool operator==(const FileEvent&, const FileEvent&) = default;
};

// Either path is empty where there was, or is, no file.
inline FileEvent event_between(const std::string& old_path, const std::string& path,
                               bool is_local) {
  using Kind = FileEvent::Kind;
  if (path.empty()) return {Kind::removed, is_local, old_path, {}};
  if (old_path.empty()) return {Kind::added, is_local, path, {}};
  if (old_path == path) return {Kind::changed, is_local, path, {}};
  return {Kind::renamed, is_local, path, old_path};
}

// Something to know that did not stop the sync.
struct Notice {
  enum class Kind : std::uint8_t {
    skipped,          // A local file that is not synced.
    unreadable,       // A file in a FOLDER.
    waiting,          // A document of which a part has not arrived.
    blocked,          // A document that cannot be written where it belongs.
    missing_folder,   // A remembered FOLDER.
    name_clash,       // Names that a case-insensitive disk cannot tell apart.
    stale_save,       // A save that undid the last sync.
    reencoded,        // A file whose merged text left its encoding.
    failed,           // A write.
    held_removals,    // Files that are gone, but not yet removed anywhere else.
    many_removed,     // More than half of all files, in one sync.
    attachments_off,  // A device that leaves out attachments, of which there are some.
    two_versions,     // An attachment under a second name.
    was_clear,        // An encrypted FOLDER that this device has used as a clear one.
    git_attributes,   // Someone else's .gitattributes in a FOLDER, which lets git convert pieces.
    other_key,        // An encrypted FOLDER has a key that is not linked to this device's.
  };

  Kind kind = Kind::skipped;
  std::string path;
  std::string message;
  bool is_old = false;  // An earlier sync gave it already, and nothing has changed.

  friend bool operator==(const Notice&, const Notice&) = default;
};

struct FileOverlap {
  std::string path;
  Overlap overlap;
  Time time = 0;
  bool is_open = false;  // Its state holds it until it is settled.
};

struct FileCloseMerge {
  std::string path;
  CloseMerge merge;
  Time time = 0;
};

// An attachment whose content has yet to be sent or received.
struct Transfer {
  std::string path;
  bool is_outgoing = false;
  std::uint64_t size = 0;
  std::uint64_t missing = 0;  // So many of its bytes FOLDER lacks.
};

struct SyncReport {
  std::vector<FileEvent> events;
  std::vector<Notice> notices;
  std::vector<Notice> news;  // Those notices that need a person, and that no sync gave before.
  std::vector<FileOverlap> overlaps;           // New in this run.
  std::vector<FileOverlap> standing_overlaps;  // Of earlier ones; only a dry run lists them.
  std::vector<FileCloseMerge> close_merges;    // Those of the last week, likewise.
  std::vector<Transfer> transfers;
  std::vector<std::string> folders;    // Every remembered FOLDER.
  std::vector<std::string> encrypted;  // Those of them that are.
  std::vector<std::string> watched;    // Every folder that the run looked into.
  std::string created_folder;
  std::size_t files = 0;
  std::size_t published = 0;
  bool is_partial = false;  // It tells only of the files that a watch knew to have changed.
  bool is_amendment_pending = false;  // A file does not show yet what `amend` made of it.
  bool is_in_doubt = false;           // A watch should look again soon.
};

}  // namespace fugue
