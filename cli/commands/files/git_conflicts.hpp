#pragma once

#include <optional>
#include <string>
#include <vector>

#include "commands/files/unsettled.hpp"

namespace fugue::cli {

// The files at or below a resolved path in which a stopped git merge has left markers. Each is
// staged once it has none. Nothing where the path lies in no repository.
std::optional<std::vector<Unsettled>> git_conflicts(Context& context, const std::string& path);

// Where git has stopped at a state without the driver, the file holds our side alone.
std::optional<Unsettled> unmerged_state(Context& context, const std::string& path);

}  // namespace fugue::cli
