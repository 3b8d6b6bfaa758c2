#pragma once

#include <string>
#include <string_view>

#include "crdt/hash.hpp"
#include "crdt/layout.hpp"
#include "crdt/replica.hpp"

namespace fugue {

// The bytes of an .fst file. Equal states give equal bytes.
std::string encode(const State& state);
std::string encode(const State& state, const Layout& layout);
std::string encode(Replica& replica);

// Checks everything: whatever it returns is a valid state.
struct Decoded {
  State state;
  Layout layout;
};
Decoded decode(std::string_view bytes);

// The list's values without the tree. Checks the checksum and the values, but not the structure.
struct Preview {
  Identity identity;
  Registers registers;
  std::string shown;
  bool has_waiting_values = false;
};
Preview preview(std::string_view bytes);

// A name for a state that does not depend on compression.
Digest digest(const State& state);

}  // namespace fugue
