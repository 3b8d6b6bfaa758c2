#pragma once

// A Markdown note in the place that lists what needs a person, for those who never see a terminal.

#include <string>

#include "sync/model/report.hpp"
#include "sync/tree/working_tree.hpp"

namespace fugue {

// Takes a path from the place, or none. Throws where that is a person's file, or no safe path.
void choose_report_note(WorkingTree& tree, Ledger& ledger, const std::string& path);
// Writes it where it has changed, and removes it where nothing is left.
void update_report_note(WorkingTree& tree, Ledger& ledger, const std::string& path, bool is_wanted,
                        Report& report);

}  // namespace fugue
