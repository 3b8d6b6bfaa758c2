#include <algorithm>
#include <cassert>

#include "sync/plan/checkout.hpp"
#include "sync/plan/stale_saves.hpp"
#include "sync/store/history.hpp"

namespace fugue {
namespace {

// What became of one file.
struct Outcome {
  std::uint64_t document = 0;
  const Step* step = nullptr;  // Its result is the old checkout by now.
  bool is_there = false;
  bool is_same_document = true;
};

// A move is a removal and a write, and so is one document's taking another's place.
std::vector<Outcome> swap_checkouts(Ledger& ledger, std::vector<Step>& steps) {
  Ledger::Ids written;
  for (const Step& step : steps) {
    if (step.result) written.push_back(step.document);
  }
  std::ranges::sort(written);
  std::vector<Outcome> outcomes;
  std::map<std::uint64_t, std::size_t> moving;
  std::map<std::string, std::size_t> vacant;
  for (Step& step : steps) {
    Checkout& file = ledger.at(step.document).file;
    std::swap(file, step.result);
    if (!file) {
      (std::ranges::binary_search(written, step.document) ? moving[step.document]
                                                          : vacant[step.result.path]) =
          outcomes.size();
    } else if (const auto moved = moving.find(step.document); moved != moving.end()) {
      outcomes[moved->second].is_there = true;
      continue;
    } else if (const auto taken = vacant.find(file.path); taken != vacant.end()) {
      outcomes[taken->second] = {step.document, outcomes[taken->second].step, true, false};
      continue;
    }
    outcomes.push_back({step.document, &step, bool(file)});
  }
  return outcomes;
}

}  // namespace

void finish_steps(Ledger& ledger, const std::vector<Fate>& fates, Report& report) {
  Bookkeeping& books = ledger.books;
  std::vector<Step> steps = std::exchange(books.steps, {});
  assert(steps.size() == fates.size());
  for (std::size_t at = 0; at < steps.size(); ++at) {
    if (fates[at] != Fate::displaced) continue;
    Checkout old = ledger.at(steps[at].document).file;
    old.trail.clear();
    books.displaced.push_back({steps[at].document, steps[at].mount, steps[at].slot(),
                               std::move(old), books.clock.for_dates(ledger.run)});
  }
  std::ranges::sort(books.displaced, {}, &Displaced::slot);
  auto fate = fates.begin();
  std::erase_if(steps, [&](const Step&) { return *fate++ == Fate::not_taken; });

  for (const Outcome& outcome : swap_checkouts(ledger, steps)) {
    ledger.objects.trim();
    const Checkout& old = outcome.step->result;
    Checkout none;
    Checkout& file = outcome.is_there ? ledger.at(outcome.document).file : none;
    if (old && file && !file.blob && outcome.is_same_document) extend_trail(ledger, old, file);
    // What was said of a file goes with it.
    const auto is_left = [&](const Notice& it) {
      return old && it.path == old.path && !is_condition(it);
    };
    if (!file) std::erase_if(books.concerns, is_left);
    for (Notice& concern : books.concerns) {
      if (is_left(concern)) concern.path = file.path;
    }
    for (FileOverlap& overlap : books.overlaps) {
      if (old && overlap.path == old.path) overlap.path = file.path;
    }
    std::erase_if(books.overlaps, [](const FileOverlap& it) { return it.path.empty(); });
    note_change(ledger, outcome.document, old, file, outcome.step->cause);
    report.events.push_back(
        event_between(old.path, file.path, outcome.step->cause != Cause::received));
  }
}

}  // namespace fugue
