#pragma once

// Whole lines that two sides added at one place.

#include <optional>
#include <string>
#include <string_view>

#include "merge/policy/changes.hpp"

namespace fugue::policy {

// The lines around a place, and what a state's list has near it.
struct Surroundings {
  std::string_view above;
  std::string_view below;
  std::string_view listed;
};

// Both passages, in the order that the lines around them ask for. Nothing where only one of them
// may be meant. The result does not depend on which is given first.
std::optional<std::string> join_additions(std::string_view a, std::string_view b,
                                          Surroundings around, const Rules& rules);

// Gives new lines the bullet and the depth that the other side gave their neighbours.
void restyle_additions(Changed& changed);

}  // namespace fugue::policy
