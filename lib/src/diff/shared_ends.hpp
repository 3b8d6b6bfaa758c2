#pragma once

#include <cstddef>
#include <string_view>

namespace fugue {

// How many bytes two texts share at their start, and how many of the rest at their end.
struct SharedEnds {
  std::size_t head = 0;
  std::size_t tail = 0;

  std::size_t size() const { return head + tail; }
};

SharedEnds shared_ends(std::string_view a, std::string_view b);

}  // namespace fugue
