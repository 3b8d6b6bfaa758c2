#include "merge/regions/cells.hpp"

#include <algorithm>

#include "crdt/run_index.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

// A side's nodes and tombstones, and all the nodes that had to exist before them.
Ranges with_ancestors(const Ranges& nodes, const Ranges& tombstones, const Structure& merged) {
  const Ranges keys = unite(nodes, tombstones);
  const RunIndex index(merged);
  const auto& runs = merged.runs;
  std::vector<Key> seen_until(runs.size());
  std::vector<Key> pending;
  auto run = runs.begin();
  for (const Range& range : keys) {
    while (run != runs.end() && run->end() <= range.begin) ++run;
    for (auto at = run; at != runs.end() && at->key < range.end; ++at) {
      pending.push_back(std::min(range.end, at->end()) - 1);
    }
  }
  while (!pending.empty()) {
    const Key key = pending.back();
    pending.pop_back();
    const std::uint32_t holder = key == no_key ? RunIndex::missing : index.find(key);
    if (holder == RunIndex::missing) continue;
    if (seen_until[holder] == 0)
      pending.insert(pending.end(), {runs[holder].parent, runs[holder].origin});
    seen_until[holder] = std::max(seen_until[holder], key + 1);
  }
  Ranges seen;
  for (std::size_t at = 0; at < runs.size(); ++at) {
    if (seen_until[at] == 0) continue;
    // A delta does not say how much of an older run its writer had. Most runs arrive in one piece.
    const bool is_own = membership(nodes, runs[at].key).inside;
    append(seen, {runs[at].key, is_own ? seen_until[at] : runs[at].end()});
  }
  return seen;
}

class Knowledge {
 public:
  Knowledge(const Structure& side, const Structure& merged) {
    const KeyMap map(side.replicas, merged.replicas);
    dead_ = map(side.tombstones);
    seen_ = with_ancestors(map(side.nodes()), dead_, merged);
  }

  // The view of `range.begin`. The range is cut to where it holds.
  View view(Range& range, bool is_dead) const {
    const Membership dead = is_dead ? membership(dead_, range.begin) : Membership{};
    range.end = std::min(range.end, dead.until);
    if (dead.inside) return View::dead;
    const Membership seen = membership(seen_, range.begin);
    range.end = std::min(range.end, seen.until);
    return seen.inside ? View::live : View::unseen;
  }

 private:
  Ranges seen_;
  Ranges dead_;
};

// Reads the values of removed nodes, in any order.
class RemovedValues {
 public:
  explicit RemovedValues(const std::vector<Removal>& removals) : removals_(removals) {
    for (const Removal& removal : removals)
      ends_.push_back(removal.first + count_code_points(removal.values));
  }

  // Those from `keys.begin` on, as far as one removal has them.
  std::string_view of(Range keys) const {
    const auto next = std::ranges::upper_bound(removals_, keys.begin, {}, &Removal::first);
    if (next == removals_.begin()) return {};
    const Key end = ends_[static_cast<std::size_t>(next - removals_.begin()) - 1];
    if (end <= keys.begin) return {};
    std::string_view values = next[-1].values;
    const auto bytes = [&](Key count) {
      return next[-1].values.size() == end - next[-1].first
                 ? static_cast<std::size_t>(count)
                 : bytes_of_first(Payload::text, values, static_cast<std::size_t>(count));
    };
    values.remove_prefix(bytes(keys.begin - next[-1].first));
    return values.substr(0, bytes(std::min(keys.end, end) - keys.begin));
  }

 private:
  const std::vector<Removal>& removals_;
  std::vector<Key> ends_;
};

}  // namespace

std::vector<Cell> cells_of(const Structure& ours, const Structure& theirs, const Positions& merged,
                           const std::vector<Removal>& removals) {
  const Knowledge we_know(ours, merged.structure());
  const Knowledge they_know(theirs, merged.structure());
  const RemovedValues removed(removals);
  std::vector<Cell> cells;
  merged.for_each({0, merged.end()}, [&](Stretch rest) {
    const bool is_dead = rest.text.empty();
    while (rest.keys.size() > 0) {
      Cell cell{rest.position, rest.keys, {}, is_dead};
      cell.ours = we_know.view(cell.keys, is_dead);
      cell.theirs = they_know.view(cell.keys, is_dead);
      if (is_dead) {
        if (cell.ours != cell.theirs) cell.value = removed.of(cell.keys);
      } else {
        cell.value =
            cell.keys == rest.keys
                ? rest.text
                : rest.text.substr(0, bytes_of_first(Payload::text, rest.text, cell.keys.size()));
      }
      if (!is_dead) rest.text.remove_prefix(cell.value.size());
      rest.keys.begin = cell.keys.end;
      rest.position += cell.keys.size();
      cells.push_back(cell);
    }
  });
  return cells;
}

}  // namespace fugue
