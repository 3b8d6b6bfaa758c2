#pragma once

// Keeps a document's files in a carrier few, at a cost that follows the edits: small files are
// joined often, and a large one only once the smaller ones together have reached its size.

#include <cstdint>
#include <optional>
#include <vector>

#include "crdt/state.hpp"

namespace fugue {

struct Tier {
  const State* state = nullptr;
  std::uint64_t size = 0;  // Of its file.
  bool is_new = true;      // It has not been held against the other files yet.
  bool is_spent = false;   // Another file has all of it.
};

// The state to write, if any, so that the files hold `whole`, which contains them. Marks those that
// can go once it is written. Of equal files, the first stays.
std::optional<State> next_tier(const State& whole, std::vector<Tier>& tiers);

}  // namespace fugue
