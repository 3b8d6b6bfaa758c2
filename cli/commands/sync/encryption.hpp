#pragma once

// How commands get a passphrase, and with it into an encrypted FOLDER.

#include <memory>
#include <string>
#include <vector>

#include "command.hpp"
#include "sync/carrier/carrier_files.hpp"
#include "sync/options.hpp"
#include "sync/place.hpp"
#include "sync/sealed/keyring.hpp"

namespace fugue::cli {

Option passphrase_option();

// From the file that `option` names, or else from the terminal, where a new one is asked for twice.
std::string read_passphrase(Context& context, const Arguments& arguments, const std::string& option,
                            const std::string& folder, bool is_new);

// The places that `sync` is to work on. Puts the keys that a passphrase gives into the options.
std::vector<Place> places_to_sync(Context& context, const Arguments& arguments,
                                  SyncOptions& options);

// A FOLDER's keys from its passphrase alone; nothing for a clear FOLDER.
std::optional<Keyring> keys_of(Context& context, const Arguments& arguments,
                               const std::string& folder);
// The same, for reading only. It takes every key that the passphrase opens, and warns of those that
// are not linked.
void add_keys_to_read(Context& context, const Arguments& arguments, const std::string& folder,
                      SyncOptions& options);

}  // namespace fugue::cli
