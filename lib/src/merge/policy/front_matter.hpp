#pragma once

// Front matter merges by its keys, and its lists by their elements. At an overlap one version
// shows, as a key must stand once.

#include <optional>
#include <string_view>

#include "merge/policy/kind.hpp"

namespace fugue::policy {

// Each text is a block with its fences, or empty. Nothing where a side has none, or repeats a key.
std::optional<Decision> merge_front_matter(std::string_view base, std::string_view ours,
                                           std::string_view theirs, const Rules& rules);

}  // namespace fugue::policy
