#pragma once

#include <optional>
#include <string>
#include <vector>

#include "crdt/layout.hpp"

namespace fugue {

// A state as a file holds it: with its values in list order, and not yet checked against them.
struct Listed {
  Identity identity;
  Registers registers;
  Structure structure;
  std::string values;
  std::size_t count = 0;  // Of the values, which are valid.
};

// Values that one side of a join still had, and the join has not.
struct Removal {
  Key first = no_key;  // In the join.
  std::string values;
};

struct ListedJoin {
  State state;
  Layout layout;
  std::vector<Removal> removals;
};

// Joins with one walk of the tree instead of three: each side's list is a subsequence of the
// join's. Gives nothing where a node waits or the values are wrong, which the usual way then finds.
std::optional<ListedJoin> join_listed(const Listed& a, const Listed& b);

// The removals of a usual join, for one side.
void add_removals(const State& side, const Structure& joined, std::vector<Removal>& removals);

}  // namespace fugue
