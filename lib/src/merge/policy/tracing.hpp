#pragma once

// Compares two texts of a kind by its units, so that a key, a value or a cell is new only where it
// was changed.

#include <string_view>
#include <vector>

#include "merge/policy/kind.hpp"

namespace fugue::policy {

// The edits between two texts, ascending. For a kind without units, they are those of diff_text.
std::vector<Hunk> diff_as(const Kind& kind, std::string_view before, std::string_view after);

// The sources of one of two sides, whose base is at hand. Empty where that or the text does not
// parse.
std::vector<Source> trace(std::string_view base, std::string_view text, std::size_t side,
                          const Kind& kind);

}  // namespace fugue::policy
