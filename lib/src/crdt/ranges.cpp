#include "crdt/ranges.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace fugue {
namespace {

// A radix sort over only those bytes in which the keys differ, which are few.
void sort_by_begin(Ranges& ranges) {
  if (ranges.size() < 128) {
    std::ranges::sort(ranges, {}, &Range::begin);
    return;
  }
  Key differing = 0;
  for (const Range& range : ranges) differing |= range.begin ^ ranges.front().begin;
  Ranges spare(ranges.size());
  for (unsigned shift = 0; shift < 64; shift += 8) {
    if ((differing >> shift & 0xFF) == 0) continue;
    std::array<std::uint32_t, 256> starts{};
    for (const Range& range : ranges) ++starts[range.begin >> shift & 0xFF];
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), 0U);
    for (const Range& range : ranges) spare[starts[range.begin >> shift & 0xFF]++] = range;
    std::swap(ranges, spare);
  }
}

}  // namespace

Ranges normalized(Ranges ranges) {
  sort_by_begin(ranges);
  Ranges set;
  set.reserve(ranges.size());
  for (const Range& range : ranges) append(set, range);
  return set;
}

Ranges unite(const Ranges& a, const Ranges& b) {
  Ranges set;
  set.reserve(std::max(a.size(), b.size()) + std::min(a.size(), b.size()) / 8);
  auto next = b.begin();
  for (const Range& range : a) {
    while (next != b.end() && next->begin < range.begin) append(set, *next++);
    append(set, range);
  }
  while (next != b.end()) append(set, *next++);
  return set;
}

Ranges subtract(const Ranges& a, const Ranges& b) {
  Ranges set;
  set.reserve(std::max(a.size(), b.size()) + 1);
  auto hole = b.begin();
  for (Range range : a) {
    for (; hole != b.end() && hole->begin < range.end; ++hole) {
      if (hole->begin > range.begin) set.push_back({range.begin, hole->begin});
      range.begin = std::max(range.begin, hole->end);
      if (hole->end >= range.end) break;
    }
    if (range.begin < range.end) set.push_back(range);
  }
  return set;
}

std::uint64_t count_keys(const Ranges& set) {
  std::uint64_t count = 0;
  for (const Range& range : set) count += range.size();
  return count;
}

Membership membership(const Ranges& set, Key key) {
  const auto range = std::ranges::upper_bound(set, key, {}, &Range::end);
  if (range == set.end()) return {};
  return range->begin <= key ? Membership{true, range->end} : Membership{false, range->begin};
}

}  // namespace fugue
