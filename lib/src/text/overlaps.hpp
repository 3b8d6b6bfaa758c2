#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "fugue/types.hpp"
#include "text/cells.hpp"

namespace fugue {

// An overlap as cells, from `begin` up to `end`: both sides' text and all that was removed there.
struct Clash {
  Overlap::Kind kind = Overlap::Kind::inside_removed;
  std::size_t begin = 0;
  std::size_t end = 0;
};

// Ascending and disjoint.
std::vector<Clash> find_clashes(const std::vector<Cell>& cells, const Structure& merged,
                                std::string_view shown);

std::vector<Overlap> describe_clashes(const std::vector<Clash>& clashes,
                                      const std::vector<Cell>& cells, std::string_view shown);

// The overlaps between two sides, placed in the text of `merged`, which contains both.
std::vector<Overlap> find_overlaps(const Structure& ours, const Structure& theirs,
                                   const State& merged, const Layout& layout);

struct Merged {
  State state;
  Layout layout;
  std::vector<Overlap> overlaps;  // By line.
};

// Joins one or more states, and finds the overlaps between any two. Of more than 16, neighbours
// count as one side, which keeps the work near linear.
Merged merge_states(std::vector<State> states);

}  // namespace fugue
