#include "crdt/run_index.hpp"

#include <numeric>

namespace fugue {

RunIndex::RunIndex(const Structure& structure)
    : runs_(structure.runs), starts_(structure.replicas.size() + 1) {
  for (const Run& run : runs_) starts_[replica_index(run.key) + 1] = counter_of(run.end());
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  while (starts_.back() >> shift_ > 2 * runs_.size()) ++shift_;

  buckets_.resize(static_cast<std::size_t>(starts_.back() >> shift_) + 2);
  for (const Run& run : runs_) {
    const std::uint64_t last = starts_[replica_index(run.key)] + counter_of(run.end() - 1);
    ++buckets_[static_cast<std::size_t>(last >> shift_) + 1];
  }
  std::partial_sum(buckets_.begin(), buckets_.end(), buckets_.begin());
}

}  // namespace fugue
