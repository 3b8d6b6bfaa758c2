#include "format/columns.hpp"

#include <algorithm>
#include <array>

#include "format/column.hpp"
#include "format/column_plan.hpp"

namespace fugue {

namespace {

using namespace column_plan;

class Reader {
 public:
  Reader(std::string_view bytes, std::uint64_t document) : bytes_(bytes) {
    read_replicas(document);
    const std::uint64_t runs = take_number(bytes_);
    tombstone_count_ = take_number(bytes_);
    require_few_enough(runs, tombstone_count_);
    tags_ = take_bytes(bytes_, runs);
    open_columns();
  }

  Structure read() {
    structure_.runs.reserve(tags_.size());
    // Reading the last run back from the vector would wait for its write.
    Run last;
    for (const char tag : tags_) {
      last = read_run({static_cast<unsigned char>(tag)}, last);
      structure_.runs.emplace_back() = last;
    }
    read_tombstones();
    std::vector<char> mentioned(structure_.replicas.size());
    for_each_mention(structure_.runs, structure_.tombstones,
                     [&](Key key) { mentioned[replica_index(key)] = 1; });
    require_sound(std::ranges::count(mentioned, 0) == 0, "it lists a replica that it never uses");
    return std::move(structure_);
  }

 private:
  void read_replicas(std::uint64_t document) {
    const std::uint64_t head = take_number(bytes_);
    require_sound(head / 2 <= bytes_.size() / 8, "a length passes the end");
    auto& replicas = structure_.replicas;
    replicas.reserve(static_cast<std::size_t>(head / 2 + 1));
    while (replicas.size() < head / 2) replicas.push_back(read_fixed(take_bytes(bytes_, 8)));
    const auto ascends = [&] {
      return std::ranges::adjacent_find(replicas, std::greater_equal()) == replicas.end();
    };
    require_sound(ascends() && !std::ranges::binary_search(replicas, document),
                  "its replicas are out of order");
    if (head % 2 == 1) replicas.insert(std::ranges::lower_bound(replicas, document), document);
  }

  void open_columns() {
    std::array<std::uint64_t, 256> uses{};
    for (const char tag : tags_) ++uses[static_cast<unsigned char>(tag)];
    std::array<std::uint64_t, column_count> counts{};
    for (unsigned bits = 0; bits < uses.size(); ++bits) {
      if (uses[bits] == 0) continue;
      const Tag tag{bits};
      require_sound(tag.start() <= stated_start && tag.shape() <= follower &&
                        (tag.shape() == right_child || tag.origin() == nothing) &&
                        (tag.shape() != follower || tag.parent() == nothing) &&
                        (tag.shape() != left_child || tag.parent() != nothing),
                    "a run has a senseless tag");
      if (tag.start() == stated_start) counts[starts] += 2 * uses[bits];
      if (tag.shape() == follower) counts[leaders] += uses[bits];
      for (const unsigned kind : {tag.parent(), tag.origin()}) {
        if (kind != nothing) counts[kind] += (kind == stated ? 2 : 1) * uses[bits];
      }
    }
    counts[lengths] = tags_.size();
    counts[gaps] = counts[extents] = tombstone_count_;
    for (unsigned column = 0; column < column_count; ++column) {
      columns_[column] = ColumnReader(bytes_, counts[column]);
    }
  }

  // The key of a range of `length` nodes that lies within the table and the counter's limit.
  Key checked_key(std::uint64_t replica, std::uint64_t counter, std::uint64_t length = 1) const {
    require_sound(replica < structure_.replicas.size() && counter < counter_limit &&
                      counter + length <= counter_limit,
                  "a replica or a counter is out of range");
    return make_key(replica, counter);
  }

  Key read_reference(unsigned kind, Key own, Key neighbour) {
    if (kind == nothing) return no_key;
    const std::uint64_t number = columns_[kind].next();
    if (kind == stated) return checked_key(number, columns_[stated].next());
    if (kind == behind) return checked_key(replica_index(own), counter_of(own) - number - 1);
    return checked_key(replica_index(neighbour),
                       counter_of(neighbour) + static_cast<std::uint64_t>(unzigzag(number)));
  }

  Run read_run(Tag tag, const Run& previous) {
    const auto& runs = structure_.runs;
    std::uint64_t replica = replica_index(previous.end());
    std::uint64_t counter = counter_of(previous.end());
    if (tag.start() != after_previous) {
      replica += tag.start() == next_replica ? 1 : columns_[starts].next();
      counter = tag.start() == next_replica ? 0 : columns_[starts].next();
    }
    const std::uint64_t length = columns_[lengths].next() + 1;
    Run run{checked_key(replica, counter, length), no_key, no_key, counter_of(length),
            tag.shape() == left_child ? Side::left : Side::right};
    if (tag.shape() == follower) {
      const std::uint64_t distance = columns_[leaders].next();
      require_sound(distance < runs.size(), "a run follows none");
      const Run& leader = runs[runs.size() - 1 - static_cast<std::size_t>(distance)];
      run.parent = leader.end() - 1;
      run.origin = leader.origin;
    } else {
      run.parent = read_reference(tag.parent(), run.key, previous.parent);
      run.origin =
          run.side == Side::left ? run.parent : read_reference(tag.origin(), run.key, run.parent);
    }
    require_sound(runs.empty() || run.key > previous.end() ||
                      (run.key == previous.end() && !run.continues(previous)),
                  "its runs are out of order");
    return run;
  }

  void read_tombstones() {
    std::uint64_t steps = 0;
    ColumnReader lookahead = columns_[gaps];
    for (std::uint64_t at = 0; at < tombstone_count_; ++at) steps += lookahead.next() % 2;
    ColumnReader restarts(bytes_, steps);
    require_sound(bytes_.empty(), "bytes follow its last column");

    Ranges& ranges = structure_.tombstones;
    ranges.reserve(static_cast<std::size_t>(tombstone_count_));
    for (Key previous = 0; ranges.size() < tombstone_count_; previous = ranges.back().end) {
      const std::uint64_t gap = columns_[gaps].next();
      const std::uint64_t length = columns_[extents].next() + 1;
      require_sound(gap > 0 || ranges.empty(), "its tombstone ranges touch");
      const Key begin =
          gap % 2 == 0
              ? checked_key(replica_index(previous), counter_of(previous) + gap / 2, length)
              : checked_key(replica_index(previous) + gap / 2 + 1, restarts.next(), length);
      ranges.push_back({begin, begin + length});
    }
  }

  std::string_view bytes_;
  std::string_view tags_;
  std::uint64_t tombstone_count_ = 0;
  std::array<ColumnReader, column_count> columns_;
  Structure structure_;
};

}  // namespace

Structure read_columns(std::string_view bytes, std::uint64_t document) {
  return bytes.empty() ? Structure{} : Reader(bytes, document).read();
}

}  // namespace fugue
