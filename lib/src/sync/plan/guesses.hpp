#pragma once

// Where two devices' acts do not fit together, a sync keeps everything, and says what it chose.

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// For a document whose state was `ours` until `theirs` arrived.
void note_guesses(Ledger& ledger, const State& ours, const State& theirs);
// Raises those of this pass as concerns, once the documents have their paths.
void tell_guesses(Ledger& ledger, TreeView& tree, Report& report);

}  // namespace fugue
