#pragma once

// Files that a sync must leave alone for now: it neither records, replaces nor removes them.

#include <string>
#include <vector>

#include "sync/model/report.hpp"
#include "sync/tree/working_tree.hpp"

namespace fugue {

// Takes cloud drives' placeholders and databases' side files out of a listing, and marks the files
// that they hold up as in use.
void find_files_in_use(WorkingTree& tree, std::vector<FolderEntry>& entries, Report& report);
// The names beside a file that would hold it up.
std::vector<std::string> names_that_hold_up(const std::string& name);

}  // namespace fugue
