#include "sync/engine/delivering.hpp"

#include <algorithm>

namespace fugue {
namespace {

constexpr Time unnamed_life = 30 * one_day;

// Gives whether all is in order. Files that were whole, and have been written to since, are read
// to make sure.
bool look_after(Transfers::Delivery delivery, const Holding& holding,
                const std::map<Digest, std::uint64_t>& were_whole,
                std::map<Digest, std::uint64_t>& whole, Transfers& transfers, Report& report) {
  const Digest name = digest_of(delivery.blob);
  const auto known = were_whole.find(name);
  delivery.checks = known != were_whole.end();
  const Transfers::Outcome* outcome = transfers.delivery_outcome(*delivery.folder, delivery.blob);
  const bool has_failed = outcome != nullptr && *outcome;
  const bool is_trusted = !delivery.checks || known->second == holding.stamps ||
                          holding.has_placeholders() || (outcome != nullptr && !has_failed);
  if (holding.absent == 0 && is_trusted) {
    whole[name] = holding.stamps;
    return true;
  }
  if (delivery.checks) whole.insert(*known);
  if (holding.absent > 0)
    report.transfers.push_back({delivery.path, true, delivery.blob.size, holding.absent});
  if (has_failed) report.found.push_back(**outcome);
  if (outcome != nullptr) return false;
  if (holding.absent > 0) ++report.published;
  transfers.ask(std::move(delivery));
  return false;
}

void note_unnamed(KnownCarrier& carrier, const Pieces& folder, const std::set<std::string>& in_use,
                  Time today) {
  std::map<std::string, Time> unnamed;
  for (std::string& path : folder.paths()) {
    if (in_use.contains(path)) continue;
    const auto known = carrier.unnamed.find(path);
    unnamed.emplace(std::move(path),
                    known == carrier.unnamed.end() ? today : std::min(known->second, today));
  }
  carrier.unnamed = std::move(unnamed);
}

}  // namespace

void look_after_pieces(Exchange& exchange, Ledger& ledger, Supplies& supplies, Transfers& transfers,
                       bool collects, Report& report) {
  KnownCarrier& carrier = exchange.known;
  Pieces& folder = *exchange.pieces;
  const Bookkeeping& books = ledger.books;
  // Lists are read only where something has changed since all was last in order.
  std::uint64_t fingerprint = folder.fingerprint() + (books.has_attachments() ? 1 : 0);
  std::map<Blob, const std::string*> named;
  for (const auto& [id, tracked] : ledger.loaded) {
    if (!tracked.blob || tracked.removed) continue;
    named.emplace(tracked.blob, &tracked.path);
    const bool is_here = tracked.file.blob == tracked.blob && !tracked.is_held;
    fingerprint += digest_of(tracked.blob).low >> (is_here ? 1 : 0);
  }
  const auto is_due = [&](const auto& entry) {
    return books.clock.for_ages(ledger.run) - entry.second >= unnamed_life;
  };
  if (fingerprint == carrier.surveyed && std::ranges::none_of(carrier.unnamed, is_due)) return;

  const auto were_whole = std::exchange(carrier.whole_blobs, {});
  std::set<std::string> in_use;
  bool is_in_order = true;
  for (const auto& [blob, path] : named) {
    const Holding holding = folder.holding_of(blob);
    in_use.insert(holding.paths.begin(), holding.paths.end());
    collects = collects && !holding.is_opaque();
    const std::vector<std::string> copies = supplies.copies_of(blob);
    if (!copies.empty() && books.has_attachments())
      is_in_order &= look_after({blob, *path, copies[0], exchange.pieces}, holding, were_whole,
                                carrier.whole_blobs, transfers, report);
  }
  note_unnamed(carrier, folder, in_use, books.clock.for_dates(ledger.run));
  carrier.surveyed = is_in_order ? fingerprint : 0;
  // A delivery may count on pieces that only its list will name.
  if (!collects || !is_in_order) return;
  std::vector<std::string> due;
  for (const auto& entry : carrier.unnamed) {
    if (is_due(entry)) due.push_back(entry.first);
  }
  try {
    folder.commit(due);
    std::erase_if(carrier.unnamed, is_due);
  } catch (const Error& error) {
    report.quote(Notice::Kind::failed, carrier.path, error.what());
  }
}

}  // namespace fugue
