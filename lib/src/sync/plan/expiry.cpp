#include "sync/plan/expiry.hpp"

#include <algorithm>

namespace fugue {

void forget_the_old(Ledger& ledger) {
  Bookkeeping& books = ledger.books;
  books.clock.advance(ledger.run);
  if (books.first_run == 0) books.first_run = ledger.run;
  if (books.history_start == 0) books.history_start = ledger.run;
  const Time horizon = books.horizon(ledger.run);
  const Time month_ago = books.clock.for_ages(ledger.run) - 30 * one_day;
  books.history_start = std::max(books.history_start, ledger.store.drop_revisions_before(horizon));
  std::erase_if(books.undone, [&](const Undone& it) { return it.run < horizon - one_day; });
  std::erase_if(books.overlaps, [&](const FileOverlap& it) { return it.time < month_ago; });
  std::erase_if(books.folder_moves, [&](const FolderMove& it) { return it.time < month_ago; });
  // Nothing hangs on these, so the clock need not be confirmed.
  std::erase_if(books.close_merges,
                [&](const FileCloseMerge& it) { return it.time < ledger.run - 7 * one_day; });
}

void tidy_shelf(Ledger& ledger) {
  // Versions are whole files, so one that changes daily would fill any disk.
  constexpr std::size_t most_of_one_file = 10;
  std::vector<Shelved>& shelf = ledger.books.shelf;
  if (shelf.empty()) return;
  std::set<Blob> present;
  for (const auto& [id, tracked] : ledger.loaded) {
    if (tracked.file.blob && !tracked.is_held) present.insert(tracked.file.blob);
  }
  const Time horizon = ledger.books.horizon(ledger.run);
  std::map<std::uint64_t, std::size_t> counts;
  std::vector<Shelved> kept;
  for (; !shelf.empty(); shelf.pop_back()) {
    const Shelved& newest = shelf.back();
    if (newest.time < horizon || present.contains(newest.blob) ||
        ++counts[newest.document] > most_of_one_file)
      continue;
    present.insert(newest.blob);
    kept.push_back(newest);
  }
  shelf.assign(kept.rbegin(), kept.rend());
}

}  // namespace fugue
