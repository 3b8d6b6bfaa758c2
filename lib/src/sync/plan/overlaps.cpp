#include "sync/plan/overlaps.hpp"

#include <algorithm>

#include "merge/merge.hpp"

namespace fugue {
namespace {

template <class T>
void keep_the_latest(std::vector<T>& remembered) {
  constexpr std::ptrdiff_t most = 100;
  if (std::ssize(remembered) > most) remembered.erase(remembered.begin(), remembered.end() - most);
}

std::vector<OpenOverlap> open_in(Objects& objects, const Digest& state) {
  objects.trim();
  return open_overlaps(objects.state(state), objects.layout(state));
}

}  // namespace

std::map<std::string, std::uint64_t> documents_with_overlaps(Ledger& ledger, TreeView& tree,
                                                             const std::string& path) {
  std::map<std::string, std::uint64_t> found;
  for (const auto& [id, tracked] : ledger.loaded) {
    if (tracked.open_overlaps > 0 && lies_in(tracked.file.path, path) &&
        !tree.is_passed_over(tracked.file.path))
      found.emplace(tracked.file.path, id);
  }
  return found;
}

void list_standing_overlaps(Ledger& ledger, TreeView& tree, Report& report) {
  report.standing_overlaps = ledger.books.overlaps;
  report.close_merges = ledger.books.close_merges;
  for (const auto& [path, id] : documents_with_overlaps(ledger, tree, {})) {
    for (const OpenOverlap& overlap : open_in(ledger.objects, ledger.at(id).state))
      report.standing_overlaps.push_back({path, overlap, ledger.at(id).overlaps_since, true});
  }
}

void note_unsighted_overlaps(Ledger& ledger, const State& ours, const State& theirs,
                             Report& report) {
  const Tracked& tracked = ledger.at(ours.identity.document);
  for (Overlap& overlap : find_overlaps(ours, theirs, ledger.objects.state(tracked.state),
                                        ledger.objects.layout(tracked.state))) {
    ledger.books.overlaps.push_back({tracked.path, std::move(overlap), ledger.run});
    report.overlaps.push_back(ledger.books.overlaps.back());
  }
  keep_the_latest(ledger.books.overlaps);
}

void note_opened_overlaps(Ledger& ledger, TreeView& tree, Report& report) {
  for (const auto& [id, growth] : ledger.changed) {
    const Tracked& tracked = ledger.at(id);
    if (tracked.open_overlaps == 0 || !ledger.is_live(id) || tracked.path.empty() ||
        tree.is_passed_over(tracked.path))
      continue;
    std::vector<OpenOverlap> old;
    if (growth.with_overlaps) old = open_in(ledger.objects, growth.with_overlaps);
    for (const OpenOverlap& overlap : open_in(ledger.objects, tracked.state)) {
      const auto same = std::ranges::find(old, overlap.versions, &OpenOverlap::versions);
      if (same == old.end()) {
        report.overlaps.push_back({tracked.path, overlap, ledger.run, true});
      } else {
        old.erase(same);
      }
    }
  }
}

void note_close_merges(Ledger& ledger, TreeView& tree) {
  std::vector<FileCloseMerge>& remembered = ledger.books.close_merges;
  for (auto& [id, growth] : ledger.changed) {
    const Tracked& tracked = ledger.at(id);
    std::erase_if(growth.close_merges, [&](const CloseMerge& merge) {
      return tracked.removed || tree.is_passed_over(tracked.path) ||
             std::ranges::any_of(remembered, [&](const FileCloseMerge& it) {
               return it.path == tracked.path && it.merge.excerpt == merge.excerpt;
             });
    });
    for (const CloseMerge& merge : growth.close_merges)
      remembered.push_back({tracked.path, merge, ledger.run});
  }
  keep_the_latest(remembered);
}

}  // namespace fugue
