#pragma once

// The engine's way in. A sync is one or more passes, and between them the long work that they ask
// for.

#include <functional>
#include <string>

#include "sync/carrier/copying.hpp"
#include "sync/engine/job.hpp"

namespace fugue {

// Records local edits, joins what the FOLDERs hold, rewrites the files that changed, and publishes
// what the FOLDERs lack. With a request, it carries that out in place of using a FOLDER.
SyncResult sync(FileSystem& files, const Place& place, SyncJob job);
// Says that the person has been told the result of a rollback. This must be a command's last act.
void end_rollback(FileSystem& files, const Place& place);

// Drops the concerns at or below a path, which counts from the place, that only a person can end.
void dismiss(FileSystem& files, const Place& place, const std::string& path);
// Stops using a remembered FOLDER, and leaves its files alone.
void forget_folder(FileSystem& files, const Place& place, const std::string& folder);

// Neither changes anything. The job may run twice.
void read_history(FileSystem& files, const Place& place,
                  const std::function<void(Ledger&, History&)>& job);
Supply find_supply(FileSystem& files, const Place& place, const Blob& blob);

}  // namespace fugue
