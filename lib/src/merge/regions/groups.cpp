#include "merge/regions/groups.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace fugue {
namespace {

std::uint64_t dead_in(const Positions& positions, Span span) {
  std::uint64_t count = 0;
  positions.for_each(span, [&](const Stretch& stretch) {
    if (stretch.text.empty()) count += stretch.keys.size();
  });
  return count;
}

// Adds sights in the order of their spans.
void add_to(std::vector<Group>& groups, PlacedSight placed) {
  if (groups.empty() || groups.back().span.end <= placed.span.begin) {
    groups.push_back({placed.span, {}});
  }
  groups.back().span.end = std::max(groups.back().span.end, placed.span.end);
  groups.back().sights.push_back(std::move(placed));
}

}  // namespace

bool place_nodes(PlacedSight& placed, const Positions& positions) {
  const Seen& seen = **placed.sight;
  Position next = placed.span.begin;
  const auto has_dead = [&](std::uint64_t count, Position until) {
    return count == 0 || dead_in(positions, {next, until}) >= count;
  };
  for (const SeenRun& run : seen.runs) {
    const auto first = positions.structure().key_of(run.first);
    if (!first) return false;
    for (Range rest{*first, *first + run.length}; rest.size() > 0;) {
      const auto span = positions.find(rest);
      if (!span || span->begin < next || span->end > placed.span.end) return false;
      if (rest.begin == *first && !has_dead(run.dead_before, span->begin)) return false;
      placed.nodes.push_back(*span);
      rest.begin += span->end - span->begin;
      next = span->end;
    }
  }
  return has_dead(seen.dead_after, placed.span.end);
}

std::vector<Group> groups_of(const Sights& sights, const Positions& positions) {
  std::vector<PlacedSight> all;
  all.reserve(sights.live.size());
  for (const Sight& sight : sights.live) {
    if (const auto span = positions.span_of(*sight)) all.push_back({&sight, *span, {}});
  }
  std::ranges::sort(all, [](const PlacedSight& a, const PlacedSight& b) {
    return std::tie(a.span, (*a.sight)->text, *a.sight) <
           std::tie(b.span, (*b.sight)->text, *b.sight);
  });

  std::vector<Group> groups;
  groups.reserve(all.size());
  Position reach = 0;
  for (std::size_t at = 0; at < all.size(); ++at) {
    PlacedSight& placed = all[at];
    const bool is_alone = reach <= placed.span.begin &&
                          (at + 1 == all.size() || placed.span.end <= all[at + 1].span.begin);
    reach = std::max(reach, placed.span.end);
    const bool is_same = positions.text_in(placed.span) == (*placed.sight)->text;
    if (!(is_alone && is_same) && !place_nodes(placed, positions)) continue;
    add_to(groups, std::move(placed));
    Group& group = groups.back();
    group.is_mixed = group.is_mixed || !is_same || group.sights.size() > 1;
  }
  return groups;
}

std::size_t group_at(const std::vector<Group>& groups, Position position) {
  const auto group =
      std::ranges::upper_bound(groups, position, {}, [](const Group& it) { return it.span.end; });
  if (group == groups.end() || group->span.begin > position) return groups.size();
  return static_cast<std::size_t>(group - groups.begin());
}

}  // namespace fugue
