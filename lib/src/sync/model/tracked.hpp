#pragma once

// What a device remembers of one document. States are kept apart, and named by their digests.

#include <cstdint>
#include <string>
#include <vector>

#include "io/file_system.hpp"
#include "sync/model/revision.hpp"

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
  Time rewritten = 0;  // When the trail last grew.
  Blob blob{};         // An attachment's.
  // A state that holds the file's bytes, where they are not the list of `base`. Rules drew them
  // then, which a new name or a later release may not repeat.
  Digest drawn{};
  Mode mode{};
  bool is_withheld = false;  // The file is gone, but a person has yet to confirm that.
  bool is_outdated = false;  // `base` now gives other bytes, so the file is to be written again.

  explicit operator bool() const { return !path.empty(); }
};

inline Version version_of(const Checkout& file) {
  return {file.path, file.content, file.blob, file.mode.is_set};
}

// A file in a carrier that was read whole, so that its document's state contains it.
struct Carried {
  std::uint64_t carrier = 0;  // Its number.
  std::string name;
  std::uint64_t size = 0;
  Time modified = 0;
  Time spent = 0;    // Since when another file there is known to contain it.
  Digest arrived{};  // Its state, in the pass in which it arrived.
};

struct Tracked {
  Digest state;      // All that this device knows of the document. The next few follow from it.
  std::string path;  // Empty until its first text has arrived.
  Blob blob;         // An attachment's.
  std::uint64_t waiting = 0;
  std::uint64_t open_overlaps = 0;
  std::vector<std::uint64_t> absorbed;
  bool is_executable = false;
  bool removed = false;

  bool is_held = false;     // This pass must leave its file alone. It is not stored.
  Time overlaps_since = 0;  // When this device first had an open one.
  Time waiting_since = 0;   // Since when an edit or its blob has been missing.
  Time due = 0;             // From when a whole pass must look at it; 0 for never.
  Checkout file;
  std::vector<VersionWriter> writers;  // Of its open overlaps.
  std::vector<Carried> carried;
  std::vector<std::uint64_t> published;  // The numbers of the carriers that hold all of `state`.
};

// Adds the digests of the states that one names.
void add_states(std::vector<Digest>& digests, const Checkout& file);
void add_states(std::vector<Digest>& digests, const Tracked& tracked);

bool is_published(const Tracked& tracked, std::uint64_t carrier);
// From when a small document's files in a carrier are to be joined into one; 0 for never.
Time join_time(const Tracked& tracked, std::uint64_t carrier);

}  // namespace fugue
