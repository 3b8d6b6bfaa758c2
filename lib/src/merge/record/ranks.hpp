#pragma once

// Concurrent passages at one place stand in the order of their replica numbers, so the top bits of
// a number say where its passage reads best: a rank, and then a label.

#include <cstdint>
#include <string_view>

#include "crdt/structure.hpp"

namespace fugue {

enum class Rank : std::uint8_t {
  replacement,  // It belongs to what is before it. Lines under an item and front matter do too.
  whole_lines,
  folded_line,  // From another document.
  inline_text,
  line_ending,
};
inline constexpr unsigned rank_bits = 3;

inline Rank rank_of(std::uint64_t replica) {
  return static_cast<Rank>(replica >> (64 - rank_bits));
}

struct Standing {
  Rank rank = Rank::replacement;
  std::uint64_t label = 0;
  unsigned label_bits = 0;
};

// The standing of a recorded passage, which follows the text `before`.
Standing standing_of(std::string_view passage, std::string_view before, bool replaces);

}  // namespace fugue
