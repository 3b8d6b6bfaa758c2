#pragma once

// Sights: lines as their writers saved them. They are the one fact beyond the list from which a
// state can tell where edits met, and what each side meant to stand there.

#include <compare>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "fugue/types.hpp"

namespace fugue {

// The start of the list where `after` belongs, and its end where `last` does.
inline constexpr Id no_id{~std::uint64_t{0}, ~std::uint64_t{0}};

// Consecutive nodes that a writer saw side by side, and how many tombstones it had before them.
struct SeenRun {
  std::uint64_t dead_before = 0;
  Id first;
  std::uint32_t length = 0;

  friend auto operator<=>(const SeenRun&, const SeenRun&) = default;
};

// The first node and the line break of a line that was moved, at its old place.
struct OldPlace {
  Id first;
  Id last;
  bool is_edited = false;  // It read otherwise there.

  friend auto operator<=>(const OldPlace&, const OldPlace&) = default;
};

// What a writer saw in a span of the list: all that follows `after`, up to and with `last`.
struct Seen {
  Id after = no_id;
  Id last = no_id;
  std::vector<SeenRun> runs;
  std::uint64_t dead_after = 0;
  std::string text;            // The values of the runs.
  std::vector<OldPlace> came;  // Where this line stood before it was moved.
  // The line breaks of lines that were moved out of the span. In a file that merges by its
  // structure, pairs instead: a moved unit's first node at its old place, and at its new one.
  std::vector<Id> left;
  std::uint64_t salt = 0;  // Sets it apart from a retired sight of the same content.

  friend auto operator<=>(const Seen&, const Seen&) = default;
};

// The top bits of a sight's hash. A file keeps one for each line that was ever saved again, so they
// are few. A writer avoids those that it knows; a sight that meets an unknown one by chance is
// dropped, and its line then merges as one without a sight does.
using SightId = std::uint64_t;
inline constexpr unsigned sight_id_bits = 32;

// Immutable, so that copies of a state share it.
class Sight {
 public:
  explicit Sight(Seen seen);

  const Seen& operator*() const { return *seen_; }
  const Seen* operator->() const { return seen_.get(); }
  std::uint64_t hash() const { return hash_; }
  SightId id() const { return hash_ >> (64 - sight_id_bits); }

  friend std::strong_ordering operator<=>(const Sight& a, const Sight& b) {
    if (a.hash_ != b.hash_ || a.seen_ == b.seen_) return a.hash_ <=> b.hash_;
    return *a <=> *b;
  }
  friend bool operator==(const Sight& a, const Sight& b) { return std::is_eq(a <=> b); }

 private:
  std::shared_ptr<const Seen> seen_;
  std::uint64_t hash_;
};

// A lattice of two ascending sets. No live sight has a retired ID.
struct Sights {
  std::vector<Sight> live;
  std::vector<SightId> retired;

  bool empty() const { return live.empty() && retired.empty(); }
  bool has(const Sight& sight) const;
  friend bool operator==(const Sights&, const Sights&) = default;
};

// The canonical form of sights and IDs in any order.
Sights make_sights(std::vector<Sight> live, std::vector<SightId> retired);

Sights join(const Sights& a, const Sights& b);
// What `whole`, which contains `part`, has beyond it.
Sights subtract(const Sights& whole, const Sights& part);

// The sight of `seen` under the least salt that gives it an ID which `known` has not used.
Sight fresh_sight(Seen seen, const Sights& known);

}  // namespace fugue
