#include "merge/policy/policy.hpp"

#include <algorithm>
#include <deque>
#include <utility>

#include "diff/diff.hpp"
#include "format/parallel.hpp"
#include "merge/policy/front_matter.hpp"
#include "merge/policy/lines.hpp"
#include "merge/policy/list_order.hpp"
#include "merge/policy/listed.hpp"
#include "merge/policy/moves.hpp"
#include "merge/policy/overlap.hpp"
#include "merge/policy/tracing.hpp"
#include "text/outline.hpp"
#include "text/tokens.hpp"

namespace fugue::policy {
namespace {

// One part as two sides have it.
struct Pair {
  std::string_view base;
  std::array<std::string_view, 2> sides;
  std::string_view before{};
  std::string_view after{};
  std::string_view listed{};
};

bool is_open(std::string_view text) {
  return !text.empty() && !text.ends_with('\n');
}

// With no ancestor, the lines that both sides have are the base, and each side only added to it.
Changed without_ancestor(const Pair& pair, std::string& base) {
  const std::array lines{split_lines(pair.sides[0]), split_lines(pair.sides[1])};
  // The diff must not depend on who merges.
  const int first = pair.sides[0] < pair.sides[1] ? 0 : 1;
  const auto& own = lines.at(static_cast<std::size_t>(first));
  const auto& other = lines.at(static_cast<std::size_t>(1 - first));
  std::vector<Change> changes;
  const auto add = [&](Items added, int side) {
    if (!added.empty())
      changes.push_back({base.size(),
                         base.size(),
                         {added.front().data(), added.back().data() + added.back().size()},
                         side});
  };
  std::size_t copied = 0;
  for (const Hunk& hunk : diff_unrelated(own, other)) {
    for (; copied < hunk.old_begin; ++copied) base += own[copied];
    add(Items(own).subspan(hunk.old_begin, hunk.removed()), first);
    add(Items(other).subspan(hunk.new_begin, hunk.added()), 1 - first);
    copied = hunk.old_end;
  }
  for (; copied < own.size(); ++copied) base += own[copied];
  return {base, pair.before, pair.after, std::move(changes)};
}

Changed changes_in(const Pair& pair) {
  constexpr std::size_t parallel_bytes = 20'000;
  Changed changed{pair.base, pair.before, pair.after, {}};
  std::vector<Change> theirs;
  run_both(
      pair.base.size() >= parallel_bytes,
      [&] { changed.changes = changes_between(pair.base, pair.sides[0], 0); },
      [&] { theirs = changes_between(pair.base, pair.sides[1], 1); });
  std::ranges::move(theirs, std::back_inserter(changed.changes));
  changed.sort();
  return changed;
}

// Merges the front matter of a part that starts the file, and takes it off the part.
Decision take_front_matter(Pair& pair, const Rules& rules) {
  const auto block_of = [](std::string_view text) {
    return text.substr(0, front_matter_size(text));
  };
  const std::string_view base = block_of(pair.base);
  const std::string_view ours = block_of(pair.sides[0]);
  const std::string_view theirs = block_of(pair.sides[1]);
  std::optional<Decision> merged;
  if (base.empty() && (ours.empty() || theirs.empty()) && !pair.base.starts_with("---")) {
    merged = {std::string(ours).append(theirs)};
  } else {
    merged = merge_front_matter(base, ours, theirs, rules);
  }
  if (!merged) return {};
  pair.base.remove_prefix(base.size());
  pair.sides[0].remove_prefix(ours.size());
  pair.sides[1].remove_prefix(theirs.size());
  return std::move(*merged);
}

void drop_final_line_break(Decision& decision) {
  const auto drop = [](std::string& text) {
    if (text.ends_with('\n')) text.pop_back();
  };
  if (!decision.findings.empty() && decision.findings.back().end == decision.text.size()) {
    Finding& last = decision.findings.back();
    // The line before an overlap keeps its end.
    if (last.begin == last.end) return;
    std::ranges::for_each(last.sides, drop);
    drop(last.together);
    if (decision.text.ends_with('\n')) --last.end;
  }
  drop(decision.text);
}

std::vector<Decision> merge_pairs(std::vector<Pair> pairs, const Rules& rules) {
  if (pairs.size() == 1) {
    const std::string_view base = pairs[0].base;
    const auto& sides = pairs[0].sides;
    if (sides[1] == base || sides[1] == sides[0]) return {{std::string(sides[0])}};
    if (sides[0] == base) return {{std::string(sides[1])}};
  }
  std::deque<std::string> texts;
  std::vector<Decision> decisions(pairs.size());
  std::vector<bool> stays_open;
  std::vector<Changed> parts;
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    Pair& pair = pairs[at];
    // Whether a text ends in a line break is no edit of its last line, and is merged by itself.
    stays_open.push_back(is_open(pair.sides[is_open(pair.sides[0]) == is_open(pair.base) ? 1 : 0]));
    for (std::string_view* text : {&pair.base, pair.sides.data(), &pair.sides[1]}) {
      if (is_open(*text)) *text = texts.emplace_back(std::string(*text) + "\n");
    }
    if (rules.kind->is_prose && pair.before.empty()) decisions[at] = take_front_matter(pair, rules);
    parts.push_back(pair.base.empty() ? without_ancestor(pair, texts.emplace_back())
                                      : changes_in(pair));
    parts.back().listed = pair.listed;
  }
  follow_moves(parts, rules);
  for (std::size_t at = 0; at < pairs.size(); ++at) {
    decisions[at].add(merge_lines(std::move(parts[at]), rules));
    if (stays_open[at]) drop_final_line_break(decisions[at]);
  }
  return decisions;
}

// What has become of some whole lines of one text in another.
std::string_view lines_after_edits(std::string_view old, const Finding& lines,
                                   std::string_view now) {
  std::size_t begin = lines.begin;
  std::size_t end = lines.end;
  for (const Hunk& hunk : diff_whole_lines(old, now)) {
    if (hunk.old_begin >= lines.end) break;
    if (hunk.old_begin < lines.begin || hunk.old_end <= lines.begin)
      begin = hunk.old_end <= lines.begin ? hunk.new_end + (lines.begin - hunk.old_end)
                                          : hunk.new_begin;
    end = hunk.new_end + (lines.end - std::min(lines.end, hunk.old_end));
  }
  return now.substr(begin, end - begin);
}

// The writer of a further version has not seen what was found so far, so its edits of those lines
// settle nothing. The lines as they now read become one more version.
void keep_findings(Decision& merged, const Decision& earlier) {
  for (Finding finding : earlier.findings) {
    std::string shown(earlier.shown(finding));
    std::size_t near = std::min(finding.begin, merged.text.size());
    if (finding.outcome == Outcome::overlap && !finding.hides && !shown.empty() &&
        find_lines(merged.text, shown, 0) == std::string_view::npos) {
      const std::string_view now = lines_after_edits(earlier.text, finding, merged.text);
      if (!has_content(now)) continue;
      near = static_cast<std::size_t>(now.data() - merged.text.data());
      shown = finding.together = finding.sides.emplace_back(now);
    }
    reopen(merged, std::move(finding), shown, {0, near, merged.text.size()});
  }
  merged.is_reordered |= earlier.is_reordered;
}

// Takes in one version after another.
std::vector<Decision> merge_as_text(const Region& region, const Rules& rules) {
  std::vector<Decision> decisions;
  const std::size_t writers = region[0].versions.size();
  for (std::size_t next = 1; next < writers; ++next) {
    const auto listed_in = [&](const Part& part) -> std::string_view {
      return next + 1 == writers ? part.listed : part.versions[next].listed;
    };
    std::vector<Pair> pairs;
    for (std::size_t at = 0; at < region.size(); ++at) {
      const Part& part = region[at];
      pairs.push_back(
          {part.versions[next].base,
           {next == 1 ? part.versions[0].text : decisions[at].text, part.versions[next].text},
           part.before,
           part.after,
           listed_in(part)});
    }
    std::vector<Decision> merged = merge_pairs(std::move(pairs), rules);
    for (std::size_t at = 0; at < decisions.size(); ++at) keep_findings(merged[at], decisions[at]);
    decisions = std::move(merged);
    // Of three writers, a side is a mixture anyway.
    for (std::size_t at = 0; at < decisions.size(); ++at)
      follow_list_order(decisions[at], listed_in(region[at]), rules, writers == 2);
  }
  hold_against_list(decisions, region, rules);
  return decisions;
}

// Whether a version is just what the writer of another started from.
bool is_superseded(const std::vector<Version>& versions, std::size_t old, std::size_t by) {
  const Version& own = versions[old];
  const Version& other = versions[by];
  if (!own.is_known_to(by, 0, own.text.size())) return false;
  std::vector<std::pair<std::uint64_t, std::uint64_t>> held;
  std::size_t begin = 0;
  for (const Source& source : own.sources) {
    if (source.is_fresh && versions.size() == 2) return false;
    held.emplace_back(source.origin, source.origin + source.end - std::exchange(begin, source.end));
  }
  std::ranges::sort(held);
  return std::ranges::all_of(other.sources, [&](const Source& source) {
    const auto range =
        std::ranges::upper_bound(held, source.origin, {}, [](const auto& it) { return it.second; });
    return (source.knowers >> old & 1) == 0 ||
           (range != held.end() && range->first <= source.origin);
  });
}

std::optional<Decision> merge_by_structure(const std::vector<Version>& versions,
                                           const Rules& rules) {
  for (std::size_t last = 0; last < versions.size(); ++last) {
    bool has_all = true;
    for (std::size_t at = 0; at < versions.size() && has_all; ++at)
      has_all = versions[at].text == versions[last].text ||
                (rules.kind->match == nullptr && is_superseded(versions, at, last));
    if (has_all) return Decision{versions[last].text};
  }
  return rules.kind->merge(versions, rules);
}

}  // namespace

std::vector<Decision> decide(Region region, const Rules& rules) {
  if (region[0].versions.size() > most_writers) {
    std::vector<Decision> decisions;
    for (Part& part : region) {
      std::vector<std::string> sides;
      for (Version& version : part.versions) sides.push_back(std::move(version.text));
      decisions.push_back(
          overlap_of(part.versions.back().base, std::move(sides), rules.kind->shows_one));
    }
    return decisions;
  }
  const Kind& kind = *rules.kind;
  const std::vector<Version>& versions = region[0].versions;
  const bool is_whole = region.size() == 1 && region[0].before.empty() && region[0].after.empty();
  const bool is_traced = std::ranges::all_of(
      versions, [](const Version& it) { return it.text.empty() || !it.sources.empty(); });
  if (kind.merge != nullptr && is_whole && is_traced) {
    if (std::optional<Decision> decision = merge_by_structure(versions, rules))
      return {std::move(*decision)};
  }
  if (kind.is_prose) return merge_as_text(region, rules);

  const auto is_new = [](const Version& it) { return it.base.empty() && !it.text.empty(); };
  if (is_whole && std::ranges::all_of(versions, is_new)) return {whole_overlap(versions)};
  std::vector<Decision> decisions =
      merge_as_text(region, {kind.merge == nullptr ? &kind : kind_named("code"), rules.is_strict});
  // Versions that parse must give a text that does.
  const auto parses = [&](const std::string& text) { return kind.match(text, text).has_value(); };
  if (is_whole && kind.match != nullptr && !parses(decisions[0].text) &&
      std::ranges::all_of(versions, parses, &Version::text))
    return {whole_overlap(versions)};
  return decisions;
}

Decision decide(std::string_view base, std::string_view ours, std::string_view theirs,
                const Rules& rules) {
  if (theirs == base || theirs == ours) return {std::string(ours)};
  if (ours == base) return {std::string(theirs)};
  if (rules.kind->is_prose) return std::move(merge_pairs({{base, {ours, theirs}}}, rules)[0]);
  Part part{{{std::string(ours)}, {std::string(theirs), std::string(base)}}};
  for (std::size_t side = 0; side < 2 && rules.kind->merge != nullptr; ++side)
    part.versions[side].sources = trace(base, part.versions[side].text, side, *rules.kind);
  Region region;
  region.push_back(std::move(part));
  return std::move(decide(std::move(region), rules)[0]);
}

}  // namespace fugue::policy
