#include "format/columns.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "crdt/run_index.hpp"
#include "format/column.hpp"
#include "format/column_plan.hpp"

namespace fugue {

namespace {

using namespace column_plan;

class Writer {
 public:
  explicit Writer(const Structure& structure) : structure_(structure), index_(structure) {
    tags_.reserve(structure.runs.size());
    for (std::size_t at = 0; at < structure.runs.size(); ++at) add_run(at);
    Key previous = 0;
    for (const Range& range : structure.tombstones) {
      // An odd gap is a step to a later replica, and a second number follows it.
      const std::uint32_t step = replica_index(range.begin) - replica_index(previous);
      columns_[gaps].add(step == 0 ? 2 * (range.begin - previous) : 2 * std::uint64_t{step} - 1);
      if (step > 0) restarts_.add(counter_of(range.begin));
      columns_[extents].add(range.size() - 1);
      previous = range.end;
    }
  }

  Columns finish(std::uint64_t document) const {
    Columns result;
    const auto& replicas = structure_.replicas;
    const bool has_first = std::ranges::binary_search(replicas, document);
    append_varint(result.bytes, 2 * replicas.size() - (has_first ? 1 : 0));
    for (const std::uint64_t replica : replicas) {
      if (replica != document) append_fixed(result.bytes, replica);
    }
    append_varint(result.bytes, structure_.runs.size());
    append_varint(result.bytes, structure_.tombstones.size());
    const auto add = [&](std::string_view part) {
      result.ends.push_back(result.bytes.size());
      result.bytes += part;
    };
    add(tags_);
    for (const ColumnWriter& column : columns_) {
      add(column.heads());
      add(column.tails());
    }
    add(restarts_.heads());
    result.bytes += restarts_.tails();
    result.ends.push_back(result.bytes.size());
    return result;
  }

 private:
  void add_run(std::size_t at) {
    const Run& run = structure_.runs[at];
    const Run previous = at > 0 ? structure_.runs[at - 1] : Run{};
    unsigned tag = add_start(previous.end(), run.key);
    if (const auto leader = leader_of(at)) {
      tag |= follower << 2;
      columns_[leaders].add(at - 1 - *leader);
    } else {
      tag |= add_reference(run.parent, run.key, previous.parent) << 4;
      if (run.side == Side::right) {
        tag |= right_child << 2 | add_reference(run.origin, run.key, run.parent) << 6;
      }
    }
    tags_.push_back(static_cast<char>(tag));
    columns_[lengths].add(run.length - 1);
  }

  unsigned add_start(Key expected, Key key) {
    const std::uint32_t step = replica_index(key) - replica_index(expected);
    if (key == expected) return after_previous;
    if (step == 1 && counter_of(key) == 0) return next_replica;
    columns_[starts].add(step);
    columns_[starts].add(counter_of(key));
    return stated_start;
  }

  // The earlier run whose last node is this one's parent, and whose right origin it shares.
  std::optional<std::size_t> leader_of(std::size_t at) const {
    const Run& run = structure_.runs[at];
    if (run.side == Side::left || run.parent >= run.key) return {};
    const std::uint32_t holder = index_.find(run.parent);
    if (holder == RunIndex::missing) return {};
    const Run& leader = structure_.runs[holder];
    if (leader.end() != run.parent + 1 || leader.origin != run.origin) return {};
    return holder;
  }

  unsigned add_reference(Key target, Key own, Key neighbour) {
    if (target == no_key) return nothing;
    constexpr std::uint64_t never = ~std::uint64_t{0};
    const bool is_behind = replica_index(target) == replica_index(own) && target < own;
    const std::uint64_t back = is_behind ? own - 1 - target : never;
    const std::uint64_t shift = replica_index(target) == replica_index(neighbour)
                                    ? zigzag(static_cast<std::int64_t>(target - neighbour))
                                    : never;
    if (back == never && shift == never) {
      columns_[stated].add(replica_index(target));
      columns_[stated].add(counter_of(target));
      return stated;
    }
    const unsigned kind = back <= shift ? behind : beside;
    columns_[kind].add(std::min(back, shift));
    return kind;
  }

  const Structure& structure_;
  RunIndex index_;
  std::string tags_;
  std::array<ColumnWriter, column_count> columns_;
  ColumnWriter restarts_;
};

}  // namespace

Columns write_columns(const Structure& structure, std::uint64_t document) {
  if (structure.replicas.empty()) return {};
  require_few_enough(structure.runs.size(), structure.tombstones.size());
  return Writer(structure).finish(document);
}

}  // namespace fugue
