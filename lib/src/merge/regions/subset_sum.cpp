#include "merge/regions/subset_sum.hpp"

#include <numeric>

namespace fugue {

std::optional<Subset> subset_with_sum(std::span<const std::uint64_t> sizes, std::uint64_t sum) {
  constexpr std::size_t most_steps = 4096;
  std::vector<std::uint64_t> rest(sizes.size() + 1);  // The sum of the sizes from each one on.
  std::partial_sum(sizes.rbegin(), sizes.rend(), rest.rbegin() + 1);
  std::optional<Subset> found;
  std::vector<std::size_t> taken;
  for (std::size_t next = 0, steps = 0; steps < most_steps; ++steps, ++next) {
    if (sum > 0 && sum <= rest[next]) {
      if (sizes[next] > sum) continue;
      sum -= sizes[taken.emplace_back(next)];
      continue;
    }
    if (sum == 0 && found) break;
    if (sum == 0) found = Subset{taken};
    if (taken.empty()) {
      if (found) found->is_unique = true;
      break;
    }
    next = taken.back();
    taken.pop_back();
    sum += sizes[next];
  }
  return found;
}

}  // namespace fugue
