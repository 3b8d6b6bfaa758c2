#include "diff/shared_ends.hpp"

#include <algorithm>
#include <cstring>

namespace fugue {
namespace {

// The greatest size up to `most` that `goes_on` reaches, in long steps first.
template <class Test>
std::size_t reach(std::size_t most, Test goes_on) {
  std::size_t size = 0;
  while (size + 256 <= most && goes_on(size, 256)) size += 256;
  while (size + 8 <= most && goes_on(size, 8)) size += 8;
  while (size < most && goes_on(size, 1)) ++size;
  return size;
}

}  // namespace

SharedEnds shared_ends(std::string_view a, std::string_view b) {
  const std::size_t most = std::min(a.size(), b.size());
  const std::size_t head = reach(most, [&](std::size_t done, std::size_t step) {
    return std::memcmp(&a[done], &b[done], step) == 0;
  });
  return {head, reach(most - head, [&](std::size_t done, std::size_t step) {
            return std::memcmp(&a[a.size() - done - step], &b[b.size() - done - step], step) == 0;
          })};
}

}  // namespace fugue
