#pragma once

// How commands get a passphrase, and with it into an encrypted FOLDER.

#include <memory>
#include <string>
#include <vector>

#include "command.hpp"
#include "fugue/sync.hpp"

namespace fugue::cli {

Option passphrase_option();

// From the file that `option` names, or else from the terminal, where a new one is asked for twice.
// Empty where there is neither.
std::string read_passphrase(Context& context, const Arguments& arguments, const std::string& option,
                            const std::string& folder, bool is_new);
// What `sync` is to work on.
std::vector<SyncedPath> paths_to_sync(Context& context, const Arguments& arguments);
// Lets a reader into a FOLDER that may be encrypted.
void unlock_to_read(Context& context, const Arguments& arguments, const std::string& folder,
                    FolderReader& reader);

}  // namespace fugue::cli
