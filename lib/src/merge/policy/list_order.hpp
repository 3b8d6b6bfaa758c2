#pragma once

// A save writes a reordered line anew, which would undo its removal on another device, or double
// it. So lines keep the order of a state's list wherever no rule asks for another.

#include <string_view>

#include "merge/policy/kind.hpp"

namespace fugue::policy {

// Changes a decision only where it has just the lines of `listed`, under the same parents. With
// `keeps_versions_whole`, two texts that took the place of the same lines stay one after the other.
void follow_list_order(Decision& decision, std::string_view listed, const Rules& rules,
                       bool keeps_versions_whole);

}  // namespace fugue::policy
