#pragma once

// A program that opened a file before a step replaced or removed it goes on writing to the old
// one. So that file stays on the stage until nobody has it open, and what it gains is a save.

#include <string>

#include "sync/model/report.hpp"
#include "sync/tree/working_tree.hpp"

namespace fugue {

std::string path_of(const Place& place, const Displaced& displaced);
// Records the late writes, and takes out of the ledger the files that can get no more. Unless it
// `writes`, no file is moved.
void take_in_displaced(WorkingTree& tree, Ledger& ledger, bool writes, Report& report);

}  // namespace fugue
