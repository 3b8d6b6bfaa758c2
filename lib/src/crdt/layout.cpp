#include "crdt/layout.hpp"
#include "crdt/collector.hpp"

namespace fugue {
namespace {

// Points a piece at `offset` in `values`, and returns the offset after it.
std::size_t locate(Piece& piece, Payload payload, std::string_view values, std::size_t offset,
                   bool all_narrow) {
  const std::size_t size =
      all_narrow ? piece.length : bytes_of_first(payload, values.substr(offset), piece.length);
  piece.set_offset(offset);
  piece.narrow = size == piece.length;
  return offset + size;
}

bool is_all_narrow(const Layout& layout, std::string_view values) {
  std::uint64_t live = layout.shown;
  for (const Piece& piece : layout.backlog()) live += piece.live_length();
  return live == values.size();
}

}  // namespace

Layout layout_of(const State& state) {
  Layout layout = arrange(state.structure, state.identity.order);
  const bool all_narrow = is_all_narrow(layout, state.values);
  std::size_t offset = 0;
  for (const std::uint32_t index : layout.by_id) {
    offset = locate(layout.pieces[index], state.identity.payload, state.values, offset, all_narrow);
  }
  return layout;
}

std::string values_by_id(Layout& layout, Payload payload, std::string_view listed) {
  const bool all_narrow = is_all_narrow(layout, listed);
  std::size_t offset = 0;
  for (Piece& piece : layout.pieces) {
    if (all_narrow) {
      piece.set_offset(offset);
      offset += piece.live_length();
    } else if (!piece.dead) {
      offset = locate(piece, payload, listed, offset, false);
    }
  }
  Collector collector(listed.size());
  for (const std::uint32_t index : layout.by_id) {
    Piece& piece = layout.pieces[index];
    const std::string_view rest = listed.substr(piece.offset);
    piece.set_offset(collector.size());
    collector.add(rest, piece.bytes(payload, rest, piece.length));
  }
  return collector.finish();
}

std::string gather(const State& state, std::span<const Piece> pieces) {
  if (pieces.empty()) return {};
  const std::string_view values = state.values;
  Collector collector(values.size());
  for (const Piece& piece : pieces) {
    const std::string_view rest = values.substr(piece.offset);
    collector.add(rest, piece.bytes(state.identity.payload, rest, piece.live_length()));
  }
  return collector.finish();
}

std::string shown_values(const State& state) {
  return gather(state, layout_of(state).list());
}

}  // namespace fugue
