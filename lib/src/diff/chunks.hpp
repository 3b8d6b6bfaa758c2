#pragma once

// Narrows down where two long texts differ, without cutting all of them into words.

#include <string_view>
#include <vector>

#include "diff/align.hpp"

namespace fugue {

// In bytes, ascending. Each stretch has some hundred equal bytes at either end, where the texts
// have those, and starts and ends between code points.
std::vector<Hunk> differing_stretches(std::string_view before, std::string_view after,
                                      Budget& budget);

}  // namespace fugue
