#include "merge/render/findings.hpp"

#include <algorithm>

#include "text/printable.hpp"

namespace fugue {
namespace {

// Calls `visit` with each finding of an outcome, its line and its text.
template <class Visit>
void for_each_finding(std::string_view text, const std::vector<policy::Finding>& findings,
                      policy::Outcome outcome, Visit visit) {
  std::size_t line = 1;
  std::size_t counted = 0;
  for (const policy::Finding& finding : findings) {
    if (finding.outcome != outcome) continue;
    line += static_cast<std::size_t>(
        std::ranges::count(text.substr(counted, finding.begin - counted), '\n'));
    counted = finding.begin;
    visit(finding, line, text.substr(finding.begin, finding.end - finding.begin));
  }
}

}  // namespace

std::string excerpt_of_first_line(std::string_view lines) {
  lines.remove_prefix(std::min(lines.find_first_not_of('\n'), lines.size()));
  return excerpt_of(lines.substr(0, lines.find('\n')));
}

std::optional<std::string> known_base(const policy::Finding& overlap) {
  const std::string& base = overlap.base;
  if (base.empty() || base.find(policy::lost_text) != std::string::npos ||
      base.find(policy::guessed_line) != std::string::npos)
    return {};
  return base;
}

std::vector<OpenOverlap> overlaps_in(std::string_view text,
                                     const std::vector<policy::Finding>& findings) {
  std::vector<OpenOverlap> overlaps;
  for_each_finding(
      text, findings, policy::Outcome::overlap,
      [&](const policy::Finding& it, std::size_t line, std::string_view shown) {
        std::vector<std::string> versions = it.versions();
        std::string excerpt = excerpt_of_first_line(shown.empty() ? versions[0] : shown);
        if (it.hides && shown != it.together) excerpt += " (another version is not in the file)";
        overlaps.push_back(
            {{it.cause, line, std::move(excerpt)}, std::string(shown), std::move(versions)});
      });
  return overlaps;
}

std::vector<CloseMerge> close_merges_in(std::string_view text,
                                        const std::vector<policy::Finding>& findings) {
  std::vector<CloseMerge> merges;
  for_each_finding(text, findings, policy::Outcome::close,
                   [&](const policy::Finding&, std::size_t line, std::string_view shown) {
                     merges.push_back({line, excerpt_of_first_line(shown)});
                   });
  return merges;
}

}  // namespace fugue
