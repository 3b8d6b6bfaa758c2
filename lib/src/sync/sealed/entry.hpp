#pragma once

// The door for commands: from the names that a person gives, and a way to ask for a passphrase, to
// what a sync or an export needs of a FOLDER that may be encrypted. Nothing here writes.

#include <optional>
#include <string>
#include <vector>

#include "sync/options.hpp"
#include "sync/place.hpp"
#include "sync/sealed/unlock.hpp"

namespace fugue {

// The places that a sync of `path` works on. Puts the keys that a passphrase gives into `options`.
// With no FOLDER named there, a passphrase is for those that are remembered as encrypted.
std::vector<Place> enter_places(FileSystem& files, const std::string& path, SyncOptions& options,
                                const Unlocking& unlocking);

// Whether the FOLDER that is named would be the first to get a place's files in the clear.
bool is_first_clear_folder(FileSystem& files, const Place& place, const SyncOptions& options);

// A FOLDER's keys from its passphrase alone; nothing for a clear FOLDER.
std::optional<Keyring> keys_from_passphrase(FileSystem& files, const std::string& folder,
                                            const AskPassphrase& passphrase, Unlocking::Wish wish);

// Throws where a sync of `path` would send `file` on, or where `folder` carries it.
void require_unshared(FileSystem& files, const std::string& file, const std::string& path,
                      const std::string& folder);

}  // namespace fugue
