#pragma once

// The one way into a merge, for the commands, the git driver, sync and the library.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "format/codec.hpp"
#include "fugue/types.hpp"
#include "merge/policy/kind.hpp"
#include "text/form.hpp"

namespace fugue {

struct Merged {
  State state;
  Layout layout;
  std::vector<Overlap> overlaps;  // By line: all that are open, and those of edits without sights.
  std::size_t open = 0;
  std::vector<CloseMerge> close{};
  // The file's text, where the policy has been at work on it.
  std::optional<std::string> decided{};
};

// Joins one or more states, and finds the overlaps between any two. Of more than 16, neighbours
// count as one side, which keeps the work near linear.
Merged merge_states(std::vector<State> states);

Text text_of(const Merged& merged);

struct SavedMerge {
  Merged merged;
  std::string bytes;  // The merged state's file.
};
SavedMerge encode_merge(Merged merged);

// The same for two files, in about half the time. It gives nothing unless both are sound states of
// one document; decoding them then tells what is wrong.
std::optional<SavedMerge> merge_saved(std::string_view ours, std::string_view theirs);

// Takes in another document's text, with the lines that both have as their base.
void fold_unrelated(Merged& merged, const State& other);

// The overlaps of edits without sights between two sides, in the text of `merged`, which contains
// both. They are no part of the state, so only a merge finds them.
std::vector<Overlap> find_overlaps(const State& ours, const State& theirs, const State& merged,
                                   const Layout& layout);

// All overlaps in the join of two states that neither has by itself.
std::vector<Overlap> overlaps_between(const State& ours, const State& theirs);

// As git's merge.conflictStyle: the last two show the base as well.
enum class MarkerStyle { merge, diff3, zdiff3 };

struct Markers {
  Markers(std::size_t marker_size = 0, MarkerStyle marker_style = MarkerStyle::merge)
      : size(marker_size), style(marker_style) {}

  std::size_t size;  // 0 for none.
  MarkerStyle style;
};

struct TextMerge {
  Text text;
  std::vector<Overlap> overlaps;
  std::vector<CloseMerge> close{};
};

// The lines of each overlap stand between git's conflict markers, or with none one after the other.
// An empty base stands for the lines that both sides share.
TextMerge merge_texts(const Text& base, const Text& ours, const Text& theirs,
                      const policy::Rules& rules = {}, Markers markers = {});

// The same for files' bytes. Throws for binary data.
TextMerge merge_files(std::string_view base, std::string_view ours, std::string_view theirs,
                      const policy::Rules& rules = {}, Markers markers = {});

}  // namespace fugue
