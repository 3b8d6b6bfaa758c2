#pragma once

// The executable bit. Some disks show it on no file and some on all, so only a change of what the
// disk showed after the last sync counts as a person's.

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

void record_modes(Ledger& ledger, TreeView& tree, const Scan& scan, Report& report);
// The documents whose files stay, but whose bits have changed elsewhere.
Ledger::Ids outdated_modes(Ledger& ledger, TreeView& tree);
// Adds changed bits to the report and the history, where those do not name their files yet.
void tell_modes(Ledger& ledger, const Ledger::Ids& documents, Cause cause, Report& report);

}  // namespace fugue
