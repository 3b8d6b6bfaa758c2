#pragma once

// Takes back what one sync did to the files, and keeps what was done to them since.

#include <optional>
#include <string>

#include "sync/plan/targets.hpp"

namespace fugue {

// The bytes of `present` without a revision's change. Reports any overlaps.
std::string take_back(History& history, const Revision& change, const Version& present, Time now,
                      Report& report);

struct Undoing {
  Time run = 0;
  std::optional<Time> own_run{};  // The last one after it that recorded edits there, which stay.
};

// Of the last sync or restore that changed something at or below a path, and is not undone yet.
// Gives nothing where there is none. All documents must be loaded.
std::optional<Undoing> undo_last(Ledger& ledger, TreeView& tree, const std::string& path,
                                 bool allows_removals, const IsAtHand& is_at_hand, Report& report);

}  // namespace fugue
