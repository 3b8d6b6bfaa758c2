#include "merge/policy/list_order.hpp"

#include <algorithm>
#include <span>
#include <tuple>
#include <unordered_map>

#include "text/outline.hpp"
#include "text/tokens.hpp"

namespace fugue::policy {
namespace {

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

// Bytes at which two texts have the same lines in another order.
struct Shuffle {
  std::size_t begin = 0;
  std::size_t end = 0;
};

// The shortest that there are, ascending.
std::vector<Shuffle> shuffles_in(std::string_view a, std::string_view b) {
  const std::vector<std::string_view> own = split_lines(a);
  const std::vector<std::string_view> other = split_lines(b);
  std::vector<Shuffle> shuffles;
  std::unordered_map<std::string_view, std::ptrdiff_t> surplus;
  const auto count = [&](std::string_view line, std::ptrdiff_t step) {
    if ((surplus[line] += step) == 0) surplus.erase(line);
  };
  for (std::size_t at = 0, offset = 0; at < own.size(); offset += own[at++].size()) {
    if (surplus.empty() && own[at] == other[at]) continue;
    if (surplus.empty()) shuffles.push_back({offset, offset});
    shuffles.back().end += own[at].size();
    count(own[at], 1);
    count(other[at], -1);
  }
  return shuffles;
}

// One finding for a shuffle, from all that meet it.
Finding spanning(std::span<const Finding> findings, Shuffle shuffle, std::string_view text) {
  Finding whole = *std::ranges::max_element(findings, {}, &Finding::outcome);
  const std::size_t begin = std::min(shuffle.begin, findings.front().begin);
  const std::size_t end = std::max(shuffle.end, findings.back().end);
  if (whole.begin != begin || whole.end != end) whole.base.clear();
  whole.sides.clear();
  for (const Finding& finding : findings) {
    whole.has_alternatives |= finding.outcome == Outcome::overlap && finding.has_alternatives;
    for (const std::string& side : finding.sides)
      whole.sides.push_back(std::string(text.substr(begin, finding.begin - begin))
                                .append(side)
                                .append(text.substr(finding.end, end - finding.end)));
  }
  whole.begin = begin;
  whole.end = end;
  return whole;
}

}  // namespace

void follow_list_order(Decision& decision, std::string_view listed, const Rules& rules,
                       bool keeps_versions_whole) {
  if (decision.is_reordered || !differ_in_order_only(decision.text, listed, rules)) return;
  std::vector<Finding>& findings = decision.findings;
  const auto stays = [&](const Finding& it) {
    return it.hides ||
           (keeps_versions_whole && it.outcome == Outcome::overlap && it.has_alternatives);
  };
  for (const Shuffle shuffle : shuffles_in(decision.text, listed)) {
    const auto first = std::ranges::upper_bound(findings, shuffle.begin, {}, &Finding::end);
    const auto last =
        std::ranges::lower_bound(first, findings.end(), shuffle.end, {}, &Finding::begin);
    if (std::any_of(first, last, stays)) continue;
    if (first != last) *first = spanning({first, last}, shuffle, decision.text);
    const std::size_t size = shuffle.end - shuffle.begin;
    decision.text.replace(shuffle.begin, size, listed.substr(shuffle.begin, size));
    if (first == last) continue;
    if (first->outcome == Outcome::overlap) first->together = decision.shown(*first);
    findings.erase(first + 1, last);
  }
}

}  // namespace fugue::policy
