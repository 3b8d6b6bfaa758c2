#pragma once

#include <algorithm>
#include <cstdint>

#include "crdt/limits.hpp"
#include "fugue/error.hpp"

namespace fugue {

// What the writer and the reader of columns agree on; fst(5) gives the meanings.
namespace column_plan {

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

inline void require_few_enough(std::uint64_t runs, std::uint64_t tombstone_ranges) {
  if (std::max(runs, tombstone_ranges) <= max_runs) return;
  throw Error(Error::Code::too_large,
              "the state passes the limit of 16,777,216 runs or tombstone ranges; start a new "
              "state from its text");
}

}  // namespace column_plan

}  // namespace fugue
