// The paper's definitions, which know nothing of trees. Each check names the first rule that is
// broken, and is empty where none is.

#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "fugue/types.hpp"

namespace fugue::test {

// An element's neighbours when it was inserted; nothing for the start or the end of the list.
struct Origins {
  std::optional<Id> left;
  std::optional<Id> right;

  friend bool operator==(const Origins&, const Origins&) = default;
};

// What one replica showed, and what it had received by then.
struct Observation {
  std::vector<Id> shown;
  std::set<Id> inserted;
  std::set<Id> deleted;
};

struct Insertion {
  std::vector<Id> shown_before;
  std::size_t index = 0;
  Id id;
};

// The strong list specification, with `order` as the one total order that must explain it all.
std::string strong_list_violation(const std::vector<Id>& order,
                                  const std::vector<Observation>& observations,
                                  const std::vector<Insertion>& insertions);

// Maximal non-interleaving, for a list with its tombstones.
std::string interleaving_violation(const std::vector<Id>& list,
                                   const std::map<Id, Origins>& origins);

}  // namespace fugue::test
