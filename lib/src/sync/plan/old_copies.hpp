#pragma once

// A device may join with a copy of the files that is older than what the carriers have.

#include <vector>

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// In a device's first sync: makes each new file whose document has been removed or renamed with
// that content the document's checkout, and takes it out of `fresh`. Tells of those that only look
// so.
void recognise_old_copies(Ledger& ledger, std::vector<LocalFile>& fresh, Report& report);

}  // namespace fugue
