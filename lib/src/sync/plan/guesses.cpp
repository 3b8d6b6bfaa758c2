#include "sync/plan/guesses.hpp"

#include <algorithm>

#include "sync/plan/concerns.hpp"

namespace fugue {
namespace {

// Whether neither of two renames had seen the other. A state has only the count of its renames, so
// where they differ in that, it takes a rename of this device's own to tell.
bool do_renames_compete(Ledger& ledger, const State& ours, const State& theirs,
                        bool is_renamed_here) {
  const std::string other(path_of(theirs.registers));
  if (count_claims(ours) < 2 || count_claims(theirs) < 2 || path_of(ours.registers) == other)
    return false;
  if (count_claims(theirs) >= count_claims(ours))
    return is_renamed_here || count_claims(theirs) == count_claims(ours);
  return std::ranges::count(savers_since({}, ours.registers), ledger.books.card.tag, &Saver::tag) >
             0 &&
         !savers_since(ours.registers, theirs.registers).empty() &&
         std::ranges::count(ledger.predecessors_at(other), ours.identity.document,
                            &Predecessor::document) == 0;
}

}  // namespace

void note_guesses(Ledger& ledger, const State& ours, const State& theirs) {
  const std::uint64_t id = ours.identity.document;
  const Tracked& tracked = ledger.at(id);
  const State& both = ledger.state_of(id);
  Ledger::Growth& growth = ledger.changed[id];
  if (const std::uint64_t removal = undone_removal(both);
      removal != 0 && removal != undone_removal(ours))
    growth.guesses.push_back({Notice::Kind::revived, {}, Reason::removal_undone});
  if (!tracked.file) return;
  if (count_differing(both) > count_differing(ours))
    growth.guesses.push_back({Notice::Kind::joined, {}, Reason::files_joined});
  if (do_renames_compete(ledger, ours, theirs, growth.is_renamed_here)) {
    const std::string_view lost =
        path_of((path_of(ours.registers) == tracked.path ? theirs : ours).registers);
    growth.guesses.push_back(
        {Notice::Kind::two_names, {}, Reason::renamed_twice, {std::string(lost)}});
  }
}

void tell_guesses(Ledger& ledger, TreeView& tree, Report& report) {
  for (auto& [id, growth] : ledger.changed) {
    const Tracked& tracked = ledger.at(id);
    if (!ledger.is_live(id) || tracked.path.empty()) continue;
    const std::string top = tracked.path.substr(0, tracked.path.find('/'));
    if (top != tracked.path && top.starts_with('.') && tree.place.only_file.empty() &&
        !is_reserved_name(top) && tree.ignored.ignores_entry(top, true) &&
        ledger.books.hinted_folders.insert(top).second) {
      report.tell(Notice::Kind::skipped, top, Reason::dot_folder);
    }
    for (Notice& guess : growth.guesses) {
      guess.path = tracked.path;
      if (!tree.is_passed_over(tracked.path)) raise_concern(ledger.books, std::move(guess), report);
    }
  }
}

}  // namespace fugue
