#pragma once

// Tells which new file a vanished one has become. A missed rename costs a file too many, and a
// wrong one sends other people's edits to the wrong note, so each needs evidence.

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// Whether a file keeps at least half of an older one's words, in pairs.
bool continues(std::string_view older, std::string_view newer);

// For each document whose file is gone, the new file that it became.
using Renames = std::vector<std::optional<std::size_t>>;
Renames match_renames(Ledger& ledger, TreeView& tree, const std::vector<std::uint64_t>& gone,
                      const std::vector<LocalFile>& fresh);

}  // namespace fugue
