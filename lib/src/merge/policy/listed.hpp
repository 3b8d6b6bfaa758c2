#pragma once

// Holds the decisions for a state's region against what its list has there. The versions are worked
// out from sights, partly by guessing, but the list is known.

#include <vector>

#include "merge/policy/kind.hpp"

namespace fugue::policy {

// A line that nobody removed from the list never goes in silence: it stands, as an overlap.
void hold_against_list(std::vector<Decision>& decisions, const Region& region, const Rules& rules);

}  // namespace fugue::policy
