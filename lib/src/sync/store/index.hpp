#pragma once

// What a device remembers between syncs. Replacing its file, or the excerpt beside that, is the one
// moment at which a sync takes effect. States are kept apart, named by their digests.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "crdt/hash.hpp"
#include "merge/render/file_text.hpp"
#include "sync/report.hpp"
#include "sync/store/clock.hpp"
#include "sync/store/revision.hpp"
#include "sync/synced_document.hpp"

namespace fugue {

// A file's executable bit.
struct Mode {
  bool is_set = false;    // The document's, when the two last agreed.
  bool is_shown = false;  // What the disk made of that.
};

// A document's file on this device.
struct Checkout {
  std::string path;  // Empty where there is none.
  Digest base;       // The state that the file was last read into, or written from.
  Digest content;    // Of the file's bytes then.
  Stamp stamp;       // All zero where it could miss an edit.
  // The bases that syncs have replaced since the last edit, any of which an editor may still hold:
  // the oldest, and then a delta to each next one.
  std::vector<Digest> trail{};
  Time rewritten = 0;        // When the trail last grew.
  bool is_withheld = false;  // The file is gone, but a person has yet to confirm that.
  Blob blob{};               // An attachment's.
  Mode mode{};
  // A state that holds the file's bytes, where they are not the list of `base`. Rules drew them
  // then, which a new name or a later release may not repeat.
  Digest drawn{};
  bool is_outdated = false;  // `base` now gives other bytes, so the file is to be written again.

  explicit operator bool() const { return !path.empty(); }
};

inline Version version_of(const Checkout& file) {
  return {file.path, file.content, file.blob, file.mode.is_set};
}

struct Tracked {
  Digest state;      // All that this device knows of the document. Most of this follows from it.
  std::string path;  // Empty until its first text has arrived.
  Blob blob;         // An attachment's.
  bool is_executable = false;
  bool removed = false;
  std::uint64_t waiting = 0;
  std::uint64_t open_overlaps = 0;
  Time disputed_since = 0;  // When this device first had one of those.
  std::vector<std::uint64_t> absorbed;
  Checkout file;
};

// A file in a carrier that was read whole, so that its document's state contains it.
struct Carried {
  std::string name;
  std::uint64_t size = 0;
  Time modified = 0;
  std::uint64_t document = 0;
  Digest published;  // The document's state when the carrier last held all of it.
  Time spent = 0;    // Since when another file there is known to contain it.
};

struct Carrier {
  std::string path;
  bool is_mount_point = false;
  bool is_encrypted = false;
  std::vector<Carried> files;
  std::map<Digest, std::uint64_t> stocked;  // For each blob found whole there, its files' stamps.
  std::map<std::string, Time> unnamed;      // Since when no state has named a piece.
  std::uint64_t surveyed = 0;               // A hash of pieces and blobs when all was in order.
  std::uint64_t told_attributes = 0;  // A hash of someone else's .gitattributes that was told of.
};

inline bool was_used_as_clear(const Carrier& carrier) {
  return !carrier.is_encrypted && !carrier.files.empty();
}

// A change to a file that is decided, but may not have happened yet.
struct Step {
  std::uint64_t document = 0;
  Checkout result;  // No file, for a removal.
  Cause cause = Cause::received;
  std::string mount;         // The one below the place on which the file lies, if any.
  bool is_rename = false;    // An attachment goes straight to its new path.
  std::uint64_t serial = 0;  // Sets its slot apart from those of the document's displaced files.
};

// The name of the file on its stage through which a step goes.
std::string slot_name(const Step& step);

// A file that a step has taken out of the synced folder, and to which a program may still write.
// It stays in the step's slot until its late writes have been taken in.
struct Displaced {
  std::uint64_t document = 0;
  std::string mount;
  std::string slot;
  Checkout file;   // What it held when it was last read.
  Time since = 0;  // When it last changed.
};

// The last `undo` or `restore` that took effect.
struct Amendment {
  Time run = 0;
  std::string request;  // What was asked for, in words that are the same where it is asked again.
  Time subject = 0;     // The time of what it took back, or went back to.
  std::vector<std::uint64_t> documents;
};

// An attachment's old file, which a sync has replaced or removed.
struct Shelved {
  std::uint64_t document = 0;
  Blob blob;
  Time time = 0;
};

// A PATH that an earlier release synced has them off, and is told so once.
enum class Attachments : std::uint8_t { on, off, unasked };

// One file of the history.
struct Segment {
  std::uint64_t number = 0;
  std::uint64_t size = 0;
  Time begun = 0;
  Time latest = 0;
};

// A version that an index of version 1 names, until the history takes it over.
struct Kept {
  enum class Reason : std::uint8_t { replaced, removed, stale_save, restored_over };

  std::uint64_t number = 0;
  Time time = 0;
  Reason reason = Reason::replaced;
  std::string path;
  Digest state;
  Digest before;  // For a stale save: the state to which the save went back.
};

// What a sync did to a path and all below it has been taken back.
struct Undone {
  Time run = 0;
  std::string path;
};

// A folder that was renamed on this device.
struct FolderMove {
  std::string from;
  std::string to;
  Time time = 0;
};

struct Skipped {
  Stamp stamp;
  std::string reason;
};

// The reasons that hold only while attachments are off.
inline constexpr std::string_view not_text = "it is a binary file";
inline constexpr std::string_view too_large_for_text = "it is larger than 256 MiB";
inline bool is_for_being_no_text(const Skipped& skipped) {
  return skipped.reason == not_text || skipped.reason == too_large_for_text;
}

struct Index {
  std::uint64_t excerpt_of = 0;  // For an excerpt, a hash of the whole one's file.

  std::map<std::uint64_t, Tracked> documents;
  std::vector<Carrier> carriers;
  std::vector<Step> steps;
  std::vector<Displaced> displaced;  // By slot.
  Amendment amendment;
  ExpiryClock clock;
  std::uint64_t drawing = drawing_version;  // Of the rules that drew the files.
  Attachments attachments = Attachments::on;
  std::map<std::string, Skipped> skipped;
  std::map<std::string, std::vector<Predecessor>> vacated;
  std::vector<FolderMove> folder_moves;
  std::vector<std::string> mounts;  // The folders below the place that are mounts of their own.

  std::vector<Notice> concerns;       // What a person has yet to deal with.
  std::vector<FileOverlap> overlaps;  // Those that no state holds, which only this device knows.
  std::vector<FileCloseMerge> close_merges;
  std::vector<FileEvent> unsent;  // Recorded while no carrier was in use.

  std::vector<Segment> segments;  // Oldest first.
  std::uint64_t segment_count = 0;
  std::uint64_t kept_count = 0;  // The last number that a version got.
  std::uint64_t history_days = 90;
  Time history_start = 0;
  std::vector<Undone> undone;
  std::vector<Shelved> shelf;  // Oldest first.
  std::vector<Kept> kept;      // Oldest first.

  // Every state that it names, in no order.
  std::vector<Digest> states() const;
  // Drops whatever needs a state that is lost. A file whose document goes is then a new file.
  void forget(const Digest& state);
};

std::string encode_index(const Index& index);
// Reads every earlier version too.
Index decode_index(std::string_view bytes);

}  // namespace fugue
