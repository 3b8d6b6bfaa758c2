#pragma once

// Gets the files out of carriers alone.

#include <optional>
#include <string>
#include <vector>

#include "sync/engine/sync.hpp"

namespace fugue {

// Writes all that the job's folder holds into `target`, which must be new or empty. It changes
// nothing in the carrier, and leaves no bookkeeping in the target.
Report export_tree(FileSystem& files, const std::string& target, SyncJob job);

// One document as a new device would have it, and what it takes to find the right one.
struct Picked {
  std::optional<State> state;  // Nothing where no document, or without a path more than one, fits.
  bool is_former = false;      // It had the path, and was removed or renamed since.
  std::vector<std::string> paths;  // Of all that are not removed.
  Supply supply;                   // For an attachment.
};

// Joins carriers and loose states as a sync does, in memory alone, and picks the document at a
// path. With an empty path, it picks the only one.
Picked pick_document(FileSystem& files, const std::vector<std::string>& folders,
                     const std::vector<State>& loose, const std::string& path, SyncJob job,
                     Report& report);

}  // namespace fugue
