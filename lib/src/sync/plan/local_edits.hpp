#pragma once

// Takes what a person has done to the files into their documents.

#include <string>
#include <vector>

#include "sync/plan/removals.hpp"

namespace fugue {

// Records edits, renames and removals, and leaves in `scan.fresh` the files that belong to no
// document. It runs before anything new is joined: those are acts of a person who has not seen it.
void record_local_edits(Ledger& ledger, TreeView& tree, Scan& scan, RemovalGuard& guard,
                        Report& report);
// Records what a program has written to a displaced file. False where that is no edit of its note.
bool record_late_save(Ledger& ledger, Displaced& displaced, const std::string& bytes,
                      Report& report);

}  // namespace fugue
