#pragma once

// A merge's text, which must be the same through states and through texts, with the sides either
// way.

#include <algorithm>

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "text/tokens.hpp"

namespace fugue::test {

inline MergedText agreed(std::string_view base, std::string_view ours, std::string_view theirs) {
  CAPTURE(base, ours, theirs);
  MergedText merge = merged_states(base, ours, theirs);
  CHECK(merged_states(base, theirs, ours).bytes == merge.bytes);
  // Where nothing asks for an order of new lines, a state keeps its own.
  const std::string texts = merge_text(base, ours, theirs, 7).bytes;
  if (merge.overlaps.empty())
    CHECK(std::ranges::is_permutation(split_lines(texts), split_lines(merge.bytes)));
  CHECK(merge_text(base, theirs, ours).overlaps.size() == merge.overlaps.size());
  return merge;
}

inline std::string clean(std::string_view base, std::string_view ours, std::string_view theirs) {
  const MergedText merge = agreed(base, ours, theirs);
  CHECK(merge.overlaps.empty());
  return merge.bytes;
}

inline std::string disputed(std::string_view base, std::string_view ours, std::string_view theirs) {
  const MergedText merge = agreed(base, ours, theirs);
  CHECK(!merge.overlaps.empty());
  return merge.bytes;
}

}  // namespace fugue::test
