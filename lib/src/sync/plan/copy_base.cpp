#include "sync/plan/copy_base.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <unordered_set>
#include <vector>

#include "io/calendar.hpp"
#include "sync/model/merge_mark.hpp"
#include "sync/plan/ancestry.hpp"
#include "sync/plan/wording.hpp"
#include "sync/store/history.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

// By so much, the clocks of two devices may differ.
constexpr Time clock_margin = 10 * one_minute;
// A device is taken to get a note within this time.
constexpr Time longest_absence = 7 * one_day;

struct PastText {
  Version version;
  Time time = 0;  // When it came; 0 for before the history's start.
  Cause cause = Cause::local;
  Time saved = 0;
  std::string text{};
};

// Newest first.
std::vector<PastText> versions_of(History& history, std::uint64_t document) {
  std::vector<PastText> past;
  Version oldest;
  history.scan([&](const Revision& it) {
    if (it.document != document) return true;
    if (it.cause == Cause::merged) {
      past.push_back({it.before, it.run, it.cause, it.saved});
    } else if (it.after && it.before.content != it.after.content) {
      past.push_back({it.after, it.run, it.cause, it.cause == Cause::local ? it.saved : it.run});
    }
    oldest = it.cause == Cause::merged ? it.after : it.before;
    return true;
  });
  if (oldest) past.push_back({oldest});
  return past;
}

// Reads the latest versions and the oldest, and of a long history only some between. A version
// that is left out is one that fugue has not seen, which can bring a line back but lose none.
void read_some(History& history, std::vector<PastText>& past, const Text& note) {
  constexpr std::size_t most_bytes = std::size_t{16} << 20;
  const std::size_t half =
      std::clamp<std::size_t>(most_bytes / (note.content.size() + 1) / 2, 2, 200);
  const std::size_t stride = past.size() / half + 1;
  std::vector<PastText> read;
  for (std::size_t at = 0; at < past.size(); ++at) {
    if (at >= half && at % stride != 0 && at + 1 < past.size()) continue;
    try {
      past[at].text = read_text(history.bytes_of(past[at].version), note.form).content;
    } catch (const Error&) {
      continue;  // Damage has cut it off.
    }
    // Its parent may be among those that are left out.
    if (at + 1 >= half) past[at].cause = Cause::local;
    read.push_back(std::move(past[at]));
  }
  past.assign(std::make_move_iterator(read.rbegin()), std::make_move_iterator(read.rend()));
}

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

using Lines = std::unordered_set<std::string_view>;

std::string_view without_end(std::string_view line) {
  return line.substr(0, line.find('\n'));
}

Lines lines_in(std::string_view text) {
  Lines lines;
  for (const std::string_view line : split_lines(text)) lines.insert(without_end(line));
  return lines;
}

template <class Test>
std::string lines_that(std::string_view text, Test passes) {
  std::string kept;
  for (const std::string_view line : split_lines(text)) {
    if (is_all_space(line) || passes(without_end(line))) kept += line;
  }
  return kept;
}

// The lines that the note lost after the base and then had again. Such a version looks like an old
// one that a carrier has let win, but a person has added them anew, unless a copy holds the loser.
Lines added_again(const std::vector<PastText>& past, std::size_t base,
                  const std::function<bool(std::size_t old, std::size_t next)>& has_lost_to) {
  const Lines in_base = lines_in(past[base].text);
  Lines lines;
  std::optional<std::size_t> old;
  for (std::size_t at = base + 1; at < past.size(); ++at) {
    if (past[at].cause == Cause::merged) continue;
    if (old && !has_lost_to(*old, at)) {
      const Lines before = lines_in(past[*old].text);
      for (const std::string_view line : lines_in(past[at].text)) {
        if (in_base.contains(line) && !before.contains(line)) lines.insert(line);
      }
    }
    old = at;
  }
  return lines;
}

// Two devices may each have begun a note of one name, so a side that lacks any of its first version
// proves nothing. But what that side has of it, it has not added.
std::string shared_start(std::string_view first, std::string_view side) {
  if (!is_same_note(first, side)) return {};
  const Lines in_side = lines_in(side);
  return lines_that(first, [&](std::string_view line) { return in_side.contains(line); });
}

}  // namespace

CopyBase find_copy_base(Ledger& ledger, std::uint64_t document, const Text& note,
                        const LocalFile& copy, bool is_requested) {
  const std::string text = read_text(ledger.objects.text(copy.content), note.form).content;
  History history(ledger);
  std::vector<PastText> past = versions_of(history, document);
  // A note that has not changed for as long as the history goes.
  if (const Checkout& file = ledger.at(document).file; past.empty() && file)
    past.push_back({version_of(file)});
  read_some(history, past, note);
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
    const Ancestry::Versions losers = losers_among(past, ancestry);
    const Lines again = added_again(past, *base, [&](std::size_t old, std::size_t next) {
      // The copy in hand is the loser, or a later save of it that came together with the winner.
      const bool is_in_copy = old < by_copy.size() && by_copy[old];
      return losers[old] || past[old].text == text || (is_in_copy && past[next].time == ledger.run);
    });
    const std::array sides{lines_in(note.content), lines_in(text)};
    result.text = lines_that(past[*base].text, [&](std::string_view line) {
      return !again.contains(line) || sides[0].contains(line) == sides[1].contains(line);
    });
  } else if (by_note[0] != by_copy[0]) {
    result.text = shared_start(past[0].text, by_note[0] ? text : note.content);
  }
  const std::optional<std::size_t> latest = ancestry.latest_common(by_copy, by_copy);
  if (!same && latest > base && *latest < past.size()) result.later = past[*latest].text;
  return result;
}

}  // namespace fugue
