#pragma once

// In a carried PATH, a carrier that meets two versions of a note keeps one under its name, and the
// other as a conflict copy. Such a copy is merged into its note, enters the history, and is
// removed.

#include <cstdint>
#include <string>
#include <vector>

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// Moves the copies among a scan's new files to its `copies`, before any is taken for a note. Those
// that were there at the first look have no known ancestor, and are only listed.
void set_copies_apart(Ledger& ledger, TreeView& tree, Scan& scan, Report& report);
// Whether a note that is gone is to be replaced by the version that won its name: a copy has just
// come, or the note has become one.
bool is_being_replaced(Ledger& ledger, const Scan& scan, const Checkout& file);

// Both run once the local edits are recorded. This gives the copies that are to be removed, after
// the commit.
std::vector<LocalFile> merge_copies(Ledger& ledger, TreeView& tree, std::vector<LocalFile> copies,
                                    Report& report);
// A copy without a path is a version that the note's file had. Gives whether the note has changed.
bool merge_copy(Ledger& ledger, std::uint64_t document, const LocalFile& copy, Report& report,
                bool is_requested = false);
// Another device sends a conflict copy as a note. It is listed like one from before the first look.
void list_received_copies(Ledger& ledger);

// Points out the new files that look like a copy of a note, by a name that people use too.
void tell_possible_copies(Ledger& ledger, const std::vector<LocalFile>& fresh, Report& report);

}  // namespace fugue
