#include "merge/policy/listed.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>

#include "merge/policy/overlap.hpp"
#include "text/outline.hpp"
#include "text/tokens.hpp"

namespace fugue::policy {
namespace {

using LineViews = std::vector<std::string_view>;

// The lines of a part's list that a writer has too, and its decision does not. In the list, such a
// line may follow the rest of another.
LineViews missing_lines(const Part& part, const Decision& decision) {
  const LineViews standing = split_lines(decision.text);
  const std::unordered_set<std::string_view> stands(standing.begin(), standing.end());
  LineViews listed = split_lines(part.listed);
  std::erase_if(listed, [&](std::string_view line) { return stands.contains(line); });
  if (listed.empty()) return {};
  // Read backwards, a line comes just before those that end with it.
  const auto precedes = [](std::string_view a, std::string_view b) {
    return std::lexicographical_compare(a.rbegin(), a.rend(), b.rbegin(), b.rend());
  };
  std::ranges::sort(listed, precedes);
  std::map<const char*, std::string_view> found;  // The longest for each line of the list.
  for (const Version& version : part.versions) {
    for (const std::string_view line : split_lines(version.text)) {
      const auto whole = std::ranges::lower_bound(listed, line, precedes);
      if (whole == listed.end() || !whole->ends_with(line) || !has_content(line)) continue;
      std::string_view& longest = found[whole->data()];
      if (line.size() > longest.size()) longest = line;
    }
  }
  LineViews missing;
  for (const auto& entry : found) {
    if (!stands.contains(entry.second)) missing.push_back(entry.second);
  }
  return missing;
}

// Whether a writer's edits may have followed the line to where it is. Of three writers, it is a
// guess whose sights are whose, so only a move that was recorded counts.
bool may_have_moved(std::string_view line, const Part& part) {
  return part.versions.size() == 2 || std::ranges::count(part.arrivals, line) > 0;
}

// Whether a writer has more copies of a line than it started from, so that it has not just moved
// it.
bool is_added(std::string_view line, const Region& region) {
  const auto copies_in = [&](std::string_view text) {
    return std::ranges::count(split_lines(text), line);
  };
  for (std::size_t writer = 0; writer < region[0].versions.size(); ++writer) {
    std::ptrdiff_t more = 0;
    for (const Part& part : region)
      more += copies_in(part.versions[writer].text) -
              copies_in(part.versions[std::max<std::size_t>(writer, 1)].base);
    if (more > 0) return true;
  }
  return false;
}

std::unordered_set<std::string> words_in(const std::vector<Decision>& decisions) {
  std::unordered_set<std::string> words;
  const auto add = [&](std::string_view text) {
    for (const std::string_view word : content_words(text)) words.emplace(word);
  };
  for (const Decision& decision : decisions) {
    add(decision.text);
    for (const Finding& finding : decision.findings) {
      if (finding.hides) std::ranges::for_each(finding.sides, add);
    }
  }
  return words;
}

}  // namespace

void hold_against_list(std::vector<Decision>& decisions, const Region& region, const Rules& rules) {
  std::unordered_set<std::string> words;
  for (std::size_t at = 0; at < decisions.size(); ++at) {
    Decision& decision = decisions[at];
    const std::string_view listed = region[at].listed;
    if (listed.empty() || decision.text == listed) continue;
    std::string lost;
    for (const std::string_view line : missing_lines(region[at], decision)) {
      if (words.empty()) words = words_in(decisions);
      const auto is_kept = [&](std::string_view word) { return words.contains(std::string(word)); };
      const auto own = content_words(line);
      const auto kept = static_cast<std::size_t>(std::ranges::count_if(own, is_kept));
      // Of a moved line, another writer's edit may have left little. A new line's few words may
      // stand elsewhere by chance.
      if (kept == 0 || (kept < own.size() && !may_have_moved(line, region[at])) ||
          (2 * kept < own.size() && is_added(line, region)))
        lost += line;
    }
    if (lost.empty()) continue;
    if (!starts_line(decision.text, decision.text.size())) decision.text += '\n';
    decision.add(overlap_of({}, {std::move(lost), {}}, rules.kind->shows_one));
  }
}

}  // namespace fugue::policy
