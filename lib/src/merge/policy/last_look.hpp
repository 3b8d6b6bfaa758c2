#pragma once

// Before a merge counts as apart or close, it is held against the two versions. What fails is an
// overlap, whichever rule made it.

#include <array>
#include <string>
#include <string_view>

#include "merge/policy/kind.hpp"

namespace fugue::policy {

using Sides = std::array<std::string, 2>;

// For lines that both sides changed. No word, doubled word or pair of marks may be new, and
// brackets and quotes must pair as well as in the sides.
bool reads_as_written(std::string_view merged, const Sides& sides);

// For a run of changed lines. No line, heading, key or number may stand under one parent more often
// than in a side, a line that one side added must keep its parent, and fences and the columns of a
// table must be as sound as in the sides.
bool keeps_outline(std::string_view merged, const Sides& sides, std::string_view above,
                   const Rules& rules);

}  // namespace fugue::policy
