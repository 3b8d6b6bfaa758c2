#include "sync/plan/plan.hpp"

#include <algorithm>

#include "sync/plan/claims.hpp"
#include "sync/plan/conflict_copies.hpp"
#include "sync/plan/folder_moves.hpp"
#include "sync/plan/guesses.hpp"
#include "sync/plan/local_edits.hpp"
#include "sync/plan/losses.hpp"
#include "sync/plan/modes.hpp"
#include "sync/plan/old_copies.hpp"
#include "sync/plan/overlaps.hpp"
#include "sync/store/file_bytes.hpp"

namespace fugue {
namespace {

// Where an event repeats, only its last time counts.
std::vector<FileEvent> in_turn(std::vector<FileEvent> earlier,
                               const std::vector<FileEvent>& later) {
  std::set<std::pair<FileEvent::Kind, std::string_view>> repeated;
  for (const FileEvent& event : later) {
    if (event.is_local && !earlier.empty()) repeated.emplace(event.kind, event.path);
  }
  std::erase_if(earlier, [&](const FileEvent& it) {
    return repeated.contains({it.kind, it.path});
  });
  earlier.insert(earlier.end(), later.begin(), later.end());
  return earlier;
}

// Attributes that have just arrived hold for this pass already, so a device that joins sends no
// file that they leave out.
void apply_attributes(Ledger& ledger, TreeView& tree, std::vector<LocalFile>& fresh,
                      Report& report) {
  const std::string name(attributes_file_name);
  Attributes& attributes = tree.ignored.attributes;
  for (const auto& [id, growth] : ledger.changed) {
    const Tracked& tracked = ledger.at(id);
    if (tracked.path == name && !tracked.removed && !tree.is_passed_over(name) &&
        std::ranges::count(fresh, name, &LocalFile::path) == 0)
      attributes = Attributes(bytes_of(ledger.objects, tracked.state));
  }
  std::erase_if(fresh, [&](const LocalFile& file) { return attributes.ignores(file.path); });
  if (!attributes.fault().empty()) report.quote(Notice::Kind::blocked, name, attributes.fault());
}

}  // namespace

Plan make_plan(Ledger& ledger, TreeView& tree, PlanInput input, Report& report) {
  Plan plan;
  Scan& scan = input.scan;
  if (tree.place.is_carried()) set_copies_apart(ledger, tree, scan, report);
  record_local_edits(ledger, tree, scan, input.guard, report);
  plan.missing = std::move(input.guard.missing);
  if (input.lists_standing) list_standing_overlaps(ledger, tree, report);

  for (CarrierView* carrier : input.carriers) receive(ledger, *carrier, report);
  if (tree.place.only_file.empty() && !input.only_receives)
    apply_attributes(ledger, tree, scan.fresh, report);
  if (ledger.books.first_run == ledger.run) recognise_old_copies(ledger, scan.fresh, report);
  adopt_files(ledger, tree.ignored.attributes, scan.fresh, report);
  if (tree.place.is_carried()) {
    tell_possible_copies(ledger, scan.fresh, report);
    list_received_copies(ledger);
  }
  scan.fresh = std::vector<LocalFile>();
  // A request must not take back, or hide, a merge that the person has not heard of.
  if (input.request == nullptr)
    plan.spent_copies = merge_copies(ledger, tree, std::move(scan.copies), report);
  record_modes(ledger, tree, scan, report);
  if (input.request != nullptr) {
    // The report tells only of the request, and the history has it as a run of its own.
    keep_unsent(ledger.books, std::exchange(report.events, {}));
    ++ledger.run;
    plan.answer = carry_out(*input.request, ledger, tree, input.guard.allows_removals,
                            input.is_at_hand, report);
    plan.spent_copies = std::move(plan.answer->spent_copies);
  }
  // A file that only this release or this moment cannot read may hold what is missing.
  const auto is_read = [](const CarrierView* it) {
    return !it->has_placeholders && std::ranges::all_of(it->unreadable, [](const auto& file) {
      return file.second.reason == Reason::partial_file ||
             file.second.reason == Reason::broken_seal;
    });
  };
  if (scan.is_whole && !input.carriers.empty() && std::ranges::all_of(input.carriers, is_read))
    give_up_on_the_lost(ledger, tree, input.is_at_hand, report);
  bring_back_given_up(ledger);
  follow_folder_moves(ledger);
  unify_claims(ledger);
  tell_guesses(ledger, tree, report);
  note_opened_overlaps(ledger, tree, report);
  note_close_merges(ledger, tree);

  plan.awaited = plan_checkout(ledger, tree, input.is_fetched, input.cause, report);
  if (input.lists_standing ||
      std::ranges::any_of(ledger.changed, [](const auto& it) { return it.second.has_new_path; })) {
    if (scan.is_whole) ledger.load_name_clashes();
    tell_name_clashes(ledger, report);
  }
  for (CarrierView* carrier : input.carriers)
    plan.puts.push_back(input.only_receives ? std::vector<Put>()
                                            : plan_puts(ledger, *carrier, input.loads, report));
  return plan;
}

void keep_unsent(Bookkeeping& books, const std::vector<FileEvent>& events) {
  books.unsent = in_turn(std::move(books.unsent), events);
  std::erase_if(books.unsent, [](const FileEvent& it) { return !it.is_local; });
}

void tell_unsent(Bookkeeping& books, Report& report) {
  if (!books.unsent.empty())
    report.events = in_turn(std::exchange(books.unsent, {}), report.events);
}

}  // namespace fugue
