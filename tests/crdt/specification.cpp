#include "crdt/specification.hpp"

#include <algorithm>

namespace fugue::test {
namespace {

using Link = std::optional<Id>;

class Positions {
 public:
  explicit Positions(const std::vector<Id>& list) {
    for (const Id id : list) positions_.emplace(id, static_cast<int>(positions_.size()));
  }
  int of(Id id) const { return positions_.at(id); }
  int of_left(const Link& origin) const { return origin ? of(*origin) : -1; }
  int of_right(const Link& origin) const {
    return origin ? of(*origin) : static_cast<int>(positions_.size());
  }

 private:
  std::map<Id, int> positions_;
};

bool descends_from(Link element, const Link& ancestor, const std::map<Id, Origins>& origins) {
  while (element && element != ancestor) element = origins.at(*element).left;
  return element == ancestor;
}

// The lemma's case, in which forward non-interleaving forces A away from its right origin.
bool is_exempt(Id a, const std::vector<Id>& list, const Positions& at,
               const std::map<Id, Origins>& origins) {
  const auto& [left, b] = origins.at(a);
  if (b && origins.at(*b).left == left) return false;
  const Origins& of_a = origins.at(a);
  return std::ranges::any_of(list, [&](Id c) {
    return at.of_left(of_a.left) < at.of(c) && at.of(c) < at.of_right(of_a.right) &&
           !descends_from(c, of_a.left, origins);
  });
}

}  // namespace

std::string strong_list_violation(const std::vector<Id>& order,
                                  const std::vector<Observation>& observations,
                                  const std::vector<Insertion>& insertions) {
  for (const Observation& seen : observations) {
    std::vector<Id> expected = order;
    std::erase_if(expected,
                  [&](Id id) { return !seen.inserted.contains(id) || seen.deleted.contains(id); });
    if (seen.shown != expected) return "values";
  }
  const Positions at(order);
  for (const auto& [before, index, id] : insertions) {
    if (index > 0 && at.of(before[index - 1]) > at.of(id)) return "insert";
    if (index < before.size() && at.of(id) > at.of(before[index])) return "insert";
  }
  return {};
}

std::string interleaving_violation(const std::vector<Id>& list,
                                   const std::map<Id, Origins>& origins) {
  const Positions at(list);
  std::map<Link, Id> earliest_with_left;
  std::map<Link, Id> latest_with_right;
  for (const Id id : list) {
    earliest_with_left.emplace(origins.at(id).left, id);
    latest_with_right[origins.at(id).right] = id;
  }
  for (const auto& [a, b] : earliest_with_left) {
    if (at.of_left(a) + 1 != at.of(b)) return "forward";
  }
  for (const auto& [b, a] : latest_with_right) {
    if (b && at.of(a) + 1 != at.of(*b) && !is_exempt(a, list, at, origins)) return "backward";
  }
  for (const Id a : list) {
    for (const Id b : list) {
      if (a < b && origins.at(a) == origins.at(b) && at.of(a) > at.of(b)) return "same origins";
    }
  }
  return {};
}

}  // namespace fugue::test
