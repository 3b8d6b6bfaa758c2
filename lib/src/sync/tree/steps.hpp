#pragma once

// A file and the store cannot change at one instant. So each change is first committed as a step,
// and then made by one rename into or out of the stage. What the stage holds afterwards tells
// whether it happened, whatever the person has done to the file since. No rename leaves a
// mount, so each mount below the place has a stage of its own while it needs one.

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "sync/model/report.hpp"
#include "sync/tree/working_tree.hpp"

namespace fugue {

// The stage for the files of a mount, which is empty for that of the place.
std::string stage_on(const Place& place, const std::string& mount);
// Where a document's blob is fetched to. A crash leaves it, to be continued.
std::string part_of(const Place& place, const Bookkeeping& books, std::uint64_t document,
                    const Tracked& tracked);

// These work on the steps in the ledger, in this order. An attachment is written from its part.
// Puts the new files on the stage, to last, and drops the steps for which that fails.
void stage_steps(WorkingTree& tree, Ledger& ledger, Report& report);
// Once they are committed. Gives the folders that files have left.
std::set<std::string> take_steps(WorkingTree& tree, Ledger& ledger, Report& report);
// Makes the renames on the stages last, which a crashed run may not have done.
void sync_stages(WorkingTree& tree, const Bookkeeping& books);
// It changes nothing.
std::vector<Fate> judge_steps(WorkingTree& tree, Ledger& ledger, Report& report);
void shelve_old_files(WorkingTree& tree, Ledger& ledger, const std::vector<Fate>& fates,
                      Report& report);

// Once no step is left in the store: clears the stages of all but displaced files and parts.
void sweep_stages(WorkingTree& tree, const Bookkeeping& books,
                  const std::function<bool(const std::string&)>& keeps_part);
// Removes those of the folders, and above them, that are empty.
void prune_folders(WorkingTree& tree, const Bookkeeping& books,
                   const std::set<std::string>& folders);
// Gives its executable bit to a document's file, or to the one that is about to replace that.
Mode set_mode(FileSystem& files, const std::string& path, const Tracked& tracked);

}  // namespace fugue
