#pragma once

// A passage is a replica of its own, named by a hash of its place and text, so that the same edit
// made twice is one edit.

#include <cstdint>
#include <string_view>

#include "crdt/draft.hpp"
#include "crdt/positions.hpp"
#include "merge/record/ranks.hpp"

namespace fugue {

// A sync names its device as the writer of a passage. The same edit by two writers is then two
// edits, which the policy shows once, so one of them can be taken back without the other. The low
// bits of such a passage's replica number are the writer's. 0 is no writer.
using WriterId = std::uint32_t;
inline constexpr std::uint64_t writer_bits = 0xFFFF;

// Builds a delta of hashed passages and deletions, going once through a state's text.
class PassageWriter {
 public:
  PassageWriter(const State& state, const Layout& layout, std::string_view shown,
                WriterId writer = 0);

  // Moves to a later byte of the text; `erase` gives tombstones to what it passes.
  void skip_to(std::size_t offset) { advance(offset, false); }
  void erase_to(std::size_t offset) { advance(offset, true); }

  // Inserts a passage here, after any inserted here before. Its replica number is its standing,
  // then bits of a hash.
  void insert(std::string_view text, Standing standing);

  // The position of the next node, once the delta is joined.
  Position position() const { return position_ + inserted_; }

  State finish() const { return draft_.delta(); }

 private:
  void advance(std::size_t offset, bool erases);
  void pass(std::uint32_t count);
  Id id_or_none(Key key) const;

  std::span<const Piece> pieces_;
  std::string_view shown_;
  Draft draft_;
  std::size_t offset_ = 0;
  std::size_t piece_ = 0;     // The piece of the next node, tombstones included,
  std::uint32_t passed_ = 0;  // and how many of its nodes come before that one.
  Position position_ = 0;
  Position inserted_ = 0;
  Key left_ = no_key;
  bool left_has_right_;
  WriterId writer_;
};

}  // namespace fugue
