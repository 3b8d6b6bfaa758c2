#pragma once

// Gets the files out of a carrier alone, and an attachment's old version out of a place.

#include <string>
#include <vector>

#include "sync/attachments/copying.hpp"
#include "sync/options.hpp"
#include "sync/place.hpp"

namespace fugue {

// Writes all that `options.folder` holds into `target`, which must be new or empty. It changes
// nothing in the carrier, and leaves no bookkeeping in the target.
SyncReport export_tree(FileSystem& files, const std::string& target, SyncOptions options);

// One document as a new device would have it, and what it takes to find the right one.
struct Reading {
  std::optional<State> state;  // Nothing where no document, or without a path more than one, fits.
  bool is_former = false;      // It had the path, and was removed or renamed since.
  std::vector<std::string> paths;  // Of all that are not removed.
  Supply supply;                   // For an attachment.
  std::vector<Notice> notices;
};

// Joins carriers and loose states as a sync does, in memory alone, and picks the document at a
// path. With an empty path, it picks the only one.
Reading read_carriers(FileSystem& files, const std::vector<std::string>& folders,
                      const std::vector<State>& loose, const std::string& path,
                      SyncOptions options);

// Where a place can get a blob. It changes nothing.
Supply find_supply(FileSystem& files, const Place& place, const Blob& blob);

}  // namespace fugue
