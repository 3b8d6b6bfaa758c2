#pragma once

// Tells of overlaps. An open one is part of its document's state, so every device finds it there
// until someone settles it. One between edits without sights is known only to the device that
// joined them, which remembers it for a while.

#include <map>
#include <string>

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// The documents with open overlaps whose files lie at or below a path, by their paths.
std::map<std::string, std::uint64_t> documents_with_overlaps(Ledger& ledger, TreeView& tree,
                                                             const std::string& path);
// Reports those that the files show, before anything new is joined.
void list_standing_overlaps(Ledger& ledger, TreeView& tree, Report& report);
// Remembers those of a join of `ours` and `theirs` that are no part of the state.
void note_unsighted_overlaps(Ledger& ledger, const State& ours, const State& theirs,
                             Report& report);
// Reports the open ones that this pass has brought.
void note_opened_overlaps(Ledger& ledger, TreeView& tree, Report& report);
// Remembers the close merges that this pass has brought, for `status` and the history.
void note_close_merges(Ledger& ledger, TreeView& tree);

}  // namespace fugue
