#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "sync/local_edits.hpp"

namespace fugue {

// Whether two files have at least half of their words, in pairs, in common.
bool is_similar(std::string_view a, std::string_view b);

// For each document whose file is gone, the new file that it became: one with the same bytes,
// else the most similar.
std::vector<std::optional<std::size_t>> match_renames(Device& device,
                                                      const std::vector<std::uint64_t>& gone,
                                                      const std::vector<LocalFile>& fresh);

}  // namespace fugue
