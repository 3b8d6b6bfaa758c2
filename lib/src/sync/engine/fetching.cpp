#include "sync/engine/fetching.hpp"

#include <algorithm>

#include "sync/engine/displaced.hpp"
#include "sync/tree/shelf.hpp"
#include "sync/tree/steps.hpp"

namespace fugue {

std::vector<std::string> Supplies::copies_of(const Blob& blob) {
  if (!copies_) {
    copies_.emplace();
    for (const auto& [id, tracked] : ledger_.loaded) {
      if (tracked.file.blob && !tracked.is_held)
        copies_->emplace(tracked.file.blob, tree_.place.whole_path(tracked.file.path));
    }
    for (const Displaced& displaced : ledger_.books.displaced) {
      if (displaced.file.blob)
        copies_->emplace(displaced.file.blob, path_of(tree_.place, displaced));
    }
    for (const Shelved& shelved : ledger_.books.shelf) {
      const std::string path = shelf_path(tree_.place, shelved.document, shelved.blob);
      if (tree_.files.status(path).kind == FileKind::file) copies_->emplace(shelved.blob, path);
    }
  }
  constexpr std::size_t most_tried = 3;
  std::vector<std::string> copies;
  for (auto [at, end] = copies_->equal_range(blob); at != end && copies.size() < most_tried; ++at)
    copies.push_back(at->second);
  return copies;
}

Supply Supplies::of(const Blob& blob) {
  Supply supply = supply_in(folders_(), blob);
  supply.copies = copies_of(blob);
  return supply;
}

void send_for(const Ledger::Ids& awaited, const Place& place, Ledger& ledger, Supplies& supplies,
              Transfers& transfers, Report& report) {
  for (const std::uint64_t id : awaited) {
    const Tracked& tracked = ledger.at(id);
    Supply supply = supplies.of(tracked.blob);
    std::string part = part_of(place, ledger.books, id, tracked);
    report.transfers.push_back(
        {tracked.path, false, tracked.blob.size, supply.is_at_hand() ? 0 : supply.missing});
    if (const Transfers::Outcome* outcome = transfers.fetch_outcome(part)) {
      if (*outcome) report.found.push_back(**outcome);
    } else if (supply.is_at_hand()) {
      transfers.ask({std::move(supply), tracked.path, std::move(part), bool(tracked.file)});
    } else if (supply.has_placeholders) {
      report.tell(Notice::Kind::unreadable, tracked.path, Reason::placeholders_for_content);
    }
  }
}

std::set<std::string> needed_parts(const Place& place, const Ledger& ledger) {
  std::set<std::string> needed;
  for (const auto& [id, tracked] : ledger.loaded) {
    if (tracked.blob && !tracked.removed && ledger.books.has_attachments() &&
        (tracked.file.blob != tracked.blob || tracked.file.path != tracked.path)) {
      needed.insert(part_of(place, ledger.books, id, tracked));
    }
  }
  return needed;
}

void tell_left_out(const Place& place, Ledger& ledger, Report& report) {
  Bookkeeping& books = ledger.books;
  if (books.has_attachments()) return;
  const auto elsewhere = std::ranges::count_if(ledger.loaded, [](const auto& entry) {
    const Tracked& tracked = entry.second;
    return tracked.blob && !tracked.removed && tracked.file.blob != tracked.blob;
  });
  const bool is_news = books.attachments == Attachments::unasked;
  const bool has_own = is_news && std::ranges::any_of(books.skipped, [](const auto& entry) {
                         return entry.second.is_no_text();
                       });
  if (elsewhere == 0 && !has_own) return;
  report.found.push_back({Notice::Kind::attachments_off,
                          place.path(),
                          Reason::attachments_left_out,
                          {std::to_string(elsewhere)},
                          !is_news});
  books.attachments = Attachments::off;
}

}  // namespace fugue
