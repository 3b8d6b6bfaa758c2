#pragma once

// Tells which new file a vanished one has become. A missed rename costs a file too many, and a
// wrong one sends other people's edits to the wrong note, so each needs evidence.

#include <cstdint>
#include <optional>

#include <vector>

#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// For each document whose file is gone, the new file that it became.
using Renames = std::vector<std::optional<std::size_t>>;
Renames match_renames(Ledger& ledger, TreeView& tree, const std::vector<std::uint64_t>& gone,
                      const std::vector<LocalFile>& fresh);

}  // namespace fugue
