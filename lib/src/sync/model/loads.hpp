#pragma once

// Where a pass runs out of memory, the next try leaves out its largest text.

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

namespace fugue {

// A text that a pass takes into memory, by whichever of these is known.
struct Load {
  std::size_t size = 0;
  std::string path{};
  std::uint64_t document = 0;
};

struct Loads {
  Load largest;
  std::vector<Load> left_out;

  bool admits(const Load& load) {
    const bool is_left_out = std::ranges::any_of(left_out, [&](const Load& it) {
      return (!it.path.empty() && it.path == load.path) ||
             (it.document != 0 && it.document == load.document);
    });
    if (!is_left_out && load.size > largest.size) largest = load;
    return !is_left_out;
  }
};

}  // namespace fugue
