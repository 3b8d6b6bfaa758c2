#pragma once

// Puts a state's sights in their places. A save retires every sight whose span it touches, so
// those whose spans meet were saved apart.

#include <vector>

#include "crdt/positions.hpp"

namespace fugue {

struct PlacedSight {
  const Sight* sight = nullptr;
  Span span;
  std::vector<Span> nodes;  // Where its nodes stand. Left empty unless its group is `is_mixed`.
};

// Sights that hang together by their spans.
struct Group {
  Span span;
  std::vector<PlacedSight> sights;  // By their spans.
  bool is_mixed = false;            // It has several, or one that others' edits have changed.
};

// Ascending and disjoint. A sight waits, and is in no group, until all that its writer had in its
// span has arrived.
std::vector<Group> groups_of(const Sights& sights, const Positions& positions);

// Fills in `nodes`. False where nodes or tombstones are missing, or the nodes have another order.
bool place_nodes(PlacedSight& placed, const Positions& positions);

// The index of the group that has a position; the number of groups where none does.
std::size_t group_at(const std::vector<Group>& groups, Position position);

}  // namespace fugue
