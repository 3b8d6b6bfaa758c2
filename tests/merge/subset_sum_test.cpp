#include "merge/regions/subset_sum.hpp"

#include <algorithm>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"

namespace fugue::test {
namespace {

TEST_CASE("a subset with a sum is the earliest of all that have it, and knows if it is alone") {
  for (const std::uint64_t seed : seeds(300)) {
    CAPTURE(seed);
    Random random(seed);
    std::vector<std::uint64_t> sizes(random.below(8));
    for (std::uint64_t& size : sizes) size = 1 + random.below(12);
    const std::uint64_t sum = 1 + random.below(30);

    std::vector<std::vector<std::size_t>> answers;
    for (unsigned bits = 0; bits < 1U << sizes.size(); ++bits) {
      std::vector<std::size_t> members;
      std::uint64_t total = 0;
      for (std::size_t at = 0; at < sizes.size(); ++at) {
        if ((bits >> at & 1U) != 0) total += sizes[members.emplace_back(at)];
      }
      if (total == sum) answers.push_back(members);
    }
    const std::optional<Subset> found = subset_with_sum(sizes, sum);
    REQUIRE(found.has_value() == !answers.empty());
    if (!found) continue;
    REQUIRE(found->members == std::ranges::min(answers));
    REQUIRE(found->is_unique == (answers.size() == 1));
  }
}

TEST_CASE("a search for a subset among very many sizes ends") {
  CHECK_FALSE(subset_with_sum(std::vector<std::uint64_t>(200, 2), 201).has_value());
}

}  // namespace
}  // namespace fugue::test
