#pragma once

// A decision's findings as people are told of them: by line, with an excerpt.

#include <fugue/types.hpp>
#include <optional>
#include <vector>

#include "merge/policy/region.hpp"

namespace fugue {

// Of the first line that is not empty.
std::string excerpt_of_first_line(std::string_view lines);

// What an overlap's lines were before. Nothing where that is none, or where the state has no copy
// of a part.
std::optional<std::string> known_base(const policy::Finding& overlap);
std::vector<OpenOverlap> overlaps_in(std::string_view text,
                                     const std::vector<policy::Finding>& findings);
std::vector<CloseMerge> close_merges_in(std::string_view text,
                                        const std::vector<policy::Finding>& findings);

}  // namespace fugue
