#include "merge/regions/groups.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace fugue {
namespace {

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
  placed.nodes.reserve(seen.runs.size());
  auto run = seen.runs.begin();
  Range wanted;  // The rest of the run before that one.
  std::uint64_t dead_wanted = 0;
  std::uint64_t dead = 0;  // Since the last of its nodes.
  bool is_sound = true;
  const auto take_run = [&] {
    const auto first = positions.structure().key_of(run->first);
    is_sound = is_sound && first;
    wanted = {first.value_or(0), first.value_or(0) + run->length};
    dead_wanted = (run++)->dead_before;
  };
  positions.for_each(placed.span, [&](const Stretch& stretch) {
    for (Range rest = stretch.keys; rest.size() > 0;) {
      if (wanted.size() == 0 && run != seen.runs.end()) take_run();
      const bool has_it =
          wanted.size() > 0 && rest.begin <= wanted.begin && wanted.begin < rest.end;
      if (stretch.text.empty()) dead += (has_it ? wanted.begin : rest.end) - rest.begin;
      if (!has_it) return;
      is_sound = is_sound && dead >= dead_wanted;
      dead = dead_wanted = 0;
      rest.begin = std::min(wanted.end, rest.end);
      const Position begin = stretch.position + (wanted.begin - stretch.keys.begin);
      placed.nodes.push_back({begin, begin + (rest.begin - wanted.begin)});
      wanted.begin = rest.begin;
    }
  });
  return is_sound && run == seen.runs.end() && wanted.size() == 0 && dead >= seen.dead_after;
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
