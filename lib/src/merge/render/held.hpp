#pragma once

// Overlaps that stay open across a save. A save writes the file's text into the list and retires
// the sights that met, so each such overlap's versions go into a register. They are plain text
// there, and no later rule changes them.

#include <vector>

#include "crdt/positions.hpp"
#include "merge/policy/region.hpp"

namespace fugue {

struct HeldOverlap {
  Position position = 0;  // Of its first node.
  std::string shown;
  policy::Finding finding;
};

bool has_held_overlaps(const Registers& registers);

// Those whose place has arrived, ascending.
std::vector<HeldOverlap> held_overlaps(const Registers& registers, const Positions& positions);

// The registers that hold just these overlaps. Their bytes count in the list's text.
Registers hold_overlaps(const Registers& registers, const Positions& positions,
                        const std::vector<policy::Finding>& overlaps);

}  // namespace fugue
