#pragma once

// Tells a person's own command of each new thing that needs them.

#include <string>

#include "context.hpp"
#include "fugue/sync.hpp"

namespace fugue::cli {

// In the place of a command, this shows the message on the desktop.
inline constexpr const char* desktop_notifier = "desktop";

// The details go to standard input, since names and excerpts come from other people. An empty
// command does nothing, and one that fails stops nothing.
void notify(const Context& context, const std::string& command, const SyncedPath& place,
            const SyncNotice& notice);
void notify(const Context& context, const std::string& command, const SyncedPath& place,
            const SyncReport& report);

}  // namespace fugue::cli
