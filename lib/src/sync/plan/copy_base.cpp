#include "sync/plan/copy_base.hpp"

#include <algorithm>
#include <vector>

#include "io/calendar.hpp"
#include "sync/model/merge_mark.hpp"
#include "sync/plan/ancestry.hpp"
#include "sync/plan/readded_lines.hpp"
#include "sync/plan/wording.hpp"

namespace fugue {
namespace {

// By so much, the clocks of two devices may differ.
constexpr Time clock_margin = 10 * one_minute;
// The carrier may have written only the start of a copy before, or of the version that won. Where
// the copy has no path, it is the merge with that start, and the note is the whole.
std::optional<std::size_t> start_of_either(const std::vector<PastText>& past, std::string_view note,
                                           const std::string& path, std::string_view copy) {
  for (std::size_t at = past.size() - (path.empty() ? 1 : 0); at-- > 0;) {
    const PastText& it = past[at];
    if (path.empty() && it.cause == Cause::local)
      return note.starts_with(it.text) ? std::optional(at) : std::nullopt;
    if (it.cause == Cause::merged && it.version.path == path && copy.starts_with(it.text))
      return at;
  }
  return {};
}

// The versions that a merged copy has seen.
Ancestry::Versions losers_among(const std::vector<PastText>& past, const Ancestry& ancestry) {
  Ancestry::Versions losers(past.size());
  for (std::size_t at = 0; at < past.size(); ++at) {
    if (past[at].cause == Cause::merged) Ancestry::include(losers, ancestry.lineage(at));
  }
  return losers;
}

// A version may show no trace of the one that it replaced: a person took that edit back, or a
// carrier let another side win. It was the person where no copy holds the loser, and the copy in
// hand was `written` too late to be that.
void add_plain_edits(Ancestry::Versions& seen, const std::vector<PastText>& past,
                     const Ancestry& ancestry, Time written) {
  const Ancestry::Versions losers = losers_among(past, ancestry);
  std::optional<std::size_t> next;
  for (std::size_t at = past.size(); at-- > 0;) {
    if (past[at].cause == Cause::merged) continue;
    if (next && seen[*next] && !losers[at] && past[*next].time + clock_margin < written)
      Ancestry::include(seen, ancestry.lineage(at));
    next = at;
  }
}

// Two devices may each have begun a note of one name, so a side that lacks any of its first version
// proves nothing. But what that side has of it, it has not added.
std::string shared_start(std::string_view first, std::string_view side) {
  if (!is_same_note(first, side)) return {};
  const LineTexts in_side = lines_in(side);
  return lines_that(first, [&](std::string_view line) { return in_side.contains(line); });
}

}  // namespace

CopyBase find_copy_base(Ledger& ledger, std::uint64_t document, const Text& note,
                        const LocalFile& copy, bool is_requested) {
  const std::string text = read_text(ledger.objects.text(copy.content), note.form).content;
  std::vector<PastText> past = past_texts(ledger, document, note);
  // Whoever asks for a copy again wants what its first merge brought, and was taken back.
  const auto is_it = [&](const PastText& it) {
    return it.cause == Cause::merged && it.text == text;
  };
  if (is_requested) past.erase(std::ranges::find_if(past, is_it), past.end());
  if (past.empty()) return {};
  const std::optional<std::size_t> start =
      is_requested ? std::nullopt : start_of_either(past, note.content, copy.path, text);
  if (start && past[*start].cause == Cause::merged && text == past[*start].text)
    return {text, false, true};

  // Two devices may each have begun a note of this name, unless it has been there for long.
  // Nor has the winner seen all of a first version that has itself become the copy.
  const Time written = std::min(copy.seen.modified, ledger.run);
  const bool is_old = written - past[0].time >= longest_absence;
  const bool is_presumed =
      !is_old && past[0].time <= std::max(ledger.books.first_run, ledger.books.carrying.since);
  Ancestry ancestry;
  if ((is_old || is_presumed) && text != past[0].text) ancestry.presume_first(past[0].text);
  std::vector<std::size_t> held;  // What the document had taken in: its file, and copies since.
  std::optional<std::size_t> same;
  for (const PastText& it : past) {
    const bool was_read = it.cause == Cause::local || it.cause == Cause::merged;
    const std::size_t number =
        ancestry.add(it.text, it.saved, was_read ? std::vector<std::size_t>() : held,
                     was_read && has_merge_mark(it.saved));
    if (it.text == text) same = number;
    if (it.cause != Cause::merged) held.clear();
    held.push_back(number);
  }
  Ancestry::Versions by_note = ancestry.lineage(ancestry.add(note.content, ledger.run, held));
  if (!same) add_plain_edits(by_note, past, ancestry, written);
  const Ancestry::Versions by_copy =
      same ? ancestry.lineage(*same) : ancestry.seen_by(text, copy.seen.modified);
  const std::optional<std::size_t> base = std::max(start, ancestry.latest_common(by_note, by_copy));
  CopyBase result{{}, is_presumed && base == 0U && !same};
  if (base) {
    Ancestry::Versions losers = losers_among(past, ancestry);
    for (std::size_t at = 0; at < past.size(); ++at)
      losers[at] = losers[at] || past[at].text == text;
    result.text = without_readded_lines(past, *base, {note.content, by_note, ledger.run},
                                        {text, by_copy, written}, losers);
    if (result.text != past[*base].text) result.rival = past[*base].text;
  } else if (by_note[0] != by_copy[0]) {
    result.text = shared_start(past[0].text, by_note[0] ? text : note.content);
  }
  const std::optional<std::size_t> latest = ancestry.latest_common(by_copy, by_copy);
  if (!same && latest > base && *latest < past.size()) result.rival = past[*latest].text;
  return result;
}

}  // namespace fugue
