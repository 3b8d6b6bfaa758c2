#pragma once

// Decides a region: what is apart, what is close, what overlaps, and the text that stands for it.
// It is a pure function of the texts, and fugue-merges(7) has its table of outcomes.

#include <string_view>
#include <vector>

#include "merge/policy/kind.hpp"

namespace fugue::policy {

// So many writers' versions are merged. More overlap as they are.
inline constexpr std::size_t most_writers = 64;

// One decision for each part. Only a region that is a whole file needs its sources.
std::vector<Decision> decide(Region region, const Rules& rules);

// The same for two versions of a file and their ancestor, which may be empty.
Decision decide(std::string_view base, std::string_view ours, std::string_view theirs,
                const Rules& rules);

}  // namespace fugue::policy
