#pragma once

// Merging from a base that holds conflict markers. Where two branches have merged each other, git
// first merges their common ancestors, and hands that on as the base, conflicts and all. Taken as
// text, such a base has each side delete the version that the other kept.

#include <cstddef>

#include "merge/merge.hpp"

namespace fugue {

// As merge_texts. Where the base has a conflict that both sides have settled, the result must be
// the same from either of its versions; otherwise those lines are an overlap.
TextMerge merge_over_conflicts(const Text& base, const Text& ours, const Text& theirs,
                               const policy::Rules& rules, Markers markers);

}  // namespace fugue
