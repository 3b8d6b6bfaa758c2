#include "format/columns.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

#include "crdt/limits.hpp"
#include "crdt/run_index.hpp"
#include "crdt/varint.hpp"
#include "format/damage.hpp"
#include "fugue/error.hpp"

namespace fugue {
namespace {

// A run's tag has four fields of two bits: start, shape, parent and origin, from the low end.
enum Start : unsigned { after_previous, next_replica, stated_start };
enum Shape : unsigned { left_child, right_child, follower };
enum Reference : unsigned { nothing, behind, beside, stated };

struct Tag {
  unsigned bits;

  unsigned start() const { return bits & 3; }
  unsigned shape() const { return bits >> 2 & 3; }
  unsigned parent() const { return bits >> 4 & 3; }
  unsigned origin() const { return bits >> 6; }
};

// `behind`, `beside` and `stated` also name the columns of those references.
enum Column : unsigned { starts = 0, leaders = 4, lengths, gaps, extents, column_count };

std::uint64_t take_number(std::string_view& bytes) {
  const auto value = take_varint(bytes);
  require_sound(value.has_value(), "a number is cut short");
  return *value;
}

std::string_view take_bytes(std::string_view& bytes, std::uint64_t count) {
  require_sound(count <= bytes.size(), "a length passes the end");
  const std::string_view taken = bytes.substr(0, static_cast<std::size_t>(count));
  bytes.remove_prefix(taken.size());
  return taken;
}

// Varints with all first bytes before all later ones: the two kinds compress better apart.
class ColumnWriter {
 public:
  void add(std::uint64_t value) {
    if (std::max(head_count_, tail_count_ + 10) >= heads_.size()) grow();
    // Writing both bytes and then counting spares a branch that follows no pattern.
    const std::size_t is_long = value >= 0x80 ? 1 : 0;
    heads_[head_count_++] = static_cast<char>((value & 0x7F) | is_long << 7);
    for (value >>= 7; value >= 0x80; value >>= 7)
      tails_[tail_count_++] = static_cast<char>(value | 0x80);
    tails_[tail_count_] = static_cast<char>(value);
    tail_count_ += is_long;
  }

  std::string_view heads() const { return {heads_.data(), head_count_}; }
  std::string_view tails() const { return {tails_.data(), tail_count_}; }

 private:
  void grow() {
    heads_.resize(2 * heads_.size() + 64);
    tails_.resize(heads_.size());
  }

  std::string heads_;
  std::string tails_;
  std::size_t head_count_ = 0;
  std::size_t tail_count_ = 0;
};

class ColumnReader {
 public:
  ColumnReader() = default;

  ColumnReader(std::string_view& bytes, std::uint64_t count) {
    const std::string_view heads = take_bytes(bytes, count);
    std::size_t long_ones = 0;
    for (const char head : heads) long_ones += static_cast<unsigned char>(head) >> 7;
    std::size_t size = 0;
    for (; long_ones > 0 && size < bytes.size(); ++size) {
      long_ones -= 1U - (static_cast<unsigned char>(bytes[size]) >> 7);
    }
    head_ = heads.data();
    tails_ = take_bytes(bytes, size);
  }

  // Called at most `count` times. The result is below 2^40, so sums of a few cannot wrap.
  std::uint64_t next() {
    const std::uint64_t head = static_cast<unsigned char>(*head_++);
    if (head < 0x80) return head;
    // Most tails are one byte, which is neither 0 nor followed by more.
    if (!tails_.empty() && static_cast<signed char>(tails_[0]) > 0) {
      const std::uint64_t tail = static_cast<unsigned char>(tails_[0]);
      tails_.remove_prefix(1);
      return (head & 0x7F) | tail << 7;
    }
    const std::uint64_t tail = take_number(tails_);
    require_sound(tail >> 33 == 0, "a counter overflows");
    return (head & 0x7F) | tail << 7;
  }

 private:
  const char* head_ = nullptr;
  std::string_view tails_;
};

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

class Reader {
 public:
  Reader(std::string_view bytes, std::uint64_t document) : bytes_(bytes) {
    read_replicas(document);
    const std::uint64_t runs = take_number(bytes_);
    tombstone_count_ = take_number(bytes_);
    if (std::max(runs, tombstone_count_) > max_runs) throw_too_many_runs();
    tags_ = take_bytes(bytes_, runs);
    open_columns();
  }

  Structure read() {
    structure_.runs.reserve(tags_.size());
    for (const char tag : tags_) read_run({static_cast<unsigned char>(tag)});
    read_tombstones();
    std::vector<char> mentioned(structure_.replicas.size());
    for_each_mention(structure_.runs, structure_.tombstones,
                     [&](Key key) { mentioned[replica_index(key)] = 1; });
    require_sound(std::ranges::count(mentioned, 0) == 0, "it lists a replica that it never uses");
    return std::move(structure_);
  }

  [[noreturn]] static void throw_too_many_runs() {
    throw Error(Error::Code::too_large,
                "the state passes the limit of 16,777,216 runs or tombstone ranges; start a new "
                "state from its text");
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

  void read_run(Tag tag) {
    auto& runs = structure_.runs;
    const Run previous = runs.empty() ? Run{} : runs.back();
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
    runs.push_back(run);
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

Columns write_columns(const Structure& structure, std::uint64_t document) {
  if (structure.replicas.empty()) return {};
  if (std::max(structure.runs.size(), structure.tombstones.size()) > max_runs) {
    Reader::throw_too_many_runs();
  }
  return Writer(structure).finish(document);
}

Structure read_columns(std::string_view bytes, std::uint64_t document) {
  return bytes.empty() ? Structure{} : Reader(bytes, document).read();
}

std::string write_registers(const Registers& registers) {
  std::string bytes;
  for (const auto& [name, entry] : registers) {
    append_item(bytes, name);
    append_varint(bytes, entry.counter);
    append_item(bytes, entry.value);
  }
  return bytes;
}

Registers read_registers(std::string_view bytes) {
  Registers registers;
  while (!bytes.empty()) {
    const std::string_view name = take_bytes(bytes, take_number(bytes));
    const std::uint64_t counter = take_number(bytes);
    const std::string_view value = take_bytes(bytes, take_number(bytes));
    require_sound(counter > 0 && (registers.empty() || registers.rbegin()->first < name),
                  "its registers are out of order");
    registers.emplace_hint(registers.end(), name, Register{counter, std::string(value)});
  }
  return registers;
}

}  // namespace fugue
