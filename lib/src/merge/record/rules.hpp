#pragma once

// The registers that say by which rules a state's text merges.

#include "crdt/state.hpp"
#include "merge/policy/kind.hpp"

namespace fugue {

// Without a register for its kind, a state has that of its path, or is prose.
policy::Rules rules_of(const Registers& registers);

// The registers that change those rules; none where they hold already.
Registers rules_change(const Registers& registers, const policy::Rules& rules);

}  // namespace fugue
