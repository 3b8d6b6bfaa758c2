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
  bool may_overlap = false;  // Else nodes that both have keep the two sides' edits apart.
};

// Joins with one walk of the tree instead of three: each side's list is a subsequence of the
// join's. Both sides must outlive it, and only `finish` reads their values.
class ListedJoiner {
 public:
  ListedJoiner(const Listed& a, const Listed& b);

  // Both come before `finish`, and may run side by side.
  void arrange();
  void compare();

  // Gives nothing where a node waits or the values are wrong, which the usual way then finds.
  std::optional<ListedJoin> finish();

 private:
  const Listed& a_;
  const Listed& b_;
  ListedJoin result_;
  bool are_closed_ = false;
  std::uint64_t live_in_a_ = 0;
  std::uint64_t live_in_b_ = 0;
  Ranges only_a_;
  Ranges only_b_;
};

// The list of one side, tombstones included, under the keys of a join in which nothing waits.
std::vector<Piece> list_of_side(const Structure& side, const ListedJoin& joined);

// The removals of a usual join, for one side.
void add_removals(const State& side, const Structure& joined, std::vector<Removal>& removals);

}  // namespace fugue
