#include "crdt/listed.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "crdt/limits.hpp"

namespace fugue {
namespace {

// Whether the structure has every node that its nodes hang from.
bool is_closed(const Structure& structure) {
  // Where each replica's nodes are its first ones, a count tells which it has.
  std::vector<std::uint32_t> counts(structure.replicas.size());
  for (const Run& run : structure.runs) {
    std::uint32_t& count = counts[replica_index(run.key)];
    if (count != counter_of(run.key)) return false;
    count += run.length;
  }
  const auto has = [&](Key key) {
    return key == no_key || counter_of(key) < counts[replica_index(key)];
  };
  return std::ranges::all_of(structure.runs,
                             [&](const Run& run) { return has(run.parent) && has(run.origin); });
}

// Hands out one side's values, in the order of its list.
class ListReader {
 public:
  explicit ListReader(const Listed& side)
      : payload_(side.identity.payload),
        rest_(side.values),
        is_narrow_(side.count == rest_.size()) {}

  std::string_view take(std::size_t count) {
    const std::string_view taken =
        rest_.substr(0, is_narrow_ ? count : bytes_of_first(payload_, rest_, count));
    rest_.remove_prefix(taken.size());
    return taken;
  }

 private:
  Payload payload_;
  std::string_view rest_;
  bool is_narrow_;
};

// Rules out most pieces with a small table, since a search for each would take as long as the walk.
class RangeFilter {
 public:
  explicit RangeFilter(const Ranges& ranges) : cells_(std::bit_ceil(16 * ranges.size() + 4096)) {
    for (const Range& range : ranges) {
      visit(range, [&](std::size_t at) {
        cells_[at] = 1;
        return false;
      });
    }
  }

  bool may_meet(Range range) const {
    return visit(range, [&](std::size_t at) { return cells_[at] != 0; });
  }

 private:
  template <class Test>
  bool visit(Range range, Test test) const {
    const Key last = std::min((range.end - 1) / 64, range.begin / 64 + cells_.size());
    for (Key cell = range.begin / 64; cell <= last; ++cell) {
      if (test(static_cast<std::size_t>(cell + (cell >> 26) * 0x9E3779B1) & (cells_.size() - 1)))
        return true;
    }
    return false;
  }

  std::vector<char> cells_;
};

// Follows the joined list, and tells whether anything was written where the other side also wrote
// or removed, or after a tombstone that may be of both.
class Encounters {
 public:
  bool any() const { return any_; }

  void pass_common(bool is_dead) {
    follows_tombstone_ = is_dead;
    if (!is_dead) wrote_ = changed_ = 0;
  }

  // What one side alone has live, it wrote; or else the other removed it.
  void pass_own(unsigned side, bool is_dead) {
    changed_ |= 1U << (is_dead ? 1 - side : side);
    if (!is_dead) wrote_ |= 1U << side;
    any_ = any_ || (wrote_ != 0 && changed_ == 3) || (!is_dead && follows_tombstone_);
    follows_tombstone_ = false;
  }

 private:
  unsigned wrote_ = 0;  // A bit for each side, since the last live node of both.
  unsigned changed_ = 0;
  bool follows_tombstone_ = false;
  bool any_ = false;
};

// Builds the joined list from the two. Between the places where they differ, it copies in bulk.
class Zipper {
 public:
  Zipper(const Listed& a, const Listed& b, std::vector<Removal>& removals)
      : a_(a), b_(b), removals_(removals) {
    listed_.reserve(std::max(a.values.size(), b.values.size()) / 8 * 9);
  }

  std::optional<std::string> run(const Layout& layout, const Ranges& only_a, const Ranges& only_b) {
    const RangeFilter filter(unite(only_a, only_b));
    for (const Piece& piece : layout.pieces) {
      if (!filter.may_meet({piece.key, piece.end()})) {
        shared_ += piece.live_length();
        encounters_.pass_common(piece.dead);
        continue;
      }
      for (Key key = piece.key; key < piece.end();) {
        const Membership in_a = membership(only_a, key);
        const Membership in_b = membership(only_b, key);
        const Range part{key, std::min({piece.end(), in_a.until, in_b.until})};
        if (in_a.inside || in_b.inside) {
          if (!copy_shared()) return {};
          take(in_a.inside ? a_ : b_, part, piece.dead);
          encounters_.pass_own(in_a.inside ? 0 : 1, piece.dead);
        } else {
          if (!piece.dead) shared_ += part.size();
          encounters_.pass_common(piece.dead);
        }
        key = part.end;
      }
    }
    if (!copy_shared()) return {};
    return std::move(listed_);
  }

  bool edits_met() const { return encounters_.any(); }

 private:
  bool copy_shared() {
    const std::string_view values = a_.take(shared_);
    listed_ += values;
    return values == b_.take(std::exchange(shared_, 0));
  }

  void take(ListReader& side, Range part, bool is_dead) {
    const std::string_view values = side.take(part.size());
    if (is_dead) {
      removals_.push_back({part.begin, std::string(values)});
    } else {
      listed_ += values;
    }
  }

  ListReader a_;
  ListReader b_;
  std::vector<Removal>& removals_;
  std::string listed_;
  Encounters encounters_;
  std::size_t shared_ = 0;  // Values that both have next, not copied yet.
};

}  // namespace

ListedJoiner::ListedJoiner(const Listed& a, const Listed& b) : a_(a), b_(b) {
  require_same_document(a.identity, b.identity);
  result_.state = {
      a.identity, joined_registers(a.registers, b.registers), unite(a.structure, b.structure), {}};
}

void ListedJoiner::arrange() {
  result_.layout = fugue::arrange(result_.state.structure, a_.identity.order);
}

void ListedJoiner::compare() {
  const auto live_in = [&](const Structure& side) {
    return KeyMap(side.replicas, result_.state.structure.replicas)(side.live_nodes());
  };
  const Ranges live_a = live_in(a_.structure);
  const Ranges live_b = live_in(b_.structure);
  are_closed_ = is_closed(a_.structure) && is_closed(b_.structure);
  live_in_a_ = count_keys(live_a);
  live_in_b_ = count_keys(live_b);
  only_a_ = subtract(live_a, live_b);
  only_b_ = subtract(live_b, live_a);
}

std::optional<ListedJoin> ListedJoiner::finish() {
  if (!are_closed_ || live_in_a_ != a_.count || live_in_b_ != b_.count ||
      result_.layout.waiting > 0)
    return {};
  Zipper zipper(a_, b_, result_.removals);
  const auto listed = zipper.run(result_.layout, only_a_, only_b_);
  result_.may_overlap = zipper.edits_met();
  if (!listed || listed->size() > max_value_bytes) return {};
  result_.state.values = values_by_id(result_.layout, a_.identity.payload, *listed);
  return std::move(result_);
}

std::vector<Piece> list_of_side(const Structure& side, const ListedJoin& joined) {
  const Structure& whole = joined.state.structure;
  const KeyMap map(side.replicas, whole.replicas);
  const Ranges absent = subtract(whole.nodes(), map(side.nodes()));
  const Ranges still_live = subtract(whole.tombstones, map(side.tombstones));
  const RangeFilter filter(unite(absent, still_live));
  std::vector<Piece> list;
  list.reserve(joined.layout.placed + 2 * (absent.size() + still_live.size()));
  for (const Piece& piece : joined.layout.list()) {
    if (!filter.may_meet({piece.key, piece.end()})) {
      list.push_back(piece);
      continue;
    }
    for (Piece part = piece; part.key < piece.end(); part.key += part.length) {
      const Membership is_absent = membership(absent, part.key);
      const Membership is_live = membership(still_live, part.key);
      part.length = Range{part.key, std::min({piece.end(), is_absent.until, is_live.until})}.size();
      part.dead = piece.dead && !is_live.inside;
      part.narrow = piece.narrow && !piece.dead;
      if (!is_absent.inside) list.push_back(part);
    }
  }
  return list;
}

void add_removals(const State& side, const Structure& joined, std::vector<Removal>& removals) {
  const Ranges live = KeyMap(side.structure.replicas, joined.replicas)(side.structure.live_nodes());
  ValueReader reader(side.identity.payload, live, side.values);
  for (const Range& range : subtract(live, subtract(live, joined.tombstones))) {
    reader.seek(range.begin);
    removals.push_back({range.begin, std::string(reader.take(range.size()))});
  }
}

}  // namespace fugue
