#pragma once

// Drops what has passed its time, in the history and all else that a device remembers for a while.

#include "sync/store/ledger.hpp"

namespace fugue {

void forget_the_old(Ledger& ledger);
// With all attachments loaded: drops from the shelf what is too old, what a file in the place has
// too, and all but a file's last few versions.
void tidy_shelf(Ledger& ledger);

}  // namespace fugue
