#pragma once

#include <cstdint>
#include <vector>

namespace fugue {

// An ID in one word: the replica's index in its state's sorted table, then the counter.
// Keys of one state compare as their IDs do.
using Key = std::uint64_t;

// The root where a parent belongs, and the end of the list where a right origin does.
inline constexpr Key no_key = ~Key{0};

constexpr Key make_key(std::uint64_t replica_index, std::uint64_t counter) {
  return replica_index << 32 | counter;
}
constexpr std::uint32_t replica_index(Key key) {
  return static_cast<std::uint32_t>(key >> 32);
}
constexpr std::uint32_t counter_of(Key key) {
  return static_cast<std::uint32_t>(key);
}

// Consecutive keys of one replica, without `end`.
struct Range {
  Key begin = 0;
  Key end = 0;

  std::uint32_t size() const { return static_cast<std::uint32_t>(end - begin); }
  friend bool operator==(const Range&, const Range&) = default;
};

// A set of keys: ascending ranges that are not empty and do not touch.
using Ranges = std::vector<Range>;

// Adds a range that begins no earlier than the last one does.
inline void append(Ranges& set, Range range) {
  if (set.empty() || set.back().end < range.begin) {
    set.push_back(range);
  } else if (set.back().end < range.end) {
    set.back().end = range.end;
  }
}

// Makes a set of ranges in any order.
Ranges normalized(Ranges ranges);

Ranges unite(const Ranges& a, const Ranges& b);
Ranges subtract(const Ranges& a, const Ranges& b);
std::uint64_t count_keys(const Ranges& set);

// Whether a key is in a set, and the first later key for which the answer differs.
struct Membership {
  bool inside = false;
  Key until = no_key;
};
Membership membership(const Ranges& set, Key key);

}  // namespace fugue
