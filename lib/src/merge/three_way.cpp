// Merges of three texts, with no state.

#include "diff/diff.hpp"
#include "merge/merge.hpp"
#include "merge/policy/policy.hpp"
#include "merge/render/markers.hpp"

namespace fugue {
namespace {

// A kind that merges by its structure needs no base, and so gives none for an overlap.
void add_bases(policy::Decision& decision, std::string_view base) {
  const std::vector<Hunk> hunks = diff_whole_lines(base, decision.text);
  const auto in_base = [&](std::size_t offset, bool is_end) {
    Hunk last;
    for (const Hunk& hunk : hunks) {
      if (is_end ? hunk.new_begin >= offset : hunk.new_begin > offset) break;
      if (is_end ? offset <= hunk.new_end : offset < hunk.new_end)
        return is_end ? hunk.old_end : hunk.old_begin;
      last = hunk;
    }
    return last.old_end + (offset - last.new_end);
  };
  for (policy::Finding& finding : decision.findings) {
    const std::size_t begin = in_base(finding.begin, false);
    if (finding.base.empty())
      finding.base = base.substr(begin, std::max(in_base(finding.end, true), begin) - begin);
  }
}

}  // namespace

TextMerge merge_texts(const Text& base, const Text& ours, const Text& theirs,
                      const policy::Rules& rules, Markers markers) {
  policy::Decision decision = policy::decide(base.content, ours.content, theirs.content, rules);
  if (markers.style != MarkerStyle::merge && rules.kind->merge != nullptr && decision.has_overlap())
    add_bases(decision, base.content);
  TextMerge merge = decision.findings.empty() ? TextMerge{{std::move(decision.text), {}}, {}}
                                              : with_markers(decision, markers);
  merge.text.form = merge_forms(base.form, ours.form, theirs.form);
  return merge;
}

TextMerge merge_files(std::string_view base, std::string_view ours, std::string_view theirs,
                      const policy::Rules& rules, Markers markers) {
  const Text old = read_text(base);
  return merge_texts(old, read_text(ours, old.form), read_text(theirs, old.form), rules, markers);
}

}  // namespace fugue
