#pragma once

// A side that has a line again after its deletion looks like one that never saw the deletion, so
// the base is found too early, and the merge would delete the line once more.

#include "sync/plan/ancestry.hpp"
#include "sync/plan/past_texts.hpp"

namespace fugue {

struct MergeSide {
  std::string_view text;
  const Ancestry::Versions& seen;
  Time saved = 0;
};

// The base, less the lines that one side may have added again. A copy holds each of the `losers`.
std::string without_readded_lines(const std::vector<PastText>& past, std::size_t base,
                                  const MergeSide& note, const MergeSide& copy,
                                  const Ancestry::Versions& losers);

}  // namespace fugue
