#include "merge/policy/lines.hpp"

#include <algorithm>
#include <tuple>

#include "diff/diff.hpp"
#include "merge/policy/additions.hpp"
#include "merge/policy/collisions.hpp"
#include "merge/policy/last_look.hpp"
#include "merge/policy/overlap.hpp"
#include "text/outline.hpp"
#include "text/tokens.hpp"
#include "text/words.hpp"

namespace fugue::policy {
namespace {

using Changes = std::span<const Change>;

// Some changes, and the bytes of the base that they concern.
struct Stretch {
  std::size_t begin = 0;
  std::size_t end = 0;
  Changes changes;

  bool has_both_sides() const {
    return std::ranges::any_of(changes,
                               [&](const Change& it) { return it.side != changes[0].side; });
  }
};

// base "a\n\nb\n", ours "x\n\ny\n", theirs "x\n\nb\n" -> "x\n\ny\n"
//
// One change can span a line that it keeps. So this is git's own rule: changed lines are the same
// on both sides, or have a kept line between them.
std::optional<std::string> merged_by_lines(std::string_view base, const Sides& sides) {
  std::vector<Change> changes;
  for (const std::string& side : sides) {
    for (const Hunk& it : diff_whole_lines(base, side))
      changes.push_back({it.old_begin, it.old_end, side.substr(it.new_begin, it.added())});
  }
  const auto edit = [](const Change& it) { return std::tie(it.begin, it.end, it.text); };
  std::ranges::sort(changes, {}, edit);
  const auto are_same = [&](const Change& a, const Change& b) { return edit(a) == edit(b); };
  changes.erase(std::unique(changes.begin(), changes.end(), are_same), changes.end());
  const auto touch = [](const Change& a, const Change& b) { return b.begin <= a.end; };
  if (std::ranges::adjacent_find(changes, touch) != changes.end()) return {};
  return with_changes(base, 0, base.size(), changes);
}

bool has_other_order(std::string_view listed, std::string_view lines) {
  constexpr std::size_t most_lines = 64;
  std::vector<std::size_t> places;
  for (const std::string_view line : split_lines(lines)) {
    if (places.size() == most_lines) return true;
    if (!is_all_space(line)) places.push_back(find_lone_line(listed, line));
  }
  return !std::ranges::is_sorted(places) || std::ranges::count(places, std::string_view::npos) > 0;
}

class LineMerger {
 public:
  LineMerger(Changed changed, const Rules& rules)
      : written_(changed.changes),
        changed_(std::move(changed)),
        base_(changed_.base),
        rules_(rules) {
    if (rules.kind->is_prose) restyle_additions(changed_);
  }

  Decision run() const {
    Decision decision;
    decision.text.reserve(base_.size());
    std::size_t copied = 0;
    for (const Stretch& run : runs()) {
      decision.text += base_.substr(copied, run.begin - copied);
      decision.add(merge_run(run));
      copied = run.end;
    }
    decision.text += base_.substr(copied);
    return decision;
  }

 private:
  // Whether the line after a change is none of its concern.
  bool ends_its_line(const Change& change) const {
    return starts_line(base_, change.end) &&
           (change.text.empty() ? starts_line(base_, change.begin) : change.text.ends_with('\n'));
  }

  std::vector<Stretch> runs() const {
    std::vector<Stretch> runs;
    for (const Change& change : changed_.changes) {
      const bool goes_on =
          !runs.empty() &&
          base_.substr(0, change.begin).find('\n', runs.back().end) == std::string_view::npos;
      if (!goes_on) runs.push_back({line_start(base_, change.begin), change.begin, {&change, 0}});
      Stretch& run = runs.back();
      run.changes = {run.changes.data(), run.changes.size() + 1};
      if (change.end >= run.end)
        run.end = ends_its_line(change) ? change.end : line_end(base_, change.end);
    }
    return runs;
  }

  // The lines of a change. Of a very long line, it takes only the words nearby.
  Stretch lines_of(const Change& change) const {
    constexpr std::size_t reach = 2048;
    const std::size_t from = change.begin - std::min(change.begin, reach);
    std::size_t begin = from + line_start(base_.substr(from), change.begin - from);
    while (!starts_line(base_, begin) && begin < change.begin && base_[begin - 1] != ' ') ++begin;
    if (ends_its_line(change)) return {begin, change.end, {&change, 1}};
    std::size_t end = line_end(base_.substr(0, change.end + reach), change.end);
    while (!starts_line(base_, end) && end > change.end && base_[end] != ' ') --end;
    return {begin, end, {&change, 1}};
  }

  // Changes that share a line, or add lines at one place.
  std::vector<Stretch> stretches_of(const Stretch& run) const {
    std::vector<Stretch> stretches;
    for (const Change& change : run.changes) {
      Stretch own = lines_of(change);
      while (!stretches.empty() &&
             (own.begin < stretches.back().end || own.end == stretches.back().begin)) {
        const Stretch& last = stretches.back();
        own = {std::min(own.begin, last.begin),
               std::max(own.end, last.end),
               {last.changes.data(), last.changes.size() + own.changes.size()}};
        stretches.pop_back();
      }
      stretches.push_back(own);
    }
    return stretches;
  }

  Sides sides_of(const Stretch& it) const {
    const Changes own(written_.begin() + (it.changes.data() - changed_.changes.data()),
                      it.changes.size());
    return {with_changes(base_, it.begin, it.end, own, 0),
            with_changes(base_, it.begin, it.end, own, 1)};
  }

  std::string base_of(const Stretch& it) const {
    return std::string(base_.substr(it.begin, it.end - it.begin));
  }

  Decision overlap(const Stretch& it) const {
    Sides sides = sides_of(it);
    return overlap_of(base_of(it), {std::move(sides[0]), std::move(sides[1])},
                      rules_.kind->shows_one);
  }

  Decision merge_run(const Stretch& run) const {
    const bool is_shared = run.has_both_sides();
    if (!is_shared && std::ranges::none_of(run.changes, &Change::is_overlap))
      return {with_changes(base_, run.begin, run.end, run.changes)};
    const Sides sides = sides_of(run);
    if (sides[0] == sides[1]) return {sides[0]};

    Decision decision;
    std::size_t copied = run.begin;
    bool is_sound = true;

    for (const Stretch& stretch : stretches_of(run)) {
      decision.text += base_.substr(copied, stretch.begin - copied);
      const std::optional<Decision> merged = merge_stretch(stretch);
      is_sound = merged || (starts_line(base_, stretch.begin) && starts_line(base_, stretch.end));
      if (merged && stretch.has_both_sides() && has_other_order(changed_.listed, merged->text))
        decision.is_reordered = true;
      if (!is_sound) break;
      decision.add(merged ? *merged : overlap(stretch));
      copied = stretch.end;
    }
    decision.text += base_.substr(copied, run.end - copied);
    is_sound = is_sound && (!is_shared || passes_last_look(run, decision, sides));
    if (is_sound && decision.findings.empty()) return decision;
    // base "* a\n", ours "- a\n", theirs "+ a\n" -> "+ a\n"
    if (are_restylings(sides[0], sides[1], rules_)) return {std::min(sides[0], sides[1])};
    if (!is_sound) decision = overlap(run);
    if (!decision.has_overlap() || std::ranges::any_of(run.changes, &Change::is_overlap))
      return decision;
    std::optional<std::string> text = merged_by_lines(base_of(run), sides);
    return text ? Decision{std::move(*text)} : decision;
  }

  // The result is read with each side's own lines at the overlaps.
  bool passes_last_look(const Stretch& run, const Decision& decision, const Sides& sides) const {
    constexpr std::size_t longest_in_outline = std::size_t{1} << 16;
    if (decision.text.find('\n') + 1 == decision.text.size() &&
        decision.text.size() > longest_in_outline)
      return true;
    const std::string above = changed_.lines_above(run.begin);
    for (std::size_t side = 0; side < (decision.has_overlap() ? 2U : 1U); ++side) {
      std::string reading;
      std::size_t copied = 0;
      for (const Finding& finding : decision.findings) {
        if (finding.outcome != Outcome::overlap) continue;
        reading.append(decision.text, copied, finding.begin - copied).append(finding.sides[side]);
        copied = finding.end;
      }
      if (!keeps_outline(reading.append(decision.text, copied), sides, above, rules_)) return false;
    }
    return !has_alternative_additions(run);
  }

  // base "a\n", ours "set x to 1\na!\n", theirs "a\nset x to 2\n" -> an overlap
  bool has_alternative_additions(const Stretch& run) const {
    constexpr std::size_t most_additions = 16;
    std::vector<const Change*> added;
    for (const Change& it : run.changes) {
      if (it.inserts() && changed_.is_lines(it) && added.size() < most_additions)
        added.push_back(&it);
    }
    return std::ranges::any_of(added, [&](const Change* a) {
      return std::ranges::any_of(added, [&](const Change* b) {
        return a->side != b->side && a->begin < b->begin && a->text != b->text &&
               are_near_copies(a->text, b->text);
      });
    });
  }

  // Whether a side keeps some of a line that is only guessed.
  bool edits_guessed_line(const Stretch& stretch) const {
    return std::ranges::any_of(stretch.changes, [&](const Change& it) {
      return !changed_.is_lines(it) &&
             changed_.removed_by(it).find(guessed_line) != std::string_view::npos;
    });
  }

  // Nothing for an overlap.
  std::optional<Decision> merge_stretch(const Stretch& stretch) const {
    if (!stretch.has_both_sides()) {
      if (std::ranges::any_of(stretch.changes, &Change::is_overlap)) return {};
      return Decision{with_changes(base_, stretch.begin, stretch.end, stretch.changes)};
    }
    Sides sides = sides_of(stretch);
    if (sides[0] == sides[1]) return Decision{sides[0]};
    if (std::ranges::any_of(stretch.changes, &Change::is_overlap) || edits_guessed_line(stretch))
      return {};

    Outcome outcome = Outcome::apart;
    std::vector<Change> changes;
    const std::vector<Change> kept =
        with_one_wrapping(stretch.changes, sides[0] < sides[1] ? 1 : 0);
    for (Changes rest = kept; !rest.empty();) {
      const Changes colliding = first_collision(rest);
      rest = rest.subspan(colliding.size());
      if (!Stretch{0, 0, colliding}.has_both_sides()) {
        changes.insert(changes.end(), colliding.begin(), colliding.end());
        continue;
      }
      const std::optional<Ruling> ruling = rule_on(changed_, colliding, rules_);
      if (!ruling) return {};
      outcome = std::max(outcome, ruling->outcome);
      changes.push_back({colliding[0].begin, std::ranges::max(colliding, {}, &Change::end).end,
                         ruling->text, side_of(colliding)});
    }
    outcome = std::max(outcome, outcome_among(changes));
    const std::string text = without_stray_blanks(stretch, std::move(changes));
    if (outcome == Outcome::overlap || (outcome == Outcome::close && rules_.is_strict) ||
        !reads_as_written(text, sides))
      return {};
    if (outcome == Outcome::apart || text == sides[0] || text == sides[1]) {
      if (outcome == Outcome::apart || stretch.changes.size() > 2) return Decision{text};
    }
    Decision decision;
    decision.add(text, {Outcome::close});
    return decision;
  }

  // Whose the result of a collision is: that of the one side that changed words, or of both.
  int side_of(Changes colliding) const {
    std::array<bool, 2> has_written{};
    for (const Change& change : colliding) {
      if (!changed_.is_spacing(change))
        has_written.at(static_cast<std::size_t>(change.side)) = true;
    }
    return has_written[0] == has_written[1] ? Change::both : has_written[0] ? 0 : 1;
  }

  // Where both sides re-wrapped the lines, one wrapping stays.
  std::vector<Change> with_one_wrapping(Changes changes, int loser) const {
    const auto wraps = [&](const Change& it, int side) {
      return it.side == side && changed_.is_spacing(it) &&
             std::ranges::count(it.text, '\n') +
                     std::ranges::count(changed_.removed_by(it), '\n') ==
                 1 &&
             !it.inserts() && !it.text.empty();
    };
    std::vector<Change> kept(changes.begin(), changes.end());
    if (std::ranges::any_of(changes, [&](const Change& it) { return wraps(it, 1 - loser); }))
      std::erase_if(kept, [&](const Change& it) { return wraps(it, loser); });
    return kept;
  }

  // The first change, and those that take out the same bytes or insert at the same place. Whole
  // lines also collide with a change that runs into their first line.
  Changes first_collision(Changes changes) const {
    const Change* reach = changes.data();
    std::size_t count = 1;
    for (; count < changes.size(); ++count) {
      const Change& next = changes[count];
      const bool is_at_end = next.begin == reach->end;
      const bool is_one_place = is_at_end && next.inserts() && reach->inserts() &&
                                changed_.is_lines(next) == changed_.is_lines(*reach);
      const bool loses_its_start = is_at_end && changed_.is_lines(next) && !ends_its_line(*reach);
      if (next.begin >= reach->end && !is_one_place && !loses_its_start) break;
      if (next.end > reach->end) reach = &next;
    }
    return changes.first(count);
  }

  Outcome outcome_among(Changes changes) const {
    Outcome outcome = Outcome::apart;
    const Change* last = nullptr;
    for (const Change& change : changes) {
      if (change.side == Change::both || changed_.is_spacing(change)) continue;
      if (last != nullptr && last->side != change.side)
        outcome = std::max(outcome, outcome_of_neighbours(changed_, *last, change));
      last = &change;
    }
    return outcome;
  }

  // Two removals side by side can each leave the blank that the other should have taken.
  std::string without_stray_blanks(const Stretch& stretch, std::vector<Change> changes) const {
    for (std::size_t at = 0; at < changes.size(); ++at) {
      Change& change = changes[at];
      const bool follows_other = at > 0 && changes[at - 1].end == change.begin &&
                                 changes[at - 1].text.empty() &&
                                 changes[at - 1].side != change.side;
      if (!change.text.empty() || (change.side != Change::both && !follows_other)) continue;
      Change& first = follows_other ? changes[at - 1] : change;
      const std::size_t floor = &first == changes.data() ? stretch.begin : (&first)[-1].end;
      const std::size_t limit = at + 1 == changes.size() ? stretch.end : changes[at + 1].begin;
      if (change.end == limit || starts_line(base_, change.end)) continue;
      const bool has_blank_before = first.begin > floor && base_[first.begin - 1] == ' ';
      if (base_[change.end] == ' ' && (has_blank_before || starts_line(base_, first.begin))) {
        ++change.end;
      } else if (base_[change.end] == '\n' && has_blank_before) {
        --first.begin;
      }
    }
    return with_changes(base_, stretch.begin, stretch.end, changes);
  }

  std::vector<Change> written_;  // As they were before new lines took on the other side's style.
  Changed changed_;
  std::string_view base_;
  const Rules& rules_;
};

}  // namespace

Decision merge_lines(Changed changed, const Rules& rules) {
  return LineMerger(std::move(changed), rules).run();
}

}  // namespace fugue::policy
