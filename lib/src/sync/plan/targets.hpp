#pragma once

// Edits the documents so that the files will be as `undo` or `restore` wants them. The checkout
// that follows writes them as it does for any sync, so they are as safe from crashes, and enter the
// history.

#include <functional>
#include <string>
#include <vector>

#include "sync/model/report.hpp"
#include "sync/store/history.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// Whether a blob is on this device, or in a carrier at hand.
using IsAtHand = std::function<bool(const Blob&)>;

// A file as it is wanted.
struct Target {
  // The document to move, revive or remove. Where it cannot serve, or another stays at the path,
  // that one or a new one gets the bytes.
  std::uint64_t document = 0;
  std::string path{};  // Empty for a removal.
  Digest text{};       // Among the objects.
  Blob blob{};
};

// For a document to have an old version's content at a path.
Target target_for(Objects& objects, History& history, std::uint64_t document, std::string path,
                  const Version& version);
// All documents must be loaded. Throws for a lone attachment whose blob is not to be had, and tells
// of one among others.
void reach_targets(Ledger& ledger, TreeView& tree, std::vector<Target> targets,
                   const IsAtHand& is_at_hand, Report& report);

}  // namespace fugue
