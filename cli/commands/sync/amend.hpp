#pragma once

// What `restore` and `undo` share: they change a place's files without a FOLDER.

#include <functional>

#include "command.hpp"
#include "sync/options.hpp"
#include "sync/place.hpp"

namespace fugue::cli {

// What `restore` or `undo` is asked for.
struct Request {
  Cause cause;
  std::string words;  // The same where it is run again; empty where that does no harm.
  std::function<Time(Device&)> job;  // Gives the time that it went by.
  // Says what came of it, unless it only finished an earlier try or could not finish.
  std::function<void(Time subject, bool has_changed_files)> tell;
};

// Runs a request on a place, under the command's --dry-run and --allow-removals, and gives the
// exit status.
int amend_place(Context& context, const Arguments& arguments, const Place& place,
                const Request& request);

// The place that a path is or lies in. Refuses a folder of files that are each synced alone.
Place one_place(Context& context, const std::string& path);

// The command that puts a path back as it was before a sync, to quote in a message.
std::string restore_command_before(const std::string& path, Time run);

Option dry_run_option();

}  // namespace fugue::cli
