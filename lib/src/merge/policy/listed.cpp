#include "merge/policy/listed.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <unordered_set>

#include "merge/policy/overlap.hpp"
#include "text/outline.hpp"
#include "text/tokens.hpp"

namespace fugue::policy {
namespace {

using LineViews = std::vector<std::string_view>;

// Whether two texts have the same lines under the same parents, and blank lines at the same places.
bool differ_in_order_only(std::string_view a, std::string_view b, const Rules& rules) {
  const auto lines_of = [&](std::string_view text) {
    const std::vector<OutlineLine> outline = outline_of(text, rules.kind->is_prose);
    std::vector<std::tuple<std::string_view, std::string_view, std::size_t>> lines;
    lines.reserve(outline.size());
    for (const OutlineLine& line : outline) {
      const bool is_child = !line.shape.is_blank && line.parent != OutlineLine::no_parent;
      lines.emplace_back(line.text, is_child ? outline[line.parent].text : "",
                         line.shape.is_blank ? lines.size() : 0);
    }
    std::ranges::sort(lines);
    return lines;
  };
  return a.size() == b.size() && a != b && lines_of(a) == lines_of(b);
}

// Has a decision with one overlap show its lines in the list's order, which the overlap then spans.
void show_as_listed(Decision& decision, std::string_view listed) {
  const std::string_view text = decision.text;
  Finding& overlap = decision.findings[0];
  const auto first =
      static_cast<std::size_t>(std::ranges::mismatch(text, listed).in1 - text.begin());
  const auto last = static_cast<std::size_t>(
      std::mismatch(text.rbegin(), text.rend(), listed.rbegin()).first.base() - text.begin());
  const std::size_t begin = std::min(overlap.begin, line_start(text, first));
  const std::size_t end = std::max(overlap.end, line_end(text, last));
  for (std::string& side : overlap.sides)
    side.insert(0, text.substr(begin, overlap.begin - begin))
        .append(text.substr(overlap.end, end - overlap.end));
  overlap.base.clear();
  overlap.together = listed.substr(begin, end - begin);
  overlap.begin = begin;
  overlap.end = end;
  decision.text = listed;
}

// The lines of a part's list that a writer has too, and its decision does not.
LineViews missing_lines(const Part& part, const Decision& decision) {
  const LineViews standing = split_lines(decision.text);
  std::unordered_set<std::string_view> others(standing.begin(), standing.end());
  LineViews missing = split_lines(part.listed);
  std::erase_if(missing, [&](std::string_view line) { return others.contains(line); });
  others.clear();
  for (const Version& version : missing.empty() ? std::span<const Version>() : part.versions) {
    for (const std::string_view line : split_lines(version.text)) others.insert(line);
  }
  std::erase_if(
      missing, [&](std::string_view line) { return !others.contains(line) || !has_content(line); });
  return missing;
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

// Whether a word is new to one of several writers. Sights name no writer, so it may only seem that
// another has seen it and taken it out.
bool is_new_to_a_third(std::string_view word, const Region& region) {
  for (std::size_t writer = 1; writer < region[0].versions.size() && region[0].versions.size() > 2;
       ++writer) {
    const auto has_it = [&](const Part& part) {
      return part.versions[writer].base.find(word) != std::string::npos;
    };
    if (std::ranges::none_of(region, has_it)) return true;
  }
  return false;
}

// Whether some line has just these words, so that nothing has taken the place of others.
bool stand_alone(const LineViews& words, const std::vector<Decision>& decisions) {
  return std::ranges::any_of(decisions, [&](const Decision& decision) {
    return std::ranges::any_of(split_lines(decision.text), [&](std::string_view line) {
      return std::ranges::equal(content_words(line), words);
    });
  });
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
    if (!decision.is_reordered && decision.findings.empty() &&
        differ_in_order_only(decision.text, listed, rules))
      decision.text = listed;
    // A save writes reordered lines anew, and two devices that order them apart would double them.
    // Of three writers, a side is a mixture anyway.
    if (region[at].versions.size() > 2 && !decision.is_reordered && decision.findings.size() == 1 &&
        decision.has_overlap() && !decision.findings[0].hides &&
        differ_in_order_only(decision.text, listed, rules))
      show_as_listed(decision, listed);
    if (listed.empty() || decision.text == listed) continue;
    std::string lost;
    for (const std::string_view line : missing_lines(region[at], decision)) {
      if (words.empty()) words = words_in(decisions);
      const auto is_kept = [&](std::string_view word) { return words.contains(std::string(word)); };
      const auto own = content_words(line);
      LineViews kept;
      std::ranges::copy_if(own, std::back_inserter(kept), is_kept);
      const auto is_in_doubt = [&](std::string_view word) {
        return !is_kept(word) && is_new_to_a_third(word, region);
      };
      // Of a moved line, another writer's edit may have left little. A new line's few words may
      // stand elsewhere by chance.
      if (kept.empty() || (2 * kept.size() < own.size() && is_added(line, region)) ||
          (std::ranges::any_of(own, is_in_doubt) && stand_alone(kept, decisions)))
        lost += line;
    }
    if (lost.empty()) continue;
    if (!starts_line(decision.text, decision.text.size())) decision.text += '\n';
    decision.add(overlap_of({}, {std::move(lost), {}}, rules.kind->shows_one));
  }
}

}  // namespace fugue::policy
