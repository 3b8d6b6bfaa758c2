#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace fugue {

struct Subset {
  std::vector<std::size_t> members;  // Ascending indexes.
  bool is_unique = false;            // It is known that no other has this sum.
};

// Some of the sizes that add up to `sum`, with the earliest that can be had. The search is bounded,
// so it may find nothing although there is an answer.
std::optional<Subset> subset_with_sum(std::span<const std::uint64_t> sizes, std::uint64_t sum);

}  // namespace fugue
