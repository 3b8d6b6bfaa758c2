#include "merge/record/passages.hpp"

#include <algorithm>

#include "crdt/hash.hpp"

namespace fugue {

PassageWriter::PassageWriter(const State& state, const Layout& layout, std::string_view shown,
                             WriterId writer)
    : pieces_(layout.list()),
      shown_(shown),
      draft_(state),
      left_has_right_(layout.placed > 0),
      writer_(writer) {}

void PassageWriter::advance(std::size_t offset, bool erases) {
  auto count =
      static_cast<std::uint32_t>(count_code_points(shown_.substr(offset_, offset - offset_)));
  offset_ = offset;
  while (count > 0) {
    const Piece& piece = pieces_[piece_];
    const std::uint32_t rest = piece.length - passed_;
    const std::uint32_t step = piece.dead ? rest : std::min(count, rest);
    if (!piece.dead) {
      if (erases) draft_.add_tombstones({piece.key + passed_, piece.key + passed_ + step});
      count -= step;
    }
    pass(step);
  }
}

void PassageWriter::pass(std::uint32_t count) {
  const Piece& piece = pieces_[piece_];
  position_ += count;
  passed_ += count;
  left_ = piece.key + passed_ - 1;
  left_has_right_ = passed_ < piece.length || piece.has_right;
  if (passed_ == piece.length) {
    ++piece_;
    passed_ = 0;
  }
}

void PassageWriter::insert(std::string_view text, Standing standing) {
  const auto [rank, label, label_bits] = standing;
  const Key next = piece_ < pieces_.size() ? pieces_[piece_].key + passed_ : no_key;
  Run run = run_between(left_, left_has_right_, next);
  const Id parent = id_or_none(run.parent);
  const Id origin = id_or_none(run.origin);
  const std::uint64_t hashed_bits = ~std::uint64_t{0} >> (rank_bits + label_bits);
  const std::uint64_t head = static_cast<std::uint64_t>(rank) << (64 - rank_bits) |
                             (label_bits == 0 ? 0 : label << (64 - label_bits) >> rank_bits);
  std::uint64_t hash = hash64({parent.replica, parent.counter, static_cast<std::uint64_t>(run.side),
                               origin.replica, origin.counter},
                              text);
  if (writer_ != 0) hash = hash64({hash, writer_}, {});
  const auto replica = [&] {
    const std::uint64_t number = head | (hash & hashed_bits);
    return writer_ == 0 ? number : (number & ~writer_bits) | (writer_ & writer_bits);
  };
  // A number that the state mentions in any way is taken: as a node, a tombstone or an anchor.
  while (draft_.find_replica(replica())) hash = hash64({hash}, {});

  run.key = make_key(draft_.add_replica(replica()), 0);
  run.length = static_cast<std::uint32_t>(count_code_points(text));
  draft_.add_run(run, text);
  inserted_ += run.length;
  left_ = run.end() - 1;
  left_has_right_ = false;
}

Id PassageWriter::id_or_none(Key key) const {
  return key == no_key ? Id{no_key, no_key} : draft_.id_of(key);
}

}  // namespace fugue
