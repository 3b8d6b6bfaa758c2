#include "merge/regions/views.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "merge/record/ranks.hpp"
#include "merge/regions/subset_sum.hpp"
#include "text/outline.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

// No search passes more, which keeps the work near linear.
constexpr std::size_t most_atoms = 256;

// What two edited copies of a line tell of it.
std::string shared_words(std::string_view a, std::string_view b) {
  std::string line;
  for (std::size_t at = 0, end = 0; at < a.size(); at = end + 1) {
    end = std::min(a.find_first_of(" \n", at), a.size());
    if (b.find(a.substr(at, end - at)) != std::string_view::npos)
      line.append(a.substr(at, end - at)) += ' ';
  }
  return line + '\n';
}

// The positions at which some writer's view may change, ascending.
std::vector<Position> edges_in(Span span, const std::vector<WriterSights>& writers,
                               const std::vector<Departure>& departures,
                               std::vector<Position> edges) {
  edges.insert(edges.end(), {span.begin, span.end});
  for (const Departure& it : departures) edges.insert(edges.end(), {it.span.begin, it.span.end});
  for (const WriterSights& sights : writers) {
    for (const PlacedSight* placed : sights) {
      edges.insert(edges.end(), {std::max(placed->span.begin, span.begin + 1) - 1,
                                 placed->span.begin, placed->span.end});
    }
  }
  std::ranges::sort(edges);
  for (const WriterSights& sights : writers) {
    const auto known = std::ssize(edges);
    for (const PlacedSight* placed : sights) {
      for (const Span nodes : placed->nodes) {
        edges.push_back(nodes.begin);
        edges.push_back(nodes.end);
      }
    }
    std::inplace_merge(edges.begin(), edges.begin() + known, edges.end());
  }
  return edges;
}

}  // namespace

Views::Views(Span span, const std::vector<WriterSights>& writers,
             const std::vector<Departure>& departures, const std::vector<Position>& cuts,
             const Positions& positions) {
  const std::vector<Position> edges = edges_in(span, writers, departures, cuts);
  atoms_.reserve(edges.size());
  positions.for_each_between(edges, [&](const Stretch& it) {
    const Rank rank = rank_of(positions.structure().id_of(it.keys.begin).replica);
    if (rank == Rank::replacement && counter_of(it.keys.begin) == 0) cut_off_last_tombstone();
    atoms_.push_back({it.span(), it.keys, it.text, it.text.empty(), {}, rank == Rank::replacement});
  });
  for (const auto& [old, mover] : departures) {
    for (std::size_t at = atom_at(old.begin); at < atom_at(old.end); ++at)
      atoms_[at].movers.push_back(mover);
  }
  for (const WriterSights& sights : writers) {
    for (const PlacedSight* placed : sights) take_deleted_values(*placed);
  }
  for (const WriterSights& sights : writers) {
    Row& row = rows_.emplace_back(atoms_.size());
    Passages known;
    for (const PlacedSight* placed : sights)
      for_each_atom(*placed,
                    [&](const Atom& atom) { known.insert(replica_index(atom.keys.begin)); });
    for (const PlacedSight* placed : sights) read_sight(*placed, row, known);
    for (std::size_t at = 0; at < atoms_.size(); ++at) {
      if (row[at].is_sighted && row[at].of == Knowledge::unseen && atoms_[at].is_dead &&
          known.contains(replica_index(atoms_[at].keys.begin)))
        row[at].of = Knowledge::dead;
    }
  }
  fill_in_unsighted();
  complete_replacements();
  keep_replaced_blanks();
  for (std::size_t writer = 0; writer < writers.size(); ++writer) {
    for (const PlacedSight* placed : writers[writer]) keep_line_start(*placed, writer);
  }
}

void Views::cut_off_last_tombstone() {
  if (atoms_.empty() || !atoms_.back().is_dead || atoms_.back().keys.size() == 1) return;
  Atom last = atoms_.back();
  last.span.begin = --atoms_.back().span.end;
  last.keys.begin = --atoms_.back().keys.end;
  atoms_.push_back(std::move(last));
}

std::size_t Views::atom_at(Position position) const {
  const auto atom =
      std::ranges::upper_bound(atoms_, position, {}, [](const Atom& it) { return it.span.end; });
  return static_cast<std::size_t>(atom - atoms_.begin());
}

// The same for a position that lies shortly after the start of an atom.
std::size_t Views::atom_at(Position position, std::size_t from) const {
  while (from < atoms_.size() && atoms_[from].span.end <= position) ++from;
  return from;
}

template <class Visit>
void Views::for_each_atom(const PlacedSight& placed, Visit visit) {
  std::size_t at = atom_at(placed.span.begin);
  for (const Span span : placed.nodes) {
    for (at = atom_at(span.begin, at); at < atoms_.size() && atoms_[at].span.begin < span.end; ++at)
      visit(atoms_[at]);
  }
}

void Views::take_deleted_values(const PlacedSight& placed) {
  std::string_view rest = (*placed.sight)->text;
  const bool is_narrow = ascii_prefix(rest) == rest.size();
  for_each_atom(placed, [&](Atom& atom) {
    const std::size_t count = atom.keys.size();
    const std::size_t size = is_narrow ? count : bytes_of_first(Payload::text, rest, count);
    if (atom.value.empty()) atom.value = rest.substr(0, size);
    rest.remove_prefix(size);
  });
}

void Views::read_sight(const PlacedSight& placed, Row& row, Passages& known) const {
  const Seen& seen = **placed.sight;
  std::size_t next = atom_at(placed.span.begin);
  const std::size_t end = atom_at(placed.span.end);
  for (std::size_t at = next; at < end; ++at) row[at].is_sighted = true;
  auto span = placed.nodes.begin();
  for (const SeenRun& run : seen.runs) {
    mark_dead(next, atom_at(span->begin, next), run.dead_before, row, known);
    for (Position left = run.length; left > 0; left -= span->end - span->begin, ++span) {
      for (next = atom_at(span->begin, next); next < end && atoms_[next].span.begin < span->end;
           ++next)
        row[next].of = Knowledge::live;
    }
  }
  mark_dead(next, end, seen.dead_after, row, known);
}

// The tombstones between two atoms that a writer may have had, the likeliest first: those that
// another writer still has, and then the last, as new text goes before older tombstones. What
// another writer moved away comes last, since a wrong guess there would remove the moved copy.
std::vector<std::size_t> Views::likely_tombstones(std::size_t begin, std::size_t end,
                                                  const Row& row) const {
  const auto writer = static_cast<std::size_t>(&row - rows_.data());
  std::vector<std::size_t> tombstones;
  for (std::size_t at = end; at-- > begin;) {
    if (atoms_[at].is_dead && row[at].of != Knowledge::dead) tombstones.push_back(at);
  }
  std::ranges::stable_sort(tombstones, {}, [&](std::size_t at) {
    const Atom& atom = atoms_[at];
    if (atom.movers.empty()) return atom.value.empty() ? 1 : 0;
    return std::ranges::count(atom.movers, writer) > 0 ? 0 : 2;
  });
  return tombstones;
}

// A sight says how many tombstones its writer had between two nodes, but not which. A passage
// arrives whole, so they are the rest of those that it has a part of, and others whose sizes make
// up the count. Edits by index come in any pieces, and then the likeliest tombstones must do.
void Views::mark_dead(std::size_t begin, std::size_t end, std::uint64_t count, Row& row,
                      Passages& known) const {
  const auto passage_of = [&](std::size_t at) { return replica_index(atoms_[at].keys.begin); };
  const auto mark = [&](std::size_t at, bool is_guessed) {
    if (atoms_[at].keys.size() > count) return;
    count -= atoms_[at].keys.size();
    row[at].of = Knowledge::dead;
    row[at].is_guessed = is_guessed;
    known.insert(passage_of(at));
  };
  for (std::size_t at = begin; at < end && count > 0; ++at) row[at].may_be_dead = true;
  for (std::size_t at = begin; at < end && count > 0; ++at) {
    if (atoms_[at].is_dead && known.contains(passage_of(at))) mark(at, false);
  }
  if (count == 0) return;

  // The writer would hold the live nodes of a passage that it had.
  Passages unseen;
  for (std::size_t at = begin; at < end; ++at) {
    if (!atoms_[at].is_dead) unseen.insert(passage_of(at));
  }
  const std::vector<std::size_t> tombstones = likely_tombstones(begin, end, row);
  std::map<std::uint32_t, std::size_t> ranks;  // Of the passages that it may have had.
  std::vector<std::uint64_t> sizes;
  for (const std::size_t at : tombstones) {
    if (unseen.contains(passage_of(at))) continue;
    const auto [entry, is_new] = ranks.emplace(passage_of(at), sizes.size());
    (is_new ? sizes.emplace_back() : sizes[entry->second]) += atoms_[at].keys.size();
  }
  const std::optional<Subset> had = subset_with_sum(sizes, count);
  for (const std::size_t at : tombstones) {
    const auto rank = ranks.find(passage_of(at));
    if (!had || (rank != ranks.end() && std::ranges::binary_search(had->members, rank->second)))
      mark(at, !had || !had->is_unique);
  }
}

void Views::fill_in_unsighted() {
  for (std::size_t at = 0; at < atoms_.size(); ++at) {
    const auto any = [&](Knowledge of) {
      return std::ranges::any_of(
          rows_, [&](const Row& row) { return row[at].is_sighted && row[at].of == of; });
    };
    const Knowledge in_list = atoms_[at].is_dead ? Knowledge::dead : Knowledge::live;
    // Someone has taken it out.
    if (atoms_[at].is_dead && any(Knowledge::live) && !any(Knowledge::dead)) {
      for (Row& row : rows_) row[at].of = row[at].may_be_dead ? Knowledge::dead : row[at].of;
    }
    // An edit that no sight accounts for, such as one by index, counts as made by all.
    const bool is_accounted_for = any(in_list) || (atoms_[at].is_dead && !any(Knowledge::live));
    const Knowledge shared = any(Knowledge::unseen) ? Knowledge::unseen
                             : any(Knowledge::live) ? Knowledge::live
                                                    : Knowledge::dead;
    for (Row& row : rows_) {
      if (!is_accounted_for) {
        row[at].of = in_list;
      } else if (!row[at].is_sighted) {
        row[at].of = shared;
      }
    }
  }
}

// The atom that its passage had just before it. Nothing where that is not near.
std::optional<std::size_t> Views::atom_before(std::size_t atom) const {
  const Key first = atoms_[atom].keys.begin;
  for (std::size_t at = atom; counter_of(first) > 0 && at-- > atom - std::min(atom, most_atoms);) {
    if (atoms_[at].keys.end == first) return at;
  }
  return {};
}

// A replacement stands after the first character of what it replaces. Where it has several lines,
// that character may lie before a sight, and the rest of the replaced text after one.
void Views::complete_replacements() {
  for (std::size_t at = 0; at < atoms_.size(); ++at) {
    const std::optional<std::size_t> before = atom_before(at);
    if (!before) continue;
    const Atom& start = atoms_[*before];
    if (!start.is_dead || start.value.empty() || start.value.ends_with('\n')) continue;
    for (Row& row : rows_) {
      View& earlier = row[*before];
      View& later = row[at];
      if (!later.is_sighted && atoms_[at].is_dead && earlier.of == Knowledge::dead &&
          (earlier.is_sighted || earlier.is_replaced)) {
        later.of = Knowledge::dead;
        later.is_replaced = true;
      } else if (later.is_sighted && !earlier.is_sighted && earlier.of == Knowledge::live &&
                 !row[*before + 1].is_sighted && atoms_[*before + 1].is_replacement) {
        earlier.of = Knowledge::dead;
      }
    }
  }
}

// A writer who has not seen the blank that replaced another still has that one, of which a state
// may have no copy. Without either, the words around it would be glued.
void Views::keep_replaced_blanks() {
  for (std::size_t at = 1; at < atoms_.size(); ++at) {
    const Atom& blank = atoms_[at];
    Atom& old = atoms_[at - 1];
    if (!blank.is_replacement || counter_of(blank.keys.begin) > 0 || blank.value.empty() ||
        !is_all_space(blank.value) || !old.value.empty())
      continue;
    for (Row& row : rows_) {
      if (row[at - 1].is_sighted || row[at - 1].of != Knowledge::dead ||
          row[at].of != Knowledge::unseen)
        continue;
      row[at - 1].of = Knowledge::live;
      old.value = blank.value == " " ? "\n" : " ";
    }
  }
}

// A sight starts after a line break, which another writer may have removed.
void Views::keep_line_start(const PlacedSight& placed, std::size_t writer) {
  const Row& row = rows_[writer];
  const std::size_t first = atom_at(placed.span.begin);
  if (first == 0 || row[first - 1].is_sighted || row[first - 1].of == Knowledge::live) return;
  std::size_t last = first - 1;
  while (last > 0 && row[last].of != Knowledge::live) --last;
  if (row[last].of != Knowledge::live || atoms_[last].value.ends_with('\n')) return;
  if (atoms_[first - 1].value.empty()) atoms_[first - 1].value = "\n";
  for (Row& other : rows_) {
    if (!other[first - 1].is_sighted) other[first - 1].of = Knowledge::live;
  }
}

void Views::hide_arrival(Span span, std::size_t writer) {
  for (std::size_t at = atom_at(span.begin); at < atom_at(span.end); ++at) {
    if (!rows_[writer][at].is_sighted) rows_[writer][at].of = Knowledge::unseen;
  }
}

void Views::restore_moved(Span span, std::string_view line, bool is_edited, std::size_t mover) {
  const MovedLine moved{atom_at(span.begin), atom_at(span.end), std::string(line), is_edited,
                        mover};
  const auto next = std::ranges::lower_bound(moved_, moved.begin, {}, &MovedLine::begin);
  if (next != moved_.end() && next->begin == moved.begin && next->end == moved.end &&
      next->is_edited) {
    next->text = is_edited ? shared_words(line, next->text) : line;
    next->is_edited = is_edited;
  } else if ((next == moved_.end() || next->begin >= moved.end) &&
             (next == moved_.begin() || next[-1].end <= moved.begin))
    moved_.insert(next, moved);
}

// Nothing where the two did not start from the line that was moved.
std::optional<std::string> Views::line_before_move(const MovedLine& moved, const Row& a,
                                                   const Row& b) const {
  const std::size_t last = moved.end - 1;
  const Knowledge least = std::min(a[last].of, b[last].of);
  if (!a[last].is_sighted || !b[last].is_sighted || least == Knowledge::unseen ||
      std::max(a[last].of, b[last].of) == Knowledge::live)
    return {};
  // One of them only joined it to the next line.
  for (std::size_t at = moved.begin; at < moved.end && least == Knowledge::dead; ++at) {
    if (std::min(a[at].of, b[at].of) == Knowledge::live) return {};
  }

  if (least == Knowledge::dead)
    return std::string(moved.text).insert(moved.text.size() - 1, policy::guessed_line);
  if (moved.is_edited) return {};
  std::string_view rest = moved.text;
  std::size_t lost = 0;  // The nodes that both took out, since the last that one of them has.
  for (std::size_t at = moved.begin; at < moved.end; ++at) {
    const auto [less, more] = std::minmax(a[at].of, b[at].of);
    // The mover changed the line first, which the other writer has not seen.
    if (less == Knowledge::unseen && more == Knowledge::dead) return {};
    if (less == Knowledge::dead && (a[at].is_guessed || b[at].is_guessed)) return {};
    if (less == Knowledge::dead) lost += atoms_[at].keys.size();
    if (less != Knowledge::live) continue;
    const std::size_t found = rest.find(atoms_[at].value);
    if (found == std::string_view::npos ||
        count_code_points(rest.substr(0, found)) > std::exchange(lost, 0))
      return {};
    rest.remove_prefix(found + atoms_[at].value.size());
  }
  return std::string(moved.text);
}

// It has the form of the passage that took its place: blanks, words or lines.
std::string Views::mark_for_lost_text(std::size_t replacement, bool is_at_line_start) const {
  const std::string_view text = atoms_[replacement].value;
  if (is_all_space(text)) return text == " " ? "\n" : " ";
  std::size_t last = replacement;
  while (last + 1 < atoms_.size() && atoms_[last + 1].keys.begin == atoms_[last].keys.end) ++last;
  return std::string(policy::lost_text) +
         (is_at_line_start && atoms_[last].value.ends_with('\n') ? "\n" : "");
}

std::string Views::base_of(const Row& earlier, std::size_t writer) const {
  const Row& own = rows_[writer];
  std::string base;
  bool follows_lost_text = false;
  bool has_mark = false;  // For that text.
  auto moved = moved_.begin();
  for (std::size_t at = 0; at < atoms_.size(); ++at) {
    std::optional<std::string> line;
    if (moved != moved_.end() && moved->begin == at && (moved++)->mover <= writer)
      line = line_before_move(moved[-1], earlier, own);
    const auto [less, more] = std::minmax(earlier[at].of, own[at].of);
    if (line || less == Knowledge::live) {
      base += line ? std::string_view(*line) : atoms_[at].value;
      if (line) at = moved[-1].end - 1;
      follows_lost_text = has_mark = false;
    } else if (less == Knowledge::dead) {
      follows_lost_text = earlier[at].is_sighted && own[at].is_sighted;
    } else if (follows_lost_text && !has_mark && atoms_[at].is_replacement &&
               more == Knowledge::live) {
      // Old tombstones look like text that both removed just now. A replacement tells the latter.
      base += mark_for_lost_text(at, starts_line(base, base.size()));
      has_mark = true;
    }
  }
  return base;
}

std::vector<policy::Source> Views::sources_of(std::size_t writer) const {
  std::vector<policy::Source> sources;
  std::size_t end = 0;
  std::uint64_t origin = 0;
  bool follows_removal = false;
  for (std::size_t at = 0; at < atoms_.size(); origin += atoms_[at++].value.size()) {
    std::uint64_t knowers = 0;
    bool is_fresh = false;
    for (std::size_t other = 0; other < rows_.size(); ++other) {
      const bool knows = rows_[other][at].of != Knowledge::unseen;
      knowers |= std::uint64_t{knows ? 1U : 0U} << other;
      is_fresh = is_fresh || !knows;
    }
    for (auto [unit, last] = moved_units_.equal_range(at); unit != last; ++unit) {
      for (std::size_t other = 0; other < rows_.size(); ++other)
        knowers |= std::uint64_t{rows_[other][unit->second].of != Knowledge::unseen ? 1U : 0U}
                   << other;
    }
    const Knowledge own = rows_[writer][at].of;
    if (!is_fresh) follows_removal = own == Knowledge::dead;
    if (own != Knowledge::live) continue;
    end += atoms_[at].value.size();
    sources.push_back(
        {end, origin, knowers, is_fresh, is_fresh && follows_removal && atoms_[at].is_replacement});
  }
  return sources;
}

std::vector<policy::Version> Views::versions(bool with_sources) const {
  std::vector<policy::Version> versions(rows_.size());
  Row earlier = rows_[0];  // What any of the writers so far knew, and had.
  for (std::size_t writer = 0; writer < rows_.size(); ++writer) {
    const Row& row = rows_[writer];
    if (writer > 0) versions[writer].base = base_of(earlier, writer);
    const bool is_between = writer > 0 && writer + 1 < rows_.size();
    if (with_sources) versions[writer].sources = sources_of(writer);
    for (std::size_t at = 0; at < atoms_.size(); ++at) {
      if (row[at].of == Knowledge::live) versions[writer].text += atoms_[at].value;
      if (row[at].of > earlier[at].of) earlier[at].is_guessed = row[at].is_guessed;
      earlier[at].of = std::max(earlier[at].of, row[at].of);
      earlier[at].is_sighted = earlier[at].is_sighted || row[at].is_sighted;
      if (is_between && earlier[at].of == Knowledge::live)
        versions[writer].listed += atoms_[at].value;
    }
  }
  return versions;
}

}  // namespace fugue
