#pragma once

// Two sides' views of a merged list, from their nodes and tombstones alone.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "crdt/listed.hpp"
#include "crdt/positions.hpp"

namespace fugue {

// What one side knew of a node.
enum class View : std::uint8_t { unseen, live, dead };

// A stretch of the merged list on which each side has one view.
struct Cell {
  Position position = 0;
  Range keys;
  std::string_view value;  // Of a tombstone too, where a side has it.
  bool is_dead = false;
  View ours = View::unseen;
  View theirs = View::unseen;

  bool is_shared() const { return ours != View::unseen && theirs != View::unseen; }
  bool is_anchor() const { return ours == View::live && theirs == View::live; }
};

// Cuts a whole merged list into cells by two sides' nodes and tombstones, with no need of sights.
// A side that is a delta has seen all that its nodes and tombstones hang from. `removals` must
// ascend, and outlive the cells.
std::vector<Cell> cells_of(const Structure& ours, const Structure& theirs, const Positions& merged,
                           const std::vector<Removal>& removals);

}  // namespace fugue
