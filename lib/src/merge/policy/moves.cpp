#include "merge/policy/moves.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "diff/line_pairs.hpp"
#include "merge/policy/last_look.hpp"
#include "text/outline.hpp"
#include "text/tokens.hpp"

namespace fugue::policy {
namespace {

// A byte of a part's base, or of a change's text.
struct Spot {
  std::size_t part = 0;
  std::size_t offset = 0;
  Change* change = nullptr;
};

// One side's whole lines with words that it took out, and that it put in. Null for a repeated one.
struct Traffic {
  using Lines = std::unordered_map<std::string_view, Spot>;
  Lines removed;
  Lines added;

  Traffic(std::span<Changed> parts, int side) {
    const auto note = [](Lines& lines, std::string_view text, Spot spot) {
      for (const std::string_view line : split_lines(text)) {
        if (has_content(line) && !lines.emplace(line, spot).second) lines[line].change = nullptr;
        spot.offset += line.size();
      }
    };
    for (std::size_t part = 0; part < parts.size(); ++part) {
      for (Change& change : parts[part].changes) {
        if (change.side != side || !parts[part].is_lines(change)) continue;
        note(removed, parts[part].removed_by(change), {part, change.begin, &change});
        note(added, change.text, {part, 0, &change});
      }
    }
  }

  static const Spot* find(const Lines& lines, std::string_view line) {
    const auto found = lines.find(line);
    return found == lines.end() || found->second.change == nullptr ? nullptr : &found->second;
  }
};

// Lines that stand side by side at their old place and at their new one.
struct Run {
  std::size_t begin = 0;
  std::size_t end = 0;
  Spot to;
};

// Whether a line under an item only recurs under the item that took that one's place.
bool is_left_in_place(const Changed& part, const Run& line) {
  const Change& to = *line.to.change;
  return to.begin < line.begin && line.end <= to.end &&
         shape_of(part.base.substr(line.begin, line.end - line.begin)).depth > 0;
}

// For each part, ascending.
std::vector<std::vector<Run>> runs_of(std::span<Changed> parts, const Traffic& traffic) {
  std::vector<std::map<std::size_t, Run>> lines(parts.size());
  for (const auto& [line, from] : traffic.removed) {
    const Spot* to = Traffic::find(traffic.added, line);
    if (from.change != nullptr && to != nullptr)
      lines[from.part][from.offset] = {from.offset, from.offset + line.size(), *to};
  }
  std::vector<std::vector<Run>> runs(parts.size());
  for (std::size_t part = 0; part < parts.size(); ++part) {
    for (const auto& [offset, line] : lines[part]) {
      Run* last = runs[part].empty() ? nullptr : &runs[part].back();
      const std::size_t size = last == nullptr ? 0 : line.begin - last->begin;
      if (last != nullptr && last->to.change == line.to.change &&
          last->to.offset + size == line.to.offset &&
          std::string_view(line.to.change->text).substr(last->to.offset, size) ==
              parts[part].base.substr(last->begin, size)) {
        last->end = line.end;
      } else if (line.to.part != part || !is_left_in_place(parts[part], line)) {
        runs[part].push_back(line);
      }
    }
  }
  return runs;
}

// Whether lines that are added at the end of a run belong to its last item or section.
bool hangs_on(const Changed& part, const Run& run, const Change& change) {
  const std::string_view base = part.base;
  const Shape own = shape_of(std::string_view(change.text).substr(0, line_end(change.text, 0)));
  const std::size_t last_start = line_start(base, run.end - 1);
  const Shape last = shape_of(base.substr(last_start, run.end - last_start));
  const Shape first = shape_of(base.substr(run.begin, line_end(base, run.begin) - run.begin));
  const Shape next = shape_of(base.substr(run.end, line_end(base, run.end) - run.end));
  if (own.is_blank || own.heading > 0) return false;
  return is_part_of(own, last) || is_part_of(own, first) ||
         (first.heading > 0 && (next.is_blank || next.heading > 0));
}

const Run* run_around(const Changed& part, const std::vector<Run>& runs, const Change& change) {
  const bool is_lines = part.is_lines(change);
  const std::size_t inside = is_lines && change.inserts() ? change.begin - 1 : change.begin;
  const auto run = std::ranges::upper_bound(runs, inside, {}, &Run::end);
  if (run == runs.end() || run->begin > inside || change.end > run->end) return nullptr;
  // A removal of whole lines is for a person to confirm, and a line break stays with its line.
  if (is_lines ? change.text.empty() : change.end == run->end) return nullptr;
  return change.begin < run->end || hangs_on(part, *run, change) ? &*run : nullptr;
}

// For each of the `gone` lines that one side has at another place, what it reads there.
std::map<std::string_view, std::string_view> arrivals_of(const std::vector<std::string_view>& gone,
                                                         const Traffic& own, bool is_prose) {
  std::vector<std::string_view> new_lines;
  for (const auto& [line, to] : own.added) {
    if (to.change != nullptr && !own.removed.contains(line)) new_lines.push_back(line);
  }
  std::ranges::sort(new_lines);
  std::map<std::string_view, std::string_view> arrivals;
  for (const auto& [before, after] : kindred_lines(gone, new_lines)) {
    // Lines of code are often alike by chance.
    const bool is_known = is_prose || before.find(guessed_line) != std::string_view::npos;
    if (is_known && own.added.at(after).change != own.removed.at(before).change)
      arrivals[before] = after;
  }
  for (const std::string_view line : gone) {
    if (Traffic::find(own.added, line) != nullptr) arrivals[line] = line;
  }
  return arrivals;
}

// For the lines that both sides took from their place.
void mark_overlaps(const std::array<Traffic, 2>& traffic, bool is_prose) {
  std::vector<std::string_view> gone;
  for (const auto& [line, from] : traffic[0].removed) {
    if (from.change != nullptr && Traffic::find(traffic[1].removed, line) != nullptr)
      gone.push_back(line);
  }
  if (gone.empty()) return;
  std::ranges::sort(gone);
  const std::array arrivals{arrivals_of(gone, traffic[0], is_prose),
                            arrivals_of(gone, traffic[1], is_prose)};
  for (const std::string_view line : gone) {
    std::vector<std::tuple<std::size_t, std::size_t, std::string_view, Change*>> places;
    for (std::size_t side = 0; side < 2; ++side) {
      const auto found = arrivals.at(side).find(line);
      if (found == arrivals.at(side).end()) continue;
      const Spot& to = traffic.at(side).added.at(found->second);
      places.emplace_back(to.part, to.change->begin, found->second, to.change);
    }
    if (places.empty()) continue;
    // Of two new places, the first stands in silence.
    auto [first, last] = std::ranges::minmax(places);
    Change* later = std::exchange(std::get<Change*>(last), std::get<Change*>(first));
    if (places.size() == 1 || first != last) later->is_overlap = true;
  }
}

// Whether a change is no edit of the lines at its place, but takes part in a move.
bool is_traffic(const Changed& part, const Change& change, const Traffic& own,
                const Traffic& other) {
  const auto has_any = [](std::string_view text, const Traffic::Lines& lines) {
    return std::ranges::any_of(split_lines(text),
                               [&](std::string_view it) { return lines.contains(it); });
  };
  return part.is_lines(change) &&
         (has_any(part.removed_by(change), own.added) || has_any(change.text, own.removed) ||
          has_any(change.text, other.added));
}

}  // namespace

void follow_moves(std::span<Changed> parts, const Rules& rules) {
  const std::array traffic{Traffic(parts, 0), Traffic(parts, 1)};
  mark_overlaps(traffic, rules.kind->is_prose);
  std::map<Change*, std::vector<Change>> followers;  // Their bytes count in the text of that one.
  std::vector<Change*> spent;
  for (const int mover : {0, 1}) {
    const auto runs = runs_of(parts, traffic.at(static_cast<std::size_t>(mover)));
    for (std::size_t part = 0; part < parts.size(); ++part) {
      for (Change& change : parts[part].changes) {
        const Run* run = change.side == mover || change.is_overlap
                             ? nullptr
                             : run_around(parts[part], runs[part], change);
        if (run == nullptr ||
            is_traffic(parts[part], change, traffic.at(static_cast<std::size_t>(1 - mover)),
                       traffic.at(static_cast<std::size_t>(mover))))
          continue;
        const std::size_t begin = run->to.offset + change.begin - run->begin;
        followers[run->to.change].push_back(
            {begin, begin + change.end - change.begin, change.text});
        spent.push_back(&change);
      }
    }
  }

  for (auto& [change, edits] : followers) {
    std::ranges::stable_sort(edits, {},
                             [](const Change& it) { return std::pair(it.begin, it.end); });
    const Sides unedited{change->text, {}};
    change->text = with_changes(change->text, 0, change->text.size(), edits);
    change->is_overlap = change->is_overlap || !keeps_outline(change->text, unedited, {}, rules);
  }
  for (Change* change : spent) *change = {};
  for (Changed& part : parts)
    std::erase_if(part.changes, [](const Change& it) { return it.inserts() && it.text.empty(); });
}

}  // namespace fugue::policy
