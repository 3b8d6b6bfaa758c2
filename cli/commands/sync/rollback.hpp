#pragma once

// What `restore` and `undo` share: they change a synced path's files without a FOLDER.

#include <functional>
#include <string>

#include "command.hpp"
#include "fugue/sync.hpp"

namespace fugue::cli {

// Runs one of the two under the command's --dry-run and --allow-removals, and gives the exit
// status. `tell_result` is not called where it only finished an earlier try, or could not finish.
int run_rollback(Context& context, const Arguments& arguments, const SyncedPath& synced,
                 Cause cause,
                 const std::function<void(const SyncOptions&, const SyncedPath::Tell&)>& call,
                 const SyncedPath::Tell& tell_result);

// The synced path that a path is or lies in. Refuses a folder of files that are each synced alone.
SyncedPath one_synced_path(Context& context, const std::string& path);
// The command that puts a path back as it was before a sync, to quote in a message.
std::string restore_command_before(const std::string& path, Time run);
Option dry_run_option();

}  // namespace fugue::cli
