#pragma once

// `undo` and `restore` go one step further each time. So one that failed or was killed must be
// told from one that ended: run again, it only finishes its job. A mark in the store says so from
// before its first commit until the person has been told the result.

#include <functional>
#include <string>

#include "sync/device.hpp"

namespace fugue {

// Runs a job that edits the documents and gives the time that it went by, unless the same request
// has taken effect and is still marked. True where it ran.
bool amend_once(Device& device, const std::string& request, const std::function<Time()>& job);

// Whether a file has yet to show what the last amendment made of its document.
bool is_amendment_pending(Device& device);

// Removes the mark. This must be the command's last act.
void end_amendment(FileSystem& files, const Place& place);

}  // namespace fugue
