#pragma once

// A text that may have open overlaps, wherever its state is kept.

#include <functional>
#include <string>
#include <vector>

#include "command.hpp"
#include "format/codec.hpp"
#include "fugue/sync.hpp"

namespace fugue::cli {

struct Unsettled {
  std::string name;    // As messages call it.
  std::string folder;  // Where a file for the editor may stand for a moment.
  Decoded decoded;
  // Joins a delta to the state as that is by then, and rewrites its text file.
  std::function<void(const State& delta)> store;
  std::vector<OverlapDetails> details{};  // For each open overlap.
  std::vector<Overlap> side_by_side{};    // As in FileWithOverlaps.
};

// A state in a file, with the edits in `text_path` recorded where one is named. Nothing is written
// before `store`.
Unsettled unsettled_state(Context& context, const std::string& path, const std::string& text_path);

// Whether a path is to be taken for a synced folder or a file in one, rather than for a state.
bool names_synced(Context& context, const std::string& path);

// The synced files at or below a path that have open overlaps.
std::vector<Unsettled> unsettled_synced(Context& context, const std::string& path, bool only_looks);

}  // namespace fugue::cli
