#include "sync/plan/losses.hpp"

#include "merge/record/record.hpp"
#include "sync/model/editions.hpp"
#include "sync/plan/concerns.hpp"

namespace fugue {
namespace {

constexpr Time patience = 30 * one_day;
// In place of a time, once a person has been told.
constexpr Time long_ago = 1;

// Each passage that waits, on lines of its own.
std::string waiting_text(const State& state, const Layout& layout) {
  std::string text;
  const std::span<const Piece> backlog = layout.backlog();
  for (std::size_t at = 0; at < backlog.size(); ++at) {
    text += gather(state, backlog.subspan(at, 1));
    const bool goes_on = at + 1 < backlog.size() && backlog[at + 1].key == backlog[at].end();
    if (!goes_on && !text.empty() && !text.ends_with('\n')) text += '\n';
  }
  return text;
}

// The waiting nodes get tombstones, so their text does not stand twice if the lost edit comes.
void show_waiting_text(Ledger& ledger, std::uint64_t id, Report& report) {
  const Tracked& tracked = ledger.at(id);
  const State& state = ledger.state_of(id);
  const Layout& layout = ledger.objects.layout(tracked.state);
  const std::string waiting = waiting_text(state, layout);
  Text text = text_of(state, layout);
  if (tracked.path.empty() && waiting.empty() && text.content.empty()) {
    ledger.join(removal_of(state));
    return;
  }
  if (!waiting.empty() && !text.content.empty())
    text.content += text.content.ends_with('\n') ? "\n" : "\n\n";
  text.content += waiting;
  State delta = join(record_text(state, layout, text).delta, give_up_waiting(state, layout));
  if (tracked.path.empty()) mark_start(delta, "recovered-" + hex(id) + ".md");
  ledger.join(delta);
  if (!waiting.empty())
    raise_concern(ledger.books, {Notice::Kind::lost, tracked.path, Reason::edit_lost}, report);
}

}  // namespace

void give_up_on_the_lost(Ledger& ledger, TreeView& tree, const IsAtHand& is_at_hand,
                         Report& report) {
  Bookkeeping& books = ledger.books;
  for (auto& [id, tracked] : ledger.loaded) {
    if (tracked.is_held) continue;
    const bool lacks_part =
        tracked.blob ? tracked.blob != tracked.file.blob && books.has_attachments() &&
                           !tree.is_passed_over(tracked.path) && !is_at_hand(tracked.blob)
                     : tracked.waiting > 0 || tracked.path.empty();
    if (!lacks_part || !ledger.is_live(id)) {
      tracked.waiting_since = 0;
      continue;
    }
    if (tracked.waiting_since == 0) tracked.waiting_since = books.clock.for_dates(ledger.run);
    if (books.clock.for_ages(ledger.run) - tracked.waiting_since < patience) continue;
    ledger.objects.trim();
    if (!tracked.blob) {
      show_waiting_text(ledger, id, report);
      tracked.waiting_since = 0;
    } else if (tracked.file) {
      ledger.join(give_up_blob(ledger.state_of(id), tracked.file.blob));
      raise_concern(books, {Notice::Kind::lost, tracked.path, Reason::version_lost}, report);
    } else {
      tracked.is_held = true;
      if (std::exchange(tracked.waiting_since, long_ago) != long_ago)
        raise_concern(books, {Notice::Kind::lost, tracked.path, Reason::attachment_lost}, report);
    }
  }
}

void bring_back_given_up(Ledger& ledger) {
  for (const std::uint64_t id : ledger.changed_ids()) {
    const Tracked& tracked = ledger.at(id);
    if (tracked.file.blob && tracked.file.blob != tracked.blob && !tracked.removed)
      ledger.join(bring_back_blob(ledger.state_of(id), tracked.file.blob));
  }
}

}  // namespace fugue
