#pragma once

// A text that may have open overlaps: a state's, a synced file's, or one that git has marked.

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "command.hpp"
#include "format/codec.hpp"
#include "fugue/sync.hpp"
#include "merge/record/record.hpp"

namespace fugue::cli {

using Choices = std::map<std::size_t, Choice>;  // By the index of an overlap.

struct Unsettled {
  std::string name;    // As messages call it.
  std::string folder;  // Where a file for the editor may stand for a moment.
  std::string text;
  std::vector<OpenOverlap> overlaps;
  // Carries out choices, and gives how many overlaps are still open.
  std::function<std::size_t(const Choices&)> settle;
  std::vector<OverlapDetails> details{};  // For each open overlap.
  std::vector<Overlap> side_by_side{};    // As in FileWithOverlaps.
  // What to do where git has it as unmerged, and there is nothing to choose between.
  std::string advice{};
};

// A state in a file, with the edits in `text_path` recorded where one is named. Nothing is written
// before `store`.
Unsettled unsettled_state(Context& context, const std::string& path, const std::string& text_path);

// Whether a path is to be taken for a synced folder or a file in one, rather than for a state.
bool names_synced(Context& context, const std::string& path);

// The files at or below a path that have open overlaps, or conflicts at which git has stopped.
std::vector<Unsettled> unsettled_files(Context& context, const std::string& path, bool only_looks);

}  // namespace fugue::cli
