#include "merge/policy/overlap.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "diff/diff.hpp"
#include "text/outline.hpp"
#include "text/tokens.hpp"
#include "text/words.hpp"

namespace fugue::policy {
namespace {

using Lines = std::unordered_set<std::string_view>;

// Which of one side's lines stand: those that it wrote, the lines that they hang under, and the
// blank lines beside them.
std::vector<bool> own_lines(std::string_view text, const Lines& base) {
  const std::vector<OutlineLine> outline = outline_of(text, true);
  std::vector<bool> stands(outline.size());
  for (std::size_t at = outline.size(); at-- > 0;) {
    const OutlineLine& line = outline[at];
    if (!line.shape.is_blank && !base.contains(line.text)) stands[at] = true;
    if (stands[at] && line.parent != OutlineLine::no_parent) stands[line.parent] = true;
  }
  const bool has_any = std::ranges::count(stands, true) > 0;
  std::vector<bool> with_blanks = stands;
  bool needs_blank = false;
  for (std::size_t at = 0; at < outline.size(); ++at) {
    if (!outline[at].shape.is_blank) {
      needs_blank = needs_blank || stands[at];
    } else {
      with_blanks[at] = needs_blank || (at > 0 ? with_blanks[at - 1] : has_any);
      needs_blank = false;
    }
  }
  return with_blanks;
}

std::string both_stand(const Lines& base, std::string_view first, std::string_view second) {
  const auto first_lines = split_lines(first);
  const auto second_lines = split_lines(second);
  const std::vector<bool> first_own = own_lines(first, base);
  const std::vector<bool> second_own = own_lines(second, base);
  const Lines in_first(first_lines.begin(), first_lines.end());
  const Lines in_second(second_lines.begin(), second_lines.end());
  std::string text;
  const auto add = [&](std::string_view line) {
    if (!text.empty() && !text.ends_with('\n')) text += '\n';
    text += line;
  };
  // Shared lines stand once: at their shared place, or else where the first side has them.
  std::size_t copied = 0;
  for (const Hunk& hunk : diff_unrelated(first_lines, second_lines)) {
    for (; copied < hunk.old_begin; ++copied) add(first_lines[copied]);
    std::size_t tail = 0;
    while (tail < std::min(hunk.removed(), hunk.added()) &&
           first_lines[hunk.old_end - tail - 1] == "\n" &&
           second_lines[hunk.new_end - tail - 1] == "\n") {
      ++tail;
    }
    for (; copied < hunk.old_end; ++copied) {
      const std::string_view line = first_lines[copied];
      if (first_own[copied] ||
          (in_second.contains(line) && (has_content(line) || copied + tail >= hunk.old_end)))
        add(line);
    }
    for (std::size_t at = hunk.new_begin; at < hunk.new_end; ++at) {
      const std::string_view line = second_lines[at];
      const bool is_shown = is_all_space(line)
                                ? text.ends_with("\n\n")
                                : in_first.contains(line) && has_content(line) &&
                                      (base.contains(line) || shape_of(line).depth == 0);
      if (second_own[at] && !is_shown) add(line);
    }
  }
  for (; copied < first_lines.size(); ++copied) add(first_lines[copied]);
  return text;
}

std::string all_stand(std::string_view base, const std::vector<std::string>& versions) {
  const auto lines = split_lines(base);
  const Lines old(lines.begin(), lines.end());
  // By halves, which keeps the work near linear.
  std::vector<std::string> texts = versions;
  while (texts.size() > 1) {
    for (std::size_t at = 0; at < texts.size(); at += 2)
      texts[at / 2] =
          at + 1 == texts.size() ? texts[at] : both_stand(old, texts[at], texts[at + 1]);
    texts.resize((texts.size() + 1) / 2);
  }
  return texts.at(0);
}

// base "a\nb\n", adder "a\nx\nb\n", remover "y\n" -> true
bool adds_among_removed(std::string_view base, std::string_view adder, std::string_view remover) {
  constexpr std::size_t most_pairs = 10'000;
  const std::vector<Hunk> hunks = diff_whole_lines(base, adder);
  const std::vector<std::string_view> others = split_lines(remover);
  if (hunks.empty() || split_lines(adder).size() * others.size() > most_pairs) return false;
  return std::ranges::all_of(
             hunks,
             [&](const Hunk& it) {
               if (it.removed() > 0 || it.old_begin == 0 || it.old_end == base.size()) return false;
               return std::ranges::none_of(
                   split_lines(adder.substr(it.new_begin, it.added())), [&](std::string_view line) {
                     return std::ranges::any_of(others, [&](std::string_view other) {
                       return are_near_copies(line, other);
                     });
                   });
             }) &&
         std::ranges::none_of(split_lines(base), [&](std::string_view line) {
           return has_content(line) && std::ranges::count(others, line) > 0;
         });
}

// Makes an overlap cover the lines of another too.
void widen(Finding& overlap, const Finding& other, std::string_view text) {
  const std::size_t begin = std::min(overlap.begin, other.begin);
  const std::size_t end = std::max(overlap.end, other.end);
  const auto add_lines = [&](std::string& lines) {
    lines.insert(0, text.substr(begin, overlap.begin - begin))
        .append(text.substr(overlap.end, end - overlap.end));
  };
  std::ranges::for_each(overlap.sides, add_lines);
  add_lines(overlap.together);
  overlap.begin = begin;
  overlap.end = end;
}

// Gives a later overlap the versions of an earlier one that one of its sides shows.
bool nest(Finding& later, const Finding& earlier, std::string_view shown) {
  for (std::size_t side = 0; side < later.sides.size(); ++side) {
    const std::size_t at = find_lines(later.sides[side], shown, 0);
    if (at == std::string_view::npos) continue;
    const std::string whole = std::move(later.sides[side]);
    later.sides.erase(later.sides.begin() + static_cast<std::ptrdiff_t>(side));
    for (const std::string& version : earlier.sides)
      later.sides.push_back(std::string(whole).replace(at, shown.size(), version));
    if (earlier.hides) later.together = all_stand(later.base, later.versions());
    later.hides = later.hides || earlier.hides;
    return true;
  }
  return false;
}

}  // namespace

Decision overlap_of(std::string base, std::vector<std::string> sides, bool shows_one) {
  Finding finding{Outcome::overlap, Overlap::Kind::inside_removed, std::move(base),
                  std::move(sides)};
  const std::vector<std::string> versions = finding.versions();
  if (versions.size() == 1) return {versions[0]};
  const auto only_adds = [&](const std::string& side) {
    return std::ranges::all_of(diff_text(finding.base, side),
                               [](const Hunk& it) { return it.removed() == 0; });
  };
  if (!versions.back().empty() && std::ranges::all_of(versions, only_adds))
    finding.cause = Overlap::Kind::near_copies;
  finding.has_alternatives =
      versions.size() > 2 || (!adds_among_removed(finding.base, versions[0], versions[1]) &&
                              !adds_among_removed(finding.base, versions[1], versions[0]));
  finding.together = all_stand(finding.base, versions);
  finding.hides = shows_one;
  // A removal loses to an edit.
  const auto line_count = [](const std::string& text) { return std::ranges::count(text, '\n'); };
  const std::string shown =
      shows_one ? *std::ranges::max_element(versions, {}, line_count) : finding.together;
  Decision decision;
  decision.add(shown, std::move(finding));
  return decision;
}

Decision whole_overlap(std::span<const Version> versions) {
  std::vector<std::string> sides;
  for (const Version& version : versions) sides.push_back(version.text);
  return overlap_of(versions.back().base, std::move(sides), true);
}

void Composer::add(std::string_view text) {
  const auto is_between_lines = [](const std::string& lines) {
    return lines.empty() || lines.ends_with('\n');
  };
  if (!open_.empty() && !text.empty()) {
    const std::size_t rest = std::ranges::all_of(open_, is_between_lines) ? 0 : line_end(text, 0);
    for (std::string& lines : open_) lines += text.substr(0, rest);
    text.remove_prefix(rest);
    if (std::ranges::all_of(open_, is_between_lines)) end_line();
  }
  decision_.text += text;
}

void Composer::add_overlap(const std::vector<std::string>& texts) {
  if (open_.empty()) {
    const std::size_t start = line_start(decision_.text, decision_.text.size());
    open_.assign(writers_, decision_.text.substr(start));
    decision_.text.resize(start);
  }
  for (std::size_t at = 0; at < writers_; ++at) open_[at] += texts[at];
}

void Composer::end_line() {
  if (!open_.empty()) decision_.add(overlap_of({}, std::exchange(open_, {}), shows_one_));
  if (!decision_.findings.empty()) decision_.findings.back().cause = Overlap::Kind::inside_removed;
}

Decision Composer::finish() {
  end_line();
  return std::move(decision_);
}

void reopen(Decision& decision, Finding overlap, std::string_view shown, Window window) {
  const std::string_view text = decision.text;
  const auto distance = [&](std::size_t at) {
    return std::max(at, window.near) - std::min(at, window.near);
  };
  std::size_t found =
      text.substr(window.near).starts_with(shown) ? window.near : std::string_view::npos;
  const std::string_view searched = text.substr(0, std::min(text.size(), window.to + shown.size()));
  for (std::size_t at = window.from;
       found != window.near && (at = find_lines(searched, shown, at)) != std::string_view::npos;
       ++at) {
    if (found == std::string_view::npos || distance(at) < distance(found)) found = at;
  }
  overlap.begin = found != std::string_view::npos ? found : line_start(text, window.near);
  overlap.end = overlap.begin + (found != std::string_view::npos ? shown.size() : 0);
  for (std::size_t left = found != std::string_view::npos ? 0 : split_lines(shown).size(); left > 0;
       --left)
    overlap.end = line_end(text, overlap.end);

  auto& findings = decision.findings;
  const auto meets = [&](const Finding& it) {
    return (it.begin < overlap.end && overlap.begin < it.end) || it.begin == overlap.begin;
  };
  for (auto later = std::ranges::lower_bound(
           findings, found != std::string_view::npos ? found : window.from, {}, &Finding::end);
       later != findings.end() && later->begin <= std::max(overlap.end, window.to); ++later) {
    if (later->outcome != Outcome::overlap || (found != std::string_view::npos && !meets(*later)))
      continue;
    later->has_alternatives |= overlap.outcome == Outcome::overlap && overlap.has_alternatives;
    const bool is_alone = (later == findings.begin() || later[-1].end <= overlap.begin) &&
                          (later + 1 == findings.end() || later[1].begin >= overlap.end);
    if (found != std::string_view::npos && overlap.outcome == Outcome::overlap && is_alone)
      widen(*later, overlap, text);
    if (overlap.outcome == Outcome::close || later->versions() == overlap.versions() ||
        nest(*later, overlap, shown))
      return;
    if (!meets(*later)) continue;
    if (!overlap.hides) return;
    std::ranges::copy_if(overlap.sides, std::back_inserter(later->sides),
                         [&](const std::string& it) { return it != shown; });
    later->hides = true;
    return;
  }
  if (found == std::string_view::npos) {
    if (!overlap.hides) return;
    std::ranges::replace(overlap.sides, std::string(shown), std::string(decision.shown(overlap)));
    if (overlap.versions().size() < 2) return;
    overlap.together = all_stand({}, overlap.versions());
  }
  // An overlap says more than a close merge in the same lines.
  auto first = std::ranges::lower_bound(findings, overlap.begin, {}, &Finding::end);
  while (first != findings.end() && first->begin < overlap.begin && !meets(*first)) ++first;
  const auto last = std::find_if_not(first, findings.end(), meets);
  if (std::none_of(first, last, [](const Finding& it) { return it.outcome == Outcome::overlap; }))
    findings.insert(findings.erase(first, last), std::move(overlap));
}

}  // namespace fugue::policy
