#include "merge/regions/unsighted.hpp"

#include <algorithm>

#include "merge/policy/policy.hpp"
#include "merge/regions/cells.hpp"
#include "text/outline.hpp"
#include "text/printable.hpp"

namespace fugue {
namespace {

// Whether sights account for a node: they have it, or they span its tombstone.
bool is_sighted(const FileText& file, Position position, bool is_dead) {
  const std::size_t index = group_at(file.groups(), position);
  if (index == file.groups().size()) return false;
  const Group& group = file.groups()[index];
  if (!group.is_mixed || is_dead) return !group.is_mixed || group.sights.size() > 1;
  return std::ranges::any_of(group.sights, [&](const PlacedSight& placed) {
    const auto span = std::ranges::upper_bound(placed.nodes, position, {}, &Span::end);
    return placed.span.meets({position, position + 1}) && span != placed.nodes.end() &&
           span->begin <= position;
  });
}

bool are_all_sighted(const Structure& ours, const Structure& theirs, const FileText& file) {
  if (file.groups().empty()) return false;
  const Structure& merged = file.positions().structure();
  const KeyMap from_ours(ours.replicas, merged.replicas);
  const KeyMap from_theirs(theirs.replicas, merged.replicas);
  const auto are_sighted = [&](const Ranges& a, const Ranges& b, bool is_dead) {
    Ranges apart = unite(subtract(a, b), subtract(b, a));
    if (!is_dead) apart = subtract(apart, merged.tombstones);
    return std::ranges::all_of(apart, [&](Range rest) {
      while (rest.size() > 0) {
        const auto span = file.positions().find(rest);
        if (!span || !is_sighted(file, span->begin, is_dead)) return false;
        rest.begin += span->end - span->begin;
      }
      return true;
    });
  };
  return are_sighted(from_ours(ours.nodes()), from_theirs(theirs.nodes()), false) &&
         are_sighted(from_ours(ours.tombstones), from_theirs(theirs.tombstones), true);
}

// The excerpt starts a word or two early, and goes on to the end of the line.
std::string excerpt_at(std::string_view text, std::size_t begin, std::size_t end) {
  constexpr std::size_t lead_in = 16;
  std::string_view lead = text.substr(0, begin).substr(begin - std::min(begin, lead_in));
  if (const std::size_t cut = lead.rfind('\n'); cut != std::string_view::npos) {
    lead.remove_prefix(cut + 1);
  } else if (lead.size() < begin) {
    lead.remove_prefix(std::min(lead.find(' '), lead.size() - 1) + 1);
  }
  const std::string_view quoted = text.substr(begin - lead.size(), 512);
  return excerpt_of(quoted.substr(0, quoted.find('\n', lead.size() + end - begin - 1)));
}

// Whether the two sides changed some cells between two anchors, each in a way of its own, and one
// of them wrote there.
bool have_both_changed(std::span<const Cell> cells) {
  const auto has = [&](View Cell::*own, View Cell::*other, View did, View found) {
    return std::ranges::any_of(cells, [&](const Cell& it) {
      return it.*own == did && it.*other == found && (did == View::dead || !it.is_dead);
    });
  };
  const auto wrote_against = [&](View Cell::*own, View Cell::*other) {
    return has(own, other, View::live, View::unseen) &&
           (has(other, own, View::live, View::unseen) || has(other, own, View::dead, View::live));
  };
  return wrote_against(&Cell::ours, &Cell::theirs) || wrote_against(&Cell::theirs, &Cell::ours);
}

// Asks the policy about those cells, within as much of their lines as the anchors have.
std::optional<Overlap::Kind> overlap_in(std::span<const Cell> cells, std::string_view before,
                                        std::string_view after) {
  constexpr std::size_t reach = 256;
  before.remove_prefix(before.size() - std::min(before.size(), reach));
  before.remove_prefix(line_start(before, before.size()));
  while (!before.empty() && (before[0] & 0xC0) == 0x80) before.remove_prefix(1);
  std::size_t size = line_end(after.substr(0, reach), 0);
  while (size < after.size() && (after[size] & 0xC0) == 0x80) ++size;
  std::array<std::string, 3> texts;  // The base, ours and theirs.
  texts.fill(std::string(before));
  for (const Cell& cell : cells) {
    const std::string_view value = cell.value.empty() ? policy::lost_text : cell.value;
    if (cell.is_shared() &&
        (cell.ours == View::live || cell.theirs == View::live || &cell == cells.data()))
      texts[0] += value;
    if (cell.ours == View::live && (cell.is_shared() || !cell.is_dead)) texts[1] += value;
    if (cell.theirs == View::live && (cell.is_shared() || !cell.is_dead)) texts[2] += value;
  }
  for (std::string& text : texts) text += after.substr(0, size);
  for (const policy::Finding& finding : policy::decide(texts[0], texts[1], texts[2], {}).findings) {
    if (finding.outcome == policy::Outcome::overlap) return finding.cause;
  }
  return {};
}

}  // namespace

std::vector<Overlap> find_unsighted(const Structure& ours, const Structure& theirs,
                                    const FileText& file,
                                    const std::function<std::vector<Removal>()>& removals) {
  const Positions& positions = file.positions();
  if (ours == positions.structure() || theirs == positions.structure() ||
      are_all_sighted(ours, theirs, file)) {
    return {};
  }
  std::vector<Removal> removed = removals();
  std::ranges::sort(removed, {}, &Removal::first);
  const std::vector<Cell> cells = cells_of(ours, theirs, positions, removed);
  std::vector<Overlap> overlaps;
  std::size_t line = 1;
  std::size_t counted = 0;
  for (auto next = cells.begin(); next != cells.end();) {
    const auto first = std::ranges::find_if_not(next, cells.end(), &Cell::is_anchor);
    next = std::ranges::find_if(first, cells.end(), &Cell::is_anchor);
    const std::span<const Cell> own(first, next);
    if (!have_both_changed(own) || std::ranges::all_of(own, [&](const Cell& cell) {
          return cell.ours == cell.theirs || is_sighted(file, cell.position, cell.is_dead);
        })) {
      continue;
    }
    const std::size_t begin = positions.offset_at(own.front().position);
    const std::size_t end = positions.offset_at(own.back().position + own.back().keys.size());
    const std::string_view list = positions.text();
    const std::optional<Overlap::Kind> cause =
        overlap_in(own, list.substr(0, begin), list.substr(end));
    if (!cause) continue;
    const std::size_t offset = std::max(counted, file.offset_of(begin));
    line += static_cast<std::size_t>(
        std::ranges::count(std::string_view(file.text()).substr(counted, offset - counted), '\n'));
    counted = offset;
    overlaps.push_back({*cause, line, excerpt_at(positions.text(), begin, end)});
  }
  return overlaps;
}

}  // namespace fugue
