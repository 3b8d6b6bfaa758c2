#pragma once

// States to the bytes of .fst files, and back.

#include <array>
#include <string>
#include <string_view>

#include "crdt/hash.hpp"
#include "crdt/layout.hpp"
#include "crdt/listed.hpp"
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

// The join of two files, and the structure of each, where both are sound, and have plain sights
// only and nothing that waits. It takes half the time of decode and join, which tell what is wrong
// where it gives nothing.
struct DecodedPair {
  ListedJoin joined;
  Structure first;
  Structure second;
};
std::optional<DecodedPair> decode_pair(std::string_view first, std::string_view second);

// Two files, side by side where they are large. An error in the first comes first.
std::array<Decoded, 2> decode_both(std::string_view first, std::string_view second);

// The list's values without the tree. Checks the checksum and the values, but not the structure.
struct Preview {
  Identity identity;
  Registers registers;
  std::string shown;
  bool has_waiting_values = false;
  bool is_file_text = true;  // False where sights may make the file's text differ from the list.
};
Preview preview(std::string_view bytes);

// A name for a state that does not depend on compression.
Digest digest(const State& state);

}  // namespace fugue
