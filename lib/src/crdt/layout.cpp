#include "crdt/layout.hpp"

#include <cstring>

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

// Collects pieces' values from one buffer into another, which cannot outgrow the first.
class Copier {
 public:
  Copier(Payload payload, std::string_view from)
      : payload_(payload), from_(from), to_(from.size() + block, '\0') {}

  std::size_t size() const { return size_; }

  void add(const Piece& piece) {
    const std::string_view source = from_.substr(piece.offset);
    const std::size_t size = piece.bytes(payload_, source, piece.live_length());
    // Most pieces are short, and a copy of fixed size is several times quicker.
    if (size <= block && source.size() >= block) {
      std::memcpy(to_.data() + size_, source.data(), block);
    } else {
      source.copy(to_.data() + size_, size);
    }
    size_ += size;
  }

  std::string finish() {
    to_.resize(size_);
    return std::move(to_);
  }

 private:
  static constexpr std::size_t block = 64;
  Payload payload_;
  std::string_view from_;
  std::string to_;
  std::size_t size_ = 0;
};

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
    if (!piece.dead) offset = locate(piece, payload, listed, offset, all_narrow);
  }
  Copier copier(payload, listed);
  for (const std::uint32_t index : layout.by_id) {
    offset = copier.size();
    copier.add(layout.pieces[index]);
    layout.pieces[index].set_offset(offset);
  }
  return copier.finish();
}

std::string gather(const State& state, std::span<const Piece> pieces) {
  if (pieces.empty()) return {};
  Copier copier(state.identity.payload, state.values);
  for (const Piece& piece : pieces) copier.add(piece);
  return copier.finish();
}

std::string shown_values(const State& state) {
  return gather(state, layout_of(state).list());
}

}  // namespace fugue
