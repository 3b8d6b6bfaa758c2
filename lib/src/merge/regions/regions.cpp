#include "merge/regions/regions.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

#include "format/parallel.hpp"
#include "merge/policy/policy.hpp"
#include "merge/regions/views.hpp"
#include "text/shapes.hpp"

namespace fugue {
namespace {

bool is_meeting(const Group& group) {
  return group.sights.size() > 1;
}

bool holds(const PlacedSight& placed, Position position) {
  const auto span = std::ranges::upper_bound(placed.nodes, position, {}, &Span::end);
  return span != placed.nodes.end() && span->begin <= position;
}

// Sets of numbers that can be joined.
class Partition {
 public:
  explicit Partition(std::size_t size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), std::size_t{0});
  }

  // The least of its set.
  std::size_t name_of(std::size_t member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  void join(std::size_t a, std::size_t b) {
    a = name_of(a);
    b = name_of(b);
    parents_[std::max(a, b)] = std::min(a, b);
  }

 private:
  std::vector<std::size_t> parents_;
};

// A line that was moved, and whose old place another writer's sight spans too.
struct Move {
  const PlacedSight* arrival = nullptr;
  OldPlace from;
  Span old_span;
};

// The sights that one writer is taken to have saved. A sight names no writer, but those that follow
// on each other are one writer's, and so are the two ends of a move.
class Writer {
 public:
  bool admits(const Writer& other) const {
    return std::ranges::none_of(other.sights_, [&](const auto& entry) {
      const auto next = sights_.upper_bound(entry.second->span.begin);
      return next != sights_.end() && next->second != entry.second &&
             next->second->span.meets(entry.second->span);
    });
  }
  void add(const PlacedSight* placed) { sights_.emplace(placed->span.end, placed); }
  void add(const Writer& other) { sights_.insert(other.sights_.begin(), other.sights_.end()); }
  bool is_empty() const { return sights_.empty(); }

  const PlacedSight* sight_at(Position position) const {
    const auto found = sights_.upper_bound(position);
    return found != sights_.end() && found->second->span.begin <= position ? found->second
                                                                           : nullptr;
  }

  WriterSights sights_in(Span span) const {
    WriterSights sights;
    for (auto at = sights_.upper_bound(span.begin); at != sights_.end() && at->first <= span.end;
         ++at)
      sights.push_back(at->second);
    return sights;
  }

 private:
  std::map<Position, const PlacedSight*> sights_;  // By their ends.
};

class RegionFinder {
 public:
  RegionFinder(const std::vector<Group>& groups, const Positions& positions,
               const policy::Kind& kind)
      : groups_(groups), positions_(positions), kind_(kind) {}

  void run(const std::function<void(PlacedRegion)>& visit) {
    find_moves();
    find_places();
    Partition regions(places_.size());
    for (const Move& move : moves_)
      regions.join(place_at(move.arrival->span.begin), place_at(move.old_span.begin));
    std::vector<std::pair<std::vector<const Group*>, std::vector<Move>>> members(places_.size());
    for (std::size_t at = 0; at < places_.size(); ++at)
      members[regions.name_of(at)].first.push_back(&places_[at]);
    for (Move move : moves_) {
      const std::size_t place = place_at(move.arrival->span.begin);
      move.arrival =
          &*std::ranges::find(places_[place].sights, move.arrival->sight, &PlacedSight::sight);
      members[regions.name_of(place)].second.push_back(move);
    }
    std::erase_if(members, [](const auto& it) { return it.first.empty(); });
    // So many regions have sights with IDs, and placing those has made the positions' index.
    constexpr std::size_t parallel_regions = 16;
    run_each(members.size() >= parallel_regions, members.size(),
             [&](std::size_t at) { visit(region_of(members[at].first, members[at].second)); });
  }

 private:
  void find_moves() {
    if (kind_.merge != nullptr) return;
    std::map<Id, std::vector<Move>> by_old_place;
    for (const Group& group : groups_) {
      for (const PlacedSight& placed : group.sights) {
        for (const OldPlace& from : (*placed.sight)->came) {
          const auto first = positions_.find(from.first);
          const auto last = positions_.find(from.last);
          if (first && last && *first <= *last)
            by_old_place[from.last].push_back({&placed, from, {*first, *last + 1}});
        }
      }
    }
    for (const auto& [last, moves] : by_old_place) {
      const Span old = moves[0].old_span;
      const std::size_t at = group_at(groups_, old.end - 1);
      if (at == groups_.size() || groups_[at].span.begin > old.begin) continue;
      const auto spans_it = [&](const PlacedSight& it) {
        return it.span.meets({old.end - 1, old.end});
      };
      if (moves.size() == 1 && std::ranges::count_if(groups_[at].sights, spans_it) < 2) continue;
      std::ranges::copy_if(moves, std::back_inserter(moves_),
                           [&](const Move& it) { return it.old_span == old; });
    }
  }

  // The stretch from the start of the list that is decided as one, where sights meet in it.
  Position uncut_end() const {
    if (kind_.merge != nullptr)
      return std::ranges::count_if(groups_, is_meeting) == 1 ? positions_.end() + 1 : 0;
    const std::size_t size = kind_.is_prose ? front_matter_size(positions_.text()) : 0;
    const Position end = size == 0 ? 0 : positions_.position_at(size - 1) + 1;
    const auto first = std::ranges::find_if(groups_, is_meeting);
    return first != groups_.end() && first->span.begin < end ? end : 0;
  }

  void find_places() {
    std::set<std::size_t> tied;
    for (const Move& move : moves_)
      tied.insert(
          {group_at(groups_, move.arrival->span.begin), group_at(groups_, move.old_span.begin)});
    const Position uncut = uncut_end();
    if (uncut > 0) places_.push_back({{0, uncut}, {}, true});
    for (std::size_t at = 0; at < groups_.size(); ++at) {
      const Group& group = groups_[at];
      if (group.span.begin >= uncut && !is_meeting(group) && !tied.contains(at)) continue;
      // Lines that were moved as a block have a sight each.
      const bool goes_on = group.span.begin < uncut ||
                           (!places_.empty() && places_.back().span.end == group.span.begin &&
                            !places_.back().is_mixed && !is_meeting(group));
      Group& place =
          goes_on ? places_.back() : places_.emplace_back(Group{group.span, {}, is_meeting(group)});
      place.span.end = std::max(place.span.end, group.span.end);
      for (PlacedSight placed : group.sights) {
        if (placed.nodes.empty() && !place_nodes(placed, positions_))
          placed = {placed.sight, placed.span, {}};
        place.sights.push_back(std::move(placed));
      }
    }
  }

  std::size_t place_at(Position position) const { return group_at(places_, position); }

  static bool has_left(const PlacedSight* placed, const Move& move) {
    return placed != nullptr && std::ranges::count((*placed->sight)->left, move.from.last) > 0;
  }

  static bool is_placed(const PlacedSight& placed) {
    return !placed.nodes.empty() || (*placed.sight)->runs.empty();
  }

  static std::vector<Writer> chains_in(const std::vector<const Group*>& places) {
    std::vector<Writer> chains;
    for (const Group* place : places) {
      std::multimap<Position, std::size_t> by_end;
      for (const PlacedSight& placed : place->sights) {
        if (!is_placed(placed)) continue;
        const auto earlier = by_end.lower_bound(placed.span.begin);
        const bool goes_on = earlier != by_end.end() && earlier->first == placed.span.begin;
        const std::size_t chain = goes_on ? earlier->second : chains.size();
        if (goes_on) by_end.erase(earlier);
        (goes_on ? chains[chain] : chains.emplace_back()).add(&placed);
        by_end.emplace(placed.span.end, chain);
      }
    }
    return chains;
  }

  // The number of writers where none has the move's new place.
  static std::size_t writer_of(const std::vector<Writer>& writers, const Move& move) {
    const auto own = std::ranges::find(writers, move.arrival, [&](const Writer& it) {
      return it.sight_at(move.arrival->span.begin);
    });
    return static_cast<std::size_t>(own - writers.begin());
  }

  // Whether a writer has the line of a move at yet another place.
  static bool is_moved_twice(const Writer& writer, const Move& move,
                             const std::vector<Move>& moves) {
    const auto old_place = [](const Move& it) { return it.from.last; };
    return std::any_of(std::ranges::lower_bound(moves, move.from.last, {}, old_place),
                       std::ranges::upper_bound(moves, move.from.last, {}, old_place),
                       [&](const Move& it) {
                         return it.arrival != move.arrival &&
                                writer.sight_at(it.arrival->span.begin) == it.arrival;
                       });
  }

  // Gives the writer of a moved line's new place the sight at its old one.
  static void tie(std::vector<Writer>& writers, const Move& move, const std::vector<Move>& moves) {
    const Position last = move.old_span.end - 1;
    const auto own = writers.begin() + static_cast<std::ptrdiff_t>(writer_of(writers, move));
    if (own == writers.end()) return;
    const auto merit = [&](const Writer& it) {
      const PlacedSight* old = it.sight_at(last);
      const bool is_twice = is_moved_twice(it, move, moves);
      const bool fits =
          old != nullptr && !holds(*old, last) && (&it == &*own || own->admits(it) || is_twice);
      return std::tuple(fits, has_left(old, move), &it == &*own, !is_twice);
    };
    Writer& mover = *std::ranges::max_element(writers, {}, merit);
    if (!std::get<0>(merit(mover)) || &mover == &*own) return;
    if (is_moved_twice(mover, move, moves)) {
      // Two writers who take one line away make the same sight there.
      Writer old;
      old.add(mover.sight_at(last));
      if (own->admits(old)) own->add(old);
    } else {
      own->add(std::exchange(mover, {}));
    }
  }

  // As few as can be, so that a version is whole where two people edited a passage.
  static std::vector<Writer> writers_of(const std::vector<const Group*>& places,
                                        const std::vector<Move>& moves) {
    std::vector<Writer> chains = chains_in(places);
    for (const Move& move : moves) tie(chains, move, moves);
    std::vector<Writer> writers;
    for (const Writer& chain : chains) {
      if (chain.is_empty()) continue;
      const auto is_free = [&](const Writer& it) {
        return it.admits(chain) && std::ranges::none_of(moves, [&](const Move& move) {
                 return it.sight_at(move.old_span.end - 1) != nullptr &&
                        chain.sight_at(move.old_span.end - 1) != nullptr;
               });
      };
      const auto free = std::ranges::find_if(writers, is_free);
      (free == writers.end() ? writers.emplace_back() : *free).add(chain);
    }
    writers.resize(std::max<std::size_t>(writers.size(), 2));
    return writers;
  }

  // Whether a writer saved the old place of a line without knowing of this move.
  static bool has_missed(const std::vector<Writer>& writers, const Writer& writer, const Move& move,
                         const std::vector<Move>& moves) {
    const Position last = move.old_span.end - 1;
    const PlacedSight* old = writer.sight_at(last);
    if (old == nullptr) return false;
    // It knew of this move or made it too, unless it has the line at yet another place.
    if (has_left(old, move)) return is_moved_twice(writer, move, moves);
    return holds(*old, last) || std::ranges::any_of(writers, [&](const Writer& it) {
             return has_left(it.sight_at(last), move);
           });
  }

  std::vector<std::pair<Position, Position>> moved_units_in(const Group& place) const {
    std::vector<std::pair<Position, Position>> units;
    for (const PlacedSight& placed : place.sights) {
      const std::vector<Id>& left = (*placed.sight)->left;
      for (std::size_t at = 0; at + 1 < left.size() && kind_.match != nullptr; at += 2) {
        const auto from = positions_.find(left[at]);
        const auto to = positions_.find(left[at + 1]);
        if (from && to && place.span.meets({*from, *from + 1}) && place.span.meets({*to, *to + 1}))
          units.emplace_back(*from, *to);
      }
    }
    return units;
  }

  static std::vector<std::string_view> arrivals_in(const Group& place) {
    std::vector<std::string_view> lines;
    for (const PlacedSight& placed : place.sights) {
      if (!(*placed.sight)->came.empty()) lines.emplace_back((*placed.sight)->text);
    }
    return lines;
  }

  PlacedRegion region_of(const std::vector<const Group*>& places,
                         const std::vector<Move>& moves) const {
    const std::vector<Writer> writers = writers_of(places, moves);
    const std::string_view list = positions_.text();
    PlacedRegion result;
    for (const Group* place : places) {
      const Span span = place->span;
      std::vector<WriterSights> sights;
      sights.reserve(writers.size());
      for (const Writer& writer : writers) sights.push_back(writer.sights_in(span));
      std::vector<Departure> departures;
      for (const Move& move : moves) {
        if (move.old_span.meets(span))
          departures.push_back({move.old_span, writer_of(writers, move)});
      }
      std::vector<Position> cuts;
      const auto units = moved_units_in(*place);
      for (const auto& [from, to] : units) cuts.insert(cuts.end(), {from, from + 1, to, to + 1});
      Views views(span, sights, departures, cuts, positions_);
      for (const auto& [from, to] : units) views.note_moved_unit(from, to);
      for (const Move& move : moves) {
        const auto missed_it = [&](const Writer& it) {
          return has_missed(writers, it, move, moves);
        };
        if (std::ranges::none_of(writers, missed_it)) continue;
        const std::size_t mover = writer_of(writers, move);
        if (move.old_span.meets(span) && (!move.from.is_edited || kind_.is_prose))
          views.restore_moved(move.old_span, (*move.arrival->sight)->text, move.from.is_edited,
                              mover);
        for (std::size_t at = 0; at < writers.size() && move.arrival->span.meets(span); ++at) {
          // A writer with no part in it starts from what the others did.
          const bool has_no_part =
              at != mover && writers[at].sight_at(move.old_span.end - 1) == nullptr;
          if (!has_no_part && !missed_it(writers[at])) continue;
          for (const Span nodes : move.arrival->nodes) views.hide_arrival(nodes, at);
        }
      }
      result.spans.push_back(span);
      result.region.push_back(
          {views.versions(kind_.merge != nullptr && writers.size() <= policy::most_writers),
           list.substr(0, positions_.offset_at(span.begin)),
           list.substr(positions_.offset_at(span.end)),
           list.substr(0, positions_.offset_at(span.end)).substr(positions_.offset_at(span.begin)),
           arrivals_in(*place)});
    }
    return result;
  }

  const std::vector<Group>& groups_;
  const Positions& positions_;
  const policy::Kind& kind_;
  std::vector<Move> moves_;
  std::vector<Group> places_;  // The parts of all regions, ascending. `is_mixed` where sights meet.
};

}  // namespace

void for_each_region(const std::vector<Group>& groups, const Positions& positions,
                     const policy::Kind& kind, const std::function<void(PlacedRegion)>& visit) {
  RegionFinder(groups, positions, kind).run(visit);
}

}  // namespace fugue
