#pragma once

// Between the engine's values and those of fugue/sync.hpp.

#include "fugue/sync.hpp"
#include "sync/carrier/copying.hpp"
#include "sync/model/report.hpp"

namespace fugue {

FileSystem& or_the_systems(FileSystem* files);
// Puts the notices into words.
SyncReport worded(Report report);
// Gives normal passphrases, or throws.
AskPassphrase checked_asker(AskPassphrase ask);
FileContent attachment_content(FileSystem& files, std::string path, Supply supply);

}  // namespace fugue
