#pragma once

// Goes between a text's nodes, their places in the list, and the bytes of its text.

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "crdt/layout.hpp"

namespace fugue {

// A node's index in the list with its tombstones. The end of the list has one too, so that an
// empty last line has a place.
using Position = std::uint64_t;

struct Span {
  Position begin = 0;
  Position end = 0;

  bool meets(Span other) const { return begin < other.end && other.begin < end; }
  friend auto operator<=>(const Span&, const Span&) = default;
};

// Neighbours in the list with consecutive keys, all live or all dead.
struct Stretch {
  Position position = 0;
  Range keys;
  std::size_t offset = 0;  // In the list's text.
  std::string_view text;   // Empty for tombstones.

  Span span() const { return {position, position + keys.size()}; }
};

// The structure must outlive it.
class Positions {
 public:
  Positions(const State& state, const Layout& layout);
  Positions(const Structure& structure, std::span<const Piece> list, std::string text);

  const Structure& structure() const { return structure_; }
  const std::string& text() const { return text_; }
  // Frees the text's memory. Whatever gives or reads text must not be called afterwards.
  void drop_text() { std::string().swap(text_); }
  Position end() const { return parts_.back().position; }

  // Nothing where the node is not placed.
  std::optional<Position> find(Id id) const;
  // The nodes from `keys.begin` on that stand side by side, and no further than `keys.end`.
  std::optional<Span> find(Range keys) const;
  Id id_at(Position position) const;

  // The bytes of text before a position, and the live node that starts at a byte.
  std::size_t offset_at(Position position) const;
  Position position_at(std::size_t offset) const;
  std::string_view text_in(Span span) const;

  template <class Visit>
  void for_each(Span span, Visit visit) const {
    for_each_between(std::array{span.begin, span.end}, visit);
  }
  // The same from the first of some ascending edges to the last, with a cut at each.
  template <class Visit>
  void for_each_between(std::span<const Position> edges, Visit visit) const {
    Position next = edges.front();
    std::size_t part = part_at(next);
    for (const Position edge : edges.subspan(1)) {
      for (const Position stop = std::min(edge, end()); next < stop;) {
        const Stretch stretch = slice(part, {next, stop});
        next = stretch.span().end;
        if (next == parts_[part + 1].position) ++part;
        visit(stretch);
      }
    }
  }

  // Nothing where one of its ends is not placed, or they are the wrong way round.
  std::optional<Span> span_of(const Seen& seen) const;
  // A span as it is now.
  Seen seen_in(Span span) const;
  // Whether a sight's span still is as it was seen.
  bool is_as_seen(const Seen& seen, Span span) const;

 private:
  struct Part {
    Key key;
    Position position;
    std::size_t offset;
  };

  std::size_t part_at(Position position) const;
  std::size_t bytes_in(std::size_t part, Position count) const;
  Stretch slice(std::size_t part, Span span) const {
    const Part& own = parts_[part];
    const Part& next = parts_[part + 1];
    const Position from = span.begin - own.position;
    const Position to = std::min(span.end, next.position) - own.position;
    const std::size_t begin = own.offset + (from == 0 ? 0 : bytes_in(part, from));
    const std::size_t end =
        span.end >= next.position ? next.offset : own.offset + bytes_in(part, to);
    return {span.begin, {own.key + from, own.key + to}, begin, {text_.data() + begin, end - begin}};
  }
  void index_keys() const;

  const Structure& structure_;
  std::string text_;
  std::vector<Part> parts_;  // In list order. The last is the end of the list.
  // Made on first use: the parts in the order of their keys, and where each replica's begin.
  mutable std::vector<std::uint32_t> by_key_;
  mutable std::vector<std::uint32_t> replica_starts_;
};

}  // namespace fugue
