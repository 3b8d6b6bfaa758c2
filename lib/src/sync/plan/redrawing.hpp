#pragma once

// A release may draw a state in which sights meet otherwise than the one before it did. That is no
// edit by anyone, and the history must go on from the bytes that the files had.

#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// Does nothing unless other rules drew the files that the store knows.
void redraw_after_upgrade(Ledger& ledger, TreeView& tree);

}  // namespace fugue
