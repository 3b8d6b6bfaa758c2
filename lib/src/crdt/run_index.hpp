#pragma once

#include <cstdint>
#include <vector>

#include "crdt/structure.hpp"

namespace fugue {

// Finds the run that holds a key, in constant time where runs are of like length and in
// logarithmic time at worst. The structure must outlive it.
class RunIndex {
 public:
  static constexpr std::uint32_t missing = 0xFFFFFFFF;

  explicit RunIndex(const Structure& structure);

  std::uint32_t find(Key key) const {
    const std::uint32_t replica = replica_index(key);
    const std::uint64_t place = starts_[replica] + counter_of(key);
    if (place >= starts_[replica + 1]) return missing;
    const auto bucket = static_cast<std::size_t>(place >> shift_);
    std::uint32_t low = buckets_[bucket];
    for (std::uint32_t high = buckets_[bucket + 1]; low < high;) {
      const std::uint32_t middle = (low + high) / 2;
      const bool before = runs_[middle].end() <= key;
      low = before ? middle + 1 : low;
      high = before ? high : middle;
    }
    return runs_[low].key <= key ? low : missing;
  }

 private:
  const std::vector<Run>& runs_;
  // The replicas' counters, laid end to end, make one line of places.
  std::vector<std::uint64_t> starts_;
  // For each stretch of 2^shift places, the first run that does not end before it.
  std::vector<std::uint32_t> buckets_;
  unsigned shift_ = 0;
};

}  // namespace fugue
