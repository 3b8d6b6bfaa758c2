#pragma once

// What each writer had of one stretch of the list, worked out from their sights, and the plain
// texts that follow from that.

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "merge/policy/region.hpp"
#include "merge/regions/groups.hpp"

namespace fugue {

// Sights of one writer, ascending and disjoint, with their nodes placed.
using WriterSights = std::vector<const PlacedSight*>;

// The old place of a line that a writer moved.
struct Departure {
  Span span;
  std::size_t mover = 0;
};

class Views {
 public:
  // Where none of a writer's sights reach, it counts as having changed nothing.
  Views(Span span, const std::vector<WriterSights>& writers,
        const std::vector<Departure>& departures, const std::vector<Position>& cuts,
        const Positions& positions);

  // Says that a writer had not seen the line which another moved to a span.
  void hide_arrival(Span span, std::size_t writer);
  // Says what a line read before it was moved away. A state has no copy of words that the mover
  // and another writer both took out. An edited line serves only where no writer has the old one.
  void restore_moved(Span span, std::string_view line, bool is_edited, std::size_t mover);

  // Says that whoever has seen one node knows of the unit that starts at another, its moved copy.
  // Both must be cut out.
  void note_moved_unit(Position from, Position to) {
    moved_units_.emplace(atom_at(to), atom_at(from));
  }

  std::vector<policy::Version> versions(bool with_sources) const;

 private:
  enum class Knowledge : std::uint8_t { unseen, live, dead };

  // Nodes of which each writer has one view.
  struct Atom {
    Span span;
    Range keys;
    std::string_view value;  // Empty for tombstones that no sight holds.
    bool is_dead = false;
    std::vector<std::size_t> movers{};  // The writers who took it away in a move.
    bool is_replacement = false;        // Its passage has that rank.
  };

  struct View {
    Knowledge of = Knowledge::unseen;
    bool is_sighted = false;
    bool may_be_dead = false;  // The writer had tombstones here.
    bool is_guessed = false;   // Other tombstones would make up its writer's count too.
    bool is_replaced = false;  // It is the rest of a text whose start the writer saw dead.
  };
  using Row = std::vector<View>;  // One for each atom.

  using Passages = std::set<std::uint32_t>;  // By the indexes of their replicas.

  struct MovedLine {
    std::size_t begin = 0;
    std::size_t end = 0;
    std::string text;
    bool is_edited = false;
    std::size_t mover = 0;
  };

  void cut_off_last_tombstone();
  std::size_t atom_at(Position position) const;
  std::size_t atom_at(Position position, std::size_t from) const;
  // Those that a sight holds.
  template <class Visit>
  void for_each_atom(const PlacedSight& placed, Visit visit);
  void take_deleted_values(const PlacedSight& placed);
  void read_sight(const PlacedSight& placed, Row& row, Passages& known) const;
  std::vector<std::size_t> likely_tombstones(std::size_t begin, std::size_t end,
                                             const Row& row) const;
  void mark_dead(std::size_t begin, std::size_t end, std::uint64_t count, Row& row,
                 Passages& known) const;
  void fill_in_unsighted();
  std::optional<std::size_t> atom_before(std::size_t atom) const;
  void complete_replacements();
  void keep_replaced_blanks();
  void keep_line_start(const PlacedSight& placed, std::size_t writer);
  std::optional<std::string> line_before_move(const MovedLine& moved, const Row& a,
                                              const Row& b) const;
  std::string mark_for_lost_text(std::size_t replacement, bool is_at_line_start) const;
  std::string base_of(const Row& earlier, std::size_t writer) const;
  std::vector<policy::Source> sources_of(std::size_t writer) const;

  std::vector<Atom> atoms_;
  std::vector<Row> rows_;  // One for each writer.
  std::vector<MovedLine> moved_;
  std::multimap<std::size_t, std::size_t> moved_units_;  // The old atoms, by the new ones.
};

}  // namespace fugue
