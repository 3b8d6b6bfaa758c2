#include "sync/plan/replaced.hpp"

#include <algorithm>
#include <iterator>

#include "sync/plan/saves.hpp"
#include "sync/plan/wording.hpp"

namespace fugue {
namespace {

// The word pairs that several of these documents' files had, as from a template.
WordPairs common_wording(Ledger& ledger, const Ledger::Ids& documents) {
  constexpr std::size_t sample = 100;
  WordPairs all;
  for (std::size_t at = 0; at < documents.size(); at += documents.size() / sample + 1) {
    ledger.objects.trim();
    if (const Checkout& file = ledger.at(documents[at]).file; !file.blob)
      std::ranges::copy(wording_of(bytes_in(ledger.objects, file), true), std::back_inserter(all));
  }
  std::ranges::sort(all);
  WordPairs common;
  for (std::size_t at = 1; at < all.size(); ++at) {
    if (all[at] == all[at - 1] && (common.empty() || common.back() != all[at]))
      common.push_back(all[at]);
  }
  return common;
}

}  // namespace

std::set<std::string> find_replaced(Ledger& ledger, Scan& scan) {
  std::set<std::string> paths;
  if (scan.edited.empty() || scan.edited.size() + scan.fresh.size() + scan.gone.size() < 2)
    return paths;
  Ledger::Ids changed = scan.gone;
  for (const auto& edit : scan.edited) changed.push_back(edit.first);
  std::set<std::pair<std::uint64_t, Time>> old_stamps;
  for (const std::uint64_t id : changed) {
    if (const Stamp& stamp = ledger.at(id).file.stamp; stamp.inode != 0)
      old_stamps.emplace(stamp.inode, stamp.modified);
  }
  const WordPairs common = common_wording(ledger, changed);
  std::erase_if(scan.edited, [&](std::pair<std::uint64_t, LocalFile>& edit) {
    ledger.objects.trim();
    const Checkout& old = ledger.at(edit.first).file;
    const LocalFile& file = edit.second;
    const bool was_moved_here = file.seen.inode != old.stamp.inode &&
                                old_stamps.contains({file.seen.inode, file.seen.modified});
    if (bool(file.blob) != bool(old.blob)) return false;
    // Beside a backup of it, the file continues its old text.
    if (!was_moved_here && (file.blob || continues(bytes_in(ledger.objects, old),
                                                   text_in(ledger.objects, file), common)))
      return false;
    paths.insert(file.path);
    scan.gone.push_back(edit.first);
    scan.fresh.push_back(std::move(edit.second));
    return true;
  });
  return paths;
}

}  // namespace fugue
