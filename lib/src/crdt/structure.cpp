#include "crdt/structure.hpp"

#include <algorithm>
#include <iterator>
#include <string>
#include <utility>

#include "crdt/limits.hpp"
#include "fugue/error.hpp"

namespace fugue {
namespace {

// Whether `run`, which starts no earlier, lies in or extends `last`. If so, `last` takes it in.
inline bool absorb(const Structure& structure, Run& last, const Run& run) {
  if (run.key > last.end()) return false;
  const bool agrees = run.key == last.key ? run == last.slice(run.range()) : run.continues(last);
  if (!agrees) {
    if (run.key < last.end()) throw_replica_reused(structure.id_of(run.key));
    return false;
  }
  last.length = static_cast<std::uint32_t>(std::max(last.end(), run.end()) - last.key);
  return true;
}

template <class T>
void sort_unique(std::vector<T>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace

std::optional<Key> Structure::key_of(Id id) const {
  const auto found = std::ranges::lower_bound(replicas, id.replica);
  if (found == replicas.end() || *found != id.replica || id.counter >= counter_limit) return {};
  return make_key(static_cast<std::uint64_t>(found - replicas.begin()), id.counter);
}

Ranges Structure::nodes() const {
  Ranges set;
  for (const Run& run : runs) append(set, run.range());
  return set;
}

KeyMap::KeyMap(std::span<const std::uint64_t> from, std::span<const std::uint64_t> to) {
  indexes_.reserve(from.size());
  auto at = to.begin();
  for (const std::uint64_t replica : from) {
    // Tables mostly agree, so the next entry is tried before a search.
    if (at == to.end() || *at != replica) at = std::ranges::lower_bound(to, replica);
    indexes_.push_back(static_cast<std::uint32_t>(at - to.begin()));
    if (at != to.end()) ++at;
  }
}

Ranges KeyMap::operator()(Ranges ranges) const {
  for (Range& range : ranges) range = {(*this)(range.begin), (*this)(range.end)};
  return ranges;
}

Structure make_structure(std::span<const std::uint64_t> table, std::vector<Run> runs,
                         Ranges tombstones) {
  Structure result;
  std::uint32_t last_seen = replica_index(no_key);
  for_each_mention(runs, tombstones, [&](Key key) {
    if (std::exchange(last_seen, replica_index(key)) != replica_index(key)) {
      result.replicas.push_back(table[last_seen]);
    }
  });
  sort_unique(result.replicas);
  result.replicas.shrink_to_fit();

  if (!std::ranges::equal(table, result.replicas)) {
    // No KeyMap here: a small delta must not pay for every replica of a large table.
    const auto move = [&](Key& key) {
      if (key == no_key) return;
      const auto at = std::ranges::lower_bound(result.replicas, table[replica_index(key)]);
      key = make_key(static_cast<std::uint64_t>(at - result.replicas.begin()), counter_of(key));
    };
    for (Run& run : runs) {
      for (Key* key : {&run.key, &run.parent, &run.origin}) move(*key);
    }
    for (Range& range : tombstones) {
      for (Key* key : {&range.begin, &range.end}) move(*key);
    }
  }

  if (!std::ranges::is_sorted(runs, {}, &Run::key)) std::ranges::sort(runs, {}, &Run::key);
  std::size_t kept = 0;
  for (const Run& run : runs) {
    if (kept == 0 || !absorb(result, runs[kept - 1], run)) runs[kept++] = run;
  }
  runs.resize(kept);
  result.runs = std::move(runs);
  result.tombstones = normalized(std::move(tombstones));
  return result;
}

Structure unite(const Structure& a, const Structure& b) {
  Structure result;
  result.replicas.reserve(a.replicas.size() + b.replicas.size());
  std::ranges::set_union(a.replicas, b.replicas, std::back_inserter(result.replicas));
  const KeyMap from_a(a.replicas, result.replicas);
  const KeyMap from_b(b.replicas, result.replicas);

  auto& runs = result.runs;
  runs.reserve(a.runs.size() + b.runs.size());
  // The last run stays out of the vector, where reading it back would wait for the write.
  Run last;
  const auto add = [&](const Run& run) {
    if (last.length > 0) {
      if (absorb(result, last, run)) return;
      runs.emplace_back() = last;
    }
    last = run;
  };
  auto next = b.runs.begin();
  for (const Run& run : a.runs) {
    const Run mine = from_a(run);
    // Two copies of a document have most of their runs in common.
    if (next != b.runs.end() && from_b(*next) == mine) {
      ++next;
    } else {
      while (next != b.runs.end() && from_b(next->key) < mine.key) add(from_b(*next++));
    }
    add(mine);
  }
  while (next != b.runs.end()) add(from_b(*next++));
  if (last.length > 0) runs.emplace_back() = last;

  result.tombstones = unite(from_a(a.tombstones), from_b(b.tombstones));
  return result;
}

void throw_replica_reused(Id id) {
  throw Error(Error::Code::replica_reused,
              "replica number " + std::to_string(id.replica) + " was reused: its counter " +
                  std::to_string(id.counter) +
                  " names two different edits; export one side's text and record it on the other");
}

}  // namespace fugue
