#pragma once

// Decides what to write, move and remove, so that the files show their documents.

#include <functional>

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// Whether an attachment's blob can be put in place now.
using IsFetched = std::function<bool(std::uint64_t document)>;

// Puts the steps into the ledger, removals first, and tells what stands in the way. Gives the
// attachments whose blobs are to be fetched.
Ledger::Ids plan_checkout(Ledger& ledger, TreeView& tree, const IsFetched& is_fetched, Cause cause,
                          Report& report);
// Among the loaded documents.
void tell_name_clashes(Ledger& ledger, Report& report);
// Gives the documents their new checkouts, and the report and the history what has happened. It
// takes the steps out of the ledger.
void finish_steps(Ledger& ledger, const std::vector<Fate>& fates, Report& report);

}  // namespace fugue
