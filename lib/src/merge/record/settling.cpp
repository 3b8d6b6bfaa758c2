#include "merge/record/settling.hpp"

#include <algorithm>
#include <set>

#include "diff/diff.hpp"
#include "text/outline.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

using policy::Finding;
using Edits = std::span<const Edit>;

// Whole lines that are added beside an overlap do not touch it.
bool touches(const Edit& edit, const Finding& overlap, std::string_view text) {
  if (edit.begin < overlap.end && overlap.begin < edit.end) return true;
  if (edit.end == overlap.begin)
    return !(edit.text.empty() ? starts_line(text, edit.begin) : edit.text.ends_with('\n'));
  return edit.begin == overlap.end && !starts_line(text, overlap.end) &&
         !edit.text.starts_with('\n');
}

std::string edited(std::string_view text, std::size_t begin, std::size_t end, Edits edits) {
  std::string result;
  for (const Edit& edit : edits) {
    result.append(text.substr(begin, edit.begin - begin)).append(edit.text);
    begin = edit.end;
  }
  return result.append(text.substr(begin, end - begin));
}

// Whether an overlap shows lines of two versions, and `text` has none of one's own.
bool drops_a_version(const Finding& overlap, std::string_view shown, std::string_view text) {
  const auto line_set = [](std::string_view lines) {
    const auto all = split_lines(lines);
    return std::multiset(all.begin(), all.end());
  };
  const auto before = line_set(shown);
  const auto after = line_set(text);
  std::size_t standing = 0;
  bool has_lost_one = false;
  for (const std::string& version : overlap.versions()) {
    bool stood = false;
    bool stands = false;
    for (const std::string_view line : split_lines(version)) {
      const auto has_it = [&](const std::string& side) {
        return side.find(line) != std::string::npos;
      };
      if (std::ranges::all_of(overlap.sides, has_it)) continue;
      stood = stood || before.contains(line);
      stands = stands || after.contains(line);
    }
    standing += stood ? 1 : 0;
    has_lost_one = has_lost_one || (stood && !stands);
  }
  return standing > 1 && has_lost_one;
}

// Makes edits to the version that shows in another one too. Nothing where they touch a difference.
std::optional<std::string> carried(std::string_view shown, std::string_view version, Edits edits,
                                   std::size_t offset) {
  const std::vector<Hunk> differences = diff_text(shown, version);
  std::vector<Edit> moved;
  Hunk passed;
  auto next = differences.begin();
  for (const Edit& edit : edits) {
    for (; next != differences.end() && next->old_end < edit.begin - offset; ++next) passed = *next;
    if (next != differences.end() && next->old_begin <= edit.end - offset) return {};
    const std::size_t begin = edit.begin - offset - passed.old_end + passed.new_end;
    moved.push_back({begin, begin + edit.end - edit.begin, edit.text});
  }
  return edited(version, 0, version.size(), moved);
}

bool carry(Finding& overlap, std::string_view text, Edits edits) {
  if (!overlap.hides || edits.front().begin < overlap.begin || edits.back().end > overlap.end)
    return false;
  const std::string_view shown = text.substr(overlap.begin, overlap.end - overlap.begin);
  for (std::string& side : overlap.sides) {
    std::optional<std::string> version = carried(shown, side, edits, overlap.begin);
    if (!version) return false;
    side = std::move(*version);
  }
  overlap.together.clear();
  for (const std::string& version : overlap.versions())
    overlap.together
        .append(overlap.together.empty() || overlap.together.ends_with('\n') ? "" : "\n")
        .append(version);
  return true;
}

}  // namespace

Settling settle_by(std::string_view text, std::vector<Edit> edits, std::vector<Finding> overlaps,
                   const std::vector<bool>& chosen) {
  Settling result;
  auto next = edits.begin();
  std::size_t added = 0;
  std::size_t removed = 0;
  const auto take = [&](const Edit& edit) {
    result.edits.push_back(edit);
    added += edit.text.size();
    removed += edit.end - edit.begin;
  };
  for (std::size_t at = 0; at < overlaps.size(); ++at) {
    Finding& overlap = overlaps[at];
    for (; next != edits.end() && next->end <= overlap.begin && !touches(*next, overlap, text);
         ++next)
      take(*next);
    // An edit that began in an earlier overlap has settled this one too.
    if ((at < chosen.size() && chosen[at]) ||
        (!result.edits.empty() && result.edits.back().end > overlap.begin))
      continue;
    const auto first = next;
    next = std::find_if_not(next, edits.end(),
                            [&](const Edit& it) { return touches(it, overlap, text); });
    const Edits own(first, next);
    const std::size_t new_begin = overlap.begin + added - removed;
    if (own.empty() || (chosen.empty() && carry(overlap, text, own))) {
      std::ranges::for_each(own, take);
      overlap.end = overlap.end + added - removed;
      overlap.begin = new_begin;
      result.open.push_back(std::move(overlap));
      continue;
    }
    const std::size_t begin = std::min(overlap.begin, own.front().begin);
    const std::size_t end = std::max(overlap.end, own.back().end);
    const std::string& now = result.texts.emplace_back(edited(text, begin, end, own));
    if (!overlap.hides && overlap.has_alternatives &&
        drops_a_version(overlap, text.substr(overlap.begin, overlap.end - overlap.begin), now)) {
      take({begin, end, now});
    } else {
      std::ranges::for_each(own, take);
    }
  }
  std::for_each(next, edits.end(), take);
  return result;
}

Edit choice_of(std::string_view text, const Finding& overlap, std::string_view chosen) {
  const std::string_view shown = text.substr(overlap.begin, overlap.end - overlap.begin);
  if (!overlap.hides) return {overlap.begin, overlap.end, chosen};
  // Only what differs is new, so that the keys and cells around it stay the ones that they are.
  std::size_t head = std::min(shown.size(), chosen.size());
  std::size_t tail = head;
  const auto narrow = [&](std::string_view other) {
    for (const Hunk& hunk : diff_text(shown, other)) {
      head = std::min(head, hunk.old_begin);
      tail = std::min(tail, shown.size() - hunk.old_end);
    }
  };
  narrow(chosen);
  std::ranges::for_each(overlap.sides, narrow);
  if (head + tail > std::min(shown.size(), chosen.size()))
    return {overlap.begin, overlap.end, chosen};
  return {overlap.begin + head, overlap.end - tail,
          chosen.substr(head, chosen.size() - head - tail)};
}

}  // namespace fugue
