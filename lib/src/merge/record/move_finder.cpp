#include "merge/record/move_finder.hpp"

#include <algorithm>
#include <utility>

#include "diff/line_pairs.hpp"
#include "text/outline.hpp"
#include "text/shapes.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

constexpr std::size_t repeated = std::string_view::npos;
constexpr std::size_t most_places = 4;

void note_lines(auto& starts, std::string_view text, std::size_t offset, bool starts_line) {
  if (text.find('\n') == std::string_view::npos) return;
  for (const std::string_view line : split_lines(text)) {
    if (std::exchange(starts_line, true) && line.ends_with('\n') && has_content(line)) {
      const auto [entry, is_new] = starts.emplace(line, offset);
      if (!is_new) entry->second = repeated;
    }
    offset += line.size();
  }
}

// The lines that stand once in `own` and never in `other`, in the text's order.
std::vector<std::string_view> lines_only_in(const auto& own, const auto& other) {
  std::vector<std::pair<std::size_t, std::string_view>> found;
  for (const auto& [line, start] : own) {
    if (start != repeated && !other.contains(line)) found.emplace_back(start, line);
  }
  std::ranges::sort(found);
  std::vector<std::string_view> lines(found.size());
  std::ranges::transform(found, lines.begin(), [](const auto& it) { return it.second; });
  return lines;
}

}  // namespace

void MoveFinder::add(std::size_t begin, std::size_t end, std::string_view text,
                     std::size_t new_begin) {
  const bool starts_line = begin == 0 || list_[begin - 1] == '\n';
  note_lines(removed_, list_.substr(begin, end - begin), begin, starts_line);
  note_lines(added_, text, new_begin, starts_line);
  edits_.push_back({begin, end, new_begin, new_begin + text.size()});
}

// A line that is written anew at its own place has not moved.
bool MoveFinder::is_one_edit(std::size_t from, std::size_t to) const {
  const Hunk& edit = *std::ranges::upper_bound(edits_, from, {}, &Hunk::old_end);
  return edit.new_begin <= to && to < edit.new_end;
}

std::map<std::size_t, std::vector<OldPlace>> MoveFinder::finish() const {
  std::map<std::size_t, std::vector<OldPlace>> came;
  if (removed_.empty() || added_.empty()) return came;
  for (const auto& [line, from] : removed_) {
    const auto to = added_.find(line);
    if (to != added_.end() && from != repeated && to->second != repeated &&
        !is_one_edit(from, to->second)) {
      came.emplace(to->second, places_of(line, from, false));
    }
  }
  for (const auto& [before, after] :
       kindred_lines(lines_only_in(removed_, added_), lines_only_in(added_, removed_))) {
    if (!is_one_edit(removed_.at(before), added_.at(after)))
      came.emplace(added_.at(after), places_of(before, removed_.at(before), true));
  }
  return came;
}

// Where it stood before earlier moves, and then where it stood now.
std::vector<OldPlace> MoveFinder::places_of(std::string_view line, std::size_t offset,
                                            bool is_edited) const {
  const Positions& positions = file_.positions();
  const Position first = positions.position_at(offset);
  std::vector<OldPlace> places;
  if (const std::size_t group = group_at(file_.groups(), first); group < file_.groups().size()) {
    for (const PlacedSight& placed : file_.groups()[group].sights) {
      if ((*placed.sight)->text == line) places = (*placed.sight)->came;
    }
  }
  if (places.size() >= most_places) places.erase(places.begin(), places.end() - (most_places - 1));
  places.push_back(
      {positions.id_at(first), positions.id_at(positions.position_at(offset + line.size() - 1))});
  for (OldPlace& place : places) place.is_edited = place.is_edited || is_edited;
  return places;
}

std::vector<Id> moved_units(const FileText& before, const Positions& after,
                            const std::vector<Touch>& touches) {
  constexpr std::size_t most_units = 64;
  const Positions& old = before.positions();
  std::optional<std::vector<Hunk>> matches;
  if (touches.size() > 1) matches = before.rules().kind->match(old.text(), after.text());
  std::vector<std::pair<Id, Id>> moves;
  std::size_t reach = 0;
  for (const Hunk& match : matches.value_or(std::vector<Hunk>())) {
    const auto touch = std::ranges::upper_bound(touches, match.new_begin, {}, &Touch::end);
    const bool goes_on = std::exchange(reach, match.new_end) == match.new_begin &&
                         !starts_line(after.text(), match.new_begin);
    if (touch != touches.end() && touch->begin <= match.new_begin &&
        (!goes_on || touch->begin == match.new_begin) && moves.size() < most_units)
      moves.emplace_back(old.id_at(old.position_at(match.old_begin)),
                         after.id_at(after.position_at(match.new_begin)));
  }
  const std::size_t fresh = moves.size();
  for (const Group& group : before.groups()) {
    for (const PlacedSight& placed : group.sights) {
      const std::vector<Id>& left = (*placed.sight)->left;
      for (std::size_t at = 0; at + 1 < left.size() && moves.size() < most_units; at += 2) {
        const auto again = std::ranges::find(std::span(moves).first(fresh), left[at + 1],
                                             &std::pair<Id, Id>::first);
        const std::pair move(
            left[at], again == std::span(moves).first(fresh).end() ? left[at + 1] : again->second);
        const std::optional<Position> place = after.find(move.second);
        if (place && !after.text_in({*place, *place + 1}).empty() &&
            std::ranges::count(moves, move) == 0)
          moves.push_back(move);
      }
    }
  }
  std::vector<Id> ids;
  for (const auto& [from, to] : moves) ids.insert(ids.end(), {from, to});
  return ids;
}

}  // namespace fugue
