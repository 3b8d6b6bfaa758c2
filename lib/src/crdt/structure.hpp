#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "crdt/ranges.hpp"
#include "fugue/types.hpp"

namespace fugue {

enum class Side : std::uint8_t { left, right };

// Nodes with consecutive keys and one right origin, each the right child of the one before.
// `parent` and `side` are the first node's. A left child's right origin is its parent.
struct Run {
  Key key = 0;
  Key parent = no_key;
  Key origin = no_key;
  std::uint32_t length = 0;
  Side side = Side::right;

  Key end() const { return key + length; }
  Range range() const { return {key, end()}; }

  // The nodes of this run that lie in `part`.
  Run slice(Range part) const {
    if (part.begin == key) return {key, parent, origin, part.size(), side};
    return {part.begin, part.begin - 1, origin, part.size(), Side::right};
  }

  // Whether this run's first node is what `earlier` has, or would have next, under that key.
  bool continues(const Run& earlier) const {
    return side == Side::right && parent == key - 1 && origin == earlier.origin;
  }

  friend bool operator==(const Run&, const Run&) = default;
};

// The tree nodes and tombstones of a state, without values. Equal sets are held equally: runs
// ascend and are as long as they can be, and the table has just the replicas that keys mention.
struct Structure {
  std::vector<std::uint64_t> replicas;
  std::vector<Run> runs;
  Ranges tombstones;

  Id id_of(Key key) const { return {replicas[replica_index(key)], counter_of(key)}; }
  std::optional<Key> key_of(Id id) const;

  Ranges nodes() const;
  Ranges live_nodes() const { return subtract(nodes(), tombstones); }

  friend bool operator==(const Structure&, const Structure&) = default;
};

// Carries keys from one replica table to a sorted one that has their replicas.
class KeyMap {
 public:
  KeyMap(std::span<const std::uint64_t> from, std::span<const std::uint64_t> to);

  Key operator()(Key key) const {
    return key == no_key ? key : make_key(indexes_[replica_index(key)], counter_of(key));
  }
  Run operator()(const Run& run) const {
    return {(*this)(run.key), (*this)(run.parent), (*this)(run.origin), run.length, run.side};
  }
  Ranges operator()(Ranges ranges) const;

 private:
  std::vector<std::uint32_t> indexes_;
};

// Calls `visit` with each key that the runs and tombstones mention; of a range, with its last.
template <class Visit>
void for_each_mention(const std::vector<Run>& runs, const Ranges& tombstones, Visit visit) {
  for (const Run& run : runs) {
    visit(run.end() - 1);
    if (run.parent != no_key) visit(run.parent);
    if (run.origin != no_key) visit(run.origin);
  }
  for (const Range& range : tombstones) visit(range.end - 1);
}

// The canonical form of runs and tombstones in any order, whose keys index any table.
Structure make_structure(std::span<const std::uint64_t> table, std::vector<Run> runs,
                         Ranges tombstones);

// The union. Throws where one ID names two different nodes.
Structure unite(const Structure& a, const Structure& b);

[[noreturn]] void throw_replica_reused(Id id);

}  // namespace fugue
