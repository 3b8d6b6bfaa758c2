#include "git/state_merge.hpp"

#include "git/conflicted_base.hpp"
#include "git/driver.hpp"
#include "merge/record/record.hpp"
#include "merge/record/rules.hpp"
#include "merge/render/markers.hpp"

namespace fugue {
namespace {

Merged with_text(const State& state, const Layout& layout, TextMerge merge) {
  Merged result = merge_states({join(state, record_text(state, layout, merge.text).delta)});
  result.overlaps = std::move(merge.overlaps);
  result.close = std::move(merge.close);
  return result;
}

}  // namespace

Merged merge_from_base(const std::optional<Decoded>& base, const Decoded& ours,
                       const Decoded& theirs) {
  const policy::Rules rules = rules_of(ours.state.registers);
  const auto merged_from = [&](const Text& old) {
    return merge_over_conflicts(old, text_of(ours.state, ours.layout),
                                text_of(theirs.state, theirs.layout), rules, {});
  };
  const auto merged_texts = [&] {
    require_text(base->state.identity);
    // Sides that settled one of the base's overlaps have each removed a version.
    return merged_from({with_markers(FileText(base->state, base->layout), usual_marker_size),
                        form_of(base->state.registers)});
  };
  // A join would do nothing here, or take too much.
  if (base && (!contains(ours.state, base->state) || !contains(theirs.state, base->state))) {
    return with_text(ours.state, ours.layout, merged_texts());
  }
  if (!base && ours.state.identity != theirs.state.identity)
    return with_text(ours.state, ours.layout, merged_from({}));
  Merged joined = merge_states({ours.state, theirs.state});
  const auto is_settled = [](const Decoded& side) {
    return open_overlaps(side.state, side.layout).empty();
  };
  if (!joined.overlaps.empty() && base && is_settled(*base) && is_settled(ours) &&
      is_settled(theirs)) {
    // A picked or reverted edit is recorded anew, maybe under another ID, so that the join has it
    // twice. The texts know that it is one edit.
    TextMerge merge = merged_texts();
    if (merge.overlaps.size() < joined.overlaps.size())
      return with_text(joined.state, joined.layout, std::move(merge));
  }
  return joined;
}

}  // namespace fugue
