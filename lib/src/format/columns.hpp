#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "crdt/structure.hpp"

namespace fugue {

// A structure as columns of numbers, end to end. Empty for an empty structure.
struct Columns {
  std::string bytes;
  std::vector<std::size_t> ends;
};

Columns write_columns(const Structure& structure, std::uint64_t document);

// Refuses whatever is not in the canonical form of a Structure.
Structure read_columns(std::string_view bytes, std::uint64_t document);

}  // namespace fugue
