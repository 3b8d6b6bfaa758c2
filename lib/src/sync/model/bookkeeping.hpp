#pragma once

// What a device remembers beside its documents and its history. Each pass reads all of it.

#include <algorithm>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "crdt/hash.hpp"
#include "merge/render/file_text.hpp"
#include "sync/model/card.hpp"
#include "sync/model/clock.hpp"
#include "sync/model/notice.hpp"
#include "sync/model/tracked.hpp"

namespace fugue {

struct KnownCarrier {
  std::string path;
  std::uint64_t number = 0;
  bool is_mount_point = false;
  bool is_encrypted = false;
  bool has_carried = false;                       // This device has read or written a state there.
  bool is_crowded = false;                        // New states go into sub-folders.
  std::map<Digest, std::uint64_t> whole_blobs{};  // For each blob found whole, its files' stamps.
  std::map<std::string, Time> unnamed{};          // Since when no state has named a piece.
  std::uint64_t surveyed = 0;         // A hash of pieces and blobs when all was in order.
  std::uint64_t told_attributes = 0;  // A hash of someone else's .gitattributes that was told of.

  std::string url{};  // Of a git remote, with any password. The path is then the same without that.

  bool is_remote() const { return !url.empty(); }
  bool has_password() const { return is_remote() && url != path; }
  bool was_used_as_clear() const { return !is_encrypted && has_carried; }
};

// A change to a file that is decided, but may not have happened yet.
struct Step {
  std::uint64_t document = 0;
  Checkout result;    // No file, for a removal.
  std::string mount;  // The one below the place on which the file lies, if any.
  Cause cause = Cause::received;
  bool is_rename = false;    // An attachment goes straight to its new path.
  std::uint32_t serial = 0;  // Sets its slot apart from those of the document's displaced files.

  // The name of the file on its stage through which it goes.
  std::string slot() const {
    return hex(document) + (serial == 0 ? "" : "-" + std::to_string(serial)) +
           (result ? ".in" : ".out");
  }
};

// What came of a step. An old file that a program may still write to is displaced.
enum class Fate : std::uint8_t { not_taken, taken, displaced };

// It stays in its step's slot until its late writes have been taken in.
struct Displaced {
  std::uint64_t document = 0;
  std::string mount;
  std::string slot;
  Checkout file;   // What it held when it was last read.
  Time since = 0;  // When it last changed.
};

// The last `undo` or `restore` that took effect.
struct LastRollback {
  Time run = 0;
  std::string request;  // What was asked for, in words that are the same where it is asked again.
  Time subject = 0;     // The time of what it took back, or went back to.
  std::vector<std::uint64_t> documents;  // Those whose files may not show it yet.
};

// An attachment's old file, which a sync has replaced or removed.
struct Shelved {
  std::uint64_t document = 0;
  Blob blob;
  Time time = 0;
};

// A PATH that format 1 synced has them off, and is told so once.
enum class Attachments : std::uint8_t { on, off, unasked };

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
  Reason reason = Reason::quoted;
  std::string error{};

  // Such a reason holds only while attachments are off.
  bool is_no_text() const { return reason == Reason::binary || reason == Reason::over_text_limit; }
};

struct KnownCard {
  std::uint64_t carrier = 0;
  std::string file;
  std::uint64_t signature = 0;
  Card card;
};

// Where a store lies.
struct Site {
  std::string host;
  std::string path;
  std::uint64_t inode = 0;

  // A store that differs in two of these is a copy, and so another device.
  bool is_copied_to(const Site& other) const {
    return int{host != other.host} + int{path != other.path} + int{inode != other.inode} > 1;
  }
};

// The first bytes of the version that has won a note's name; none where the note was just the copy.
struct WinnerStart {
  std::uint64_t size = 0;
  Digest digest{};
};

// A conflict copy went into a note while the version that won may not have been there whole.
struct AwaitedWinner {
  std::uint64_t document = 0;
  Time since = 0;
  std::optional<WinnerStart> start{};  // Where the note showed a sign of being no more than that.
};

// What a carried PATH remembers.
struct Carrying {
  Time since = 0;                    // Of its first look.
  std::uint64_t root_inode = 0;      // Nothing in the folder itself says that it is the same one.
  std::set<std::string> old_copies;  // The conflict copies that have no known ancestor.
  std::vector<AwaitedWinner> awaiting_winners;
};

struct Bookkeeping {
  std::vector<KnownCarrier> carriers;
  Attachments attachments = Attachments::on;
  std::uint64_t history_days = 90;
  std::string device_name;  // Empty for the host's.
  std::string report_note;

  Site site;
  Time first_run = 0;
  std::set<std::string> hinted_folders;
  bool has_hinted_carried = false;
  Carrying carrying;
  Card card;  // This device's last, with its tag.
  std::vector<KnownCard> cards;
  std::map<Tag, std::string> names;  // Also of devices that are forgotten.
  std::uint64_t summary = 0;         // As in a card.

  std::uint64_t files = 0;  // How many documents had one at the last commit.
  std::vector<Step> steps;
  std::vector<Displaced> displaced;  // By slot.
  LastRollback rollback;
  ExpiryClock clock;
  std::uint64_t drawing = drawing_version;  // Of the rules that drew the files.
  std::map<std::string, Skipped> skipped;
  std::vector<FolderMove> folder_moves;
  std::vector<std::string> mounts;    // The folders below the place that are mounts of their own.
  std::vector<Notice> concerns;       // What a person has yet to deal with.
  std::vector<FileOverlap> overlaps;  // Those that no state holds, which only this device knows.
  std::vector<FileCloseMerge> close_merges;
  std::vector<FileEvent> unsent;   // Recorded while no carrier was in use.
  std::uint64_t last_version = 0;  // The last number that a version got.
  Time history_start = 0;
  Time history_damaged = 0;  // When a part of it was found lost.
  std::vector<Undone> undone;
  std::vector<Shelved> shelf;  // Oldest first.

  bool has_attachments() const { return attachments == Attachments::on; }
  // The time before which no history is kept.
  Time horizon(Time now) const {
    return clock.for_ages(now) - static_cast<Time>(history_days) * one_day;
  }
  bool is_displaced(const std::string& slot) const {
    return std::ranges::binary_search(displaced, slot, {}, &Displaced::slot);
  }
};

}  // namespace fugue
