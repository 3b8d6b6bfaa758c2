#pragma once

// Merges two states that git holds to descend from a third.

#include <optional>

#include "merge/merge.hpp"

namespace fugue {

// `base` is empty where there is none. In a revert or a cherry-pick the states do not descend from
// it, and their texts are merged instead.
Merged merge_from_base(const std::optional<Decoded>& base, const Decoded& ours,
                       const Decoded& theirs);

}  // namespace fugue
