#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "crdt/state.hpp"

namespace fugue {

// Nodes with consecutive keys that are neighbours in the list, and all live or all dead.
// Each but the last has a right child.
struct Piece {
  Key key = no_key;
  std::uint32_t length = 0;
  std::uint32_t offset : 29 = 0;  // Of the values, in bytes.
  bool narrow : 1 = true;         // Each value is one byte.
  bool dead : 1 = false;
  bool has_right : 1 = false;  // The last node has a right child.

  static constexpr std::uint32_t max_offset = (1U << 29) - 1;

  Key end() const { return key + length; }
  // Live and dead pieces come in no pattern, so a mask is quicker than a branch.
  std::uint32_t live_length() const { return length & (static_cast<std::uint32_t>(dead) - 1); }
  void set_offset(std::size_t bytes) { offset = static_cast<std::uint32_t>(bytes) & max_offset; }

  // The size of the first `count` values, which begin `values`.
  std::size_t bytes(Payload payload, std::string_view values, std::uint32_t count) const {
    return narrow ? count : bytes_of_first(payload, values, count);
  }
};

// Where each node of a structure stands: a function of the set of nodes alone.
struct Layout {
  std::vector<Piece> pieces;         // The placed ones in list order, then the waiting in ID order.
  std::vector<std::uint32_t> by_id;  // Indexes of the live pieces.
  std::size_t placed = 0;
  std::uint64_t shown = 0;    // Live placed nodes: the length of the list.
  std::uint64_t waiting = 0;  // Nodes that are not placed, live or dead.

  std::span<const Piece> list() const { return std::span(pieces).first(placed); }
  std::span<const Piece> backlog() const { return std::span(pieces).subspan(placed); }
};

// The layout, with offsets left at 0.
Layout arrange(const Structure& structure, Order order);

// The layout, with offsets into the state's values.
Layout layout_of(const State& state);

// The inverse: takes the values of all live pieces in the layout's order, points the offsets at
// their places in ID order, and returns them in that order.
std::string values_by_id(Layout& layout, Payload payload, std::string_view listed);

// The values of the live ones among `pieces`.
std::string gather(const State& state, std::span<const Piece> pieces);

// The values of the list, in order.
std::string shown_values(const State& state);

// The node that the paper's insert makes between `left` (no_key for the root) and `next`, the
// node after it, tombstones included.
inline Run run_between(Key left, bool left_has_right, Key next) {
  return left_has_right ? Run{0, next, next, 0, Side::left} : Run{0, left, next, 0, Side::right};
}

}  // namespace fugue
