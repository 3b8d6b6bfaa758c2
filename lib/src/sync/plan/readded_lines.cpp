#include "sync/plan/readded_lines.hpp"

#include <algorithm>
#include <array>

namespace fugue {
namespace {

// One change to the note's file.
struct Succession {
  std::size_t before = 0;
  std::size_t after = 0;
  std::vector<std::string_view> added{};
  std::vector<std::string_view> removed{};
  std::vector<std::string_view> first_seen{};  // Those of the added lines that no earlier text has.
  LineTexts lines{};                           // Afterwards.
};

template <class Visit>
void for_each_succession(const std::vector<PastText>& past, std::size_t base, Visit visit) {
  Succession step{base, base};
  step.lines = lines_in(past[base].text);
  LineTexts known = step.lines;
  for (std::size_t at = base + 1; at < past.size(); ++at) {
    LineTexts lines = lines_in(past[at].text);
    if (past[at].cause == Cause::merged) {
      known.merge(lines);
      continue;
    }
    Succession next{step.after, at};
    for (const std::string_view line : lines) {
      if (!step.lines.contains(line) && !is_all_space(line)) next.added.push_back(line);
      if (known.insert(line).second && !is_all_space(line)) next.first_seen.push_back(line);
    }
    for (const std::string_view line : step.lines) {
      if (!lines.contains(line) && !is_all_space(line)) next.removed.push_back(line);
    }
    next.lines = std::move(lines);
    visit(step = std::move(next));
  }
}

}  // namespace

std::string without_readded_lines(const std::vector<PastText>& past, std::size_t base,
                                  const MergeSide& note, const MergeSide& copy,
                                  const Ancestry::Versions& losers) {
  const LineTexts in_base = lines_in(past[base].text);
  const std::array sides{&note, &copy};
  const std::array has{lines_in(note.text), lines_in(copy.text)};
  const auto is_seen = [](const MergeSide& side, std::size_t at) {
    return at < side.seen.size() && side.seen[at];
  };
  LineTexts readded;
  for_each_succession(past, base, [&](const Succession& step) {
    // The file had the line again. That was a person, unless the carrier let an older text win: a
    // copy holds the loser, or a later save of it has come together with the winner.
    const bool has_lost =
        losers[step.before] || (is_seen(copy, step.before) && past[step.after].time == note.saved);
    if (!has_lost && step.before != base) readded.insert(step.added.begin(), step.added.end());

    // A side shows a sign of having seen a version that lacks the line.
    for (const std::size_t own : {0U, 1U}) {
      if (is_seen(*sides.at(own), step.after) || !is_seen(*sides.at(1 - own), step.after)) continue;
      const auto is_there = [&](std::string_view line) { return has.at(own).contains(line); };
      const auto is_gone = [&](std::string_view line) {
        return in_base.contains(line) && !is_there(line);
      };
      const bool shares_edit =
          std::ranges::all_of(step.first_seen, is_there) &&
          (!step.first_seen.empty() || std::ranges::any_of(step.removed, is_gone));
      if (!shares_edit && sides.at(own)->saved - past[step.after].time < longest_absence) continue;
      for (const std::string_view line : in_base) {
        if (is_there(line) && !step.lines.contains(line)) readded.insert(line);
      }
    }
  });
  return lines_that(past[base].text, [&](std::string_view line) {
    return !readded.contains(line) || has[0].contains(line) == has[1].contains(line);
  });
}

}  // namespace fugue
