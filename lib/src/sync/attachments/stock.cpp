#include "sync/attachments/stock.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "io/calendar.hpp"
#include "sync/attachments/arrivals.hpp"
#include "sync/attachments/transfers.hpp"

namespace fugue {
namespace {

constexpr Time unnamed_life = 30 * one_day;

class Survey {
 public:
  Survey(Device& device, Carrier& carrier, const std::shared_ptr<Pieces>& folder)
      : device_(device),
        carrier_(carrier),
        folder_(folder),
        now_(device.index().clock.for_ages(device.run)) {}

  void run(bool knows_all) {
    // Lists are read only where something has changed since all was last in order.
    std::uint64_t fingerprint = folder_->fingerprint() + (device_.has_attachments() ? 1 : 0);
    for (const auto& [id, tracked] : device_.index().documents) {
      if (!tracked.blob || tracked.removed) continue;
      named_.emplace(tracked.blob, &tracked.path);
      const bool is_here = tracked.file.blob == tracked.blob && !device_.held.contains(id);
      fingerprint += digest_of(tracked.blob).low >> (is_here ? 1 : 0);
    }
    const auto is_due = [&](const auto& entry) { return now_ - entry.second >= unnamed_life; };
    if (fingerprint == carrier_.surveyed && std::ranges::none_of(carrier_.unnamed, is_due)) return;

    const Supplies supplies(device_);
    std::map<Digest, std::uint64_t> stocked;
    std::set<std::string> in_use;
    for (const auto& [blob, path] : named_) {
      const Stock stock = folder_->stock_of(blob);
      in_use.insert(stock.paths.begin(), stock.paths.end());
      knows_all = knows_all && !stock.is_opaque();
      const std::vector<std::string> copies = supplies.copies_of(blob);
      if (!copies.empty() && device_.has_attachments())
        look_after({blob, *path, copies[0], folder_}, stock, stocked);
    }
    carrier_.stocked = std::move(stocked);
    note_unnamed(in_use);
    if (knows_all && !device_.dry_run) collect();
    carrier_.surveyed = is_in_order_ ? fingerprint : 0;
  }

 private:
  // Files that were whole, and have been written to since, are read to make sure.
  void look_after(Transfers::Delivery delivery, const Stock& stock,
                  std::map<Digest, std::uint64_t>& stocked) {
    const Digest name = digest_of(delivery.blob);
    const auto known = carrier_.stocked.find(name);
    delivery.checks = known != carrier_.stocked.end();
    const Transfers::Outcome outcome = device_.transfers.delivery_outcome(*folder_, delivery.blob);
    const bool has_failed = outcome && !outcome->message.empty();
    const bool is_trusted = !delivery.checks || known->second == stock.stamps ||
                            stock.has_placeholders() || (outcome && !has_failed);
    if (stock.absent == 0 && is_trusted) {
      stocked[name] = stock.stamps;
      return;
    }
    is_in_order_ = false;
    if (delivery.checks) stocked.insert(*known);
    if (stock.absent > 0)
      device_.report.transfers.push_back({delivery.path, true, delivery.blob.size, stock.absent});
    if (has_failed) device_.report.notices.push_back(*outcome);
    if (outcome) return;
    if (stock.absent > 0) ++device_.report.published;
    if (!device_.dry_run) device_.transfers.ask(std::move(delivery));
  }

  void note_unnamed(const std::set<std::string>& in_use) {
    const Time today = device_.index().clock.for_dates(device_.run);
    std::map<std::string, Time> unnamed;
    for (std::string& path : folder_->paths()) {
      if (in_use.contains(path)) continue;
      const auto known = carrier_.unnamed.find(path);
      unnamed.emplace(std::move(path),
                      known == carrier_.unnamed.end() ? today : std::min(known->second, today));
    }
    carrier_.unnamed = std::move(unnamed);
  }

  void collect() {
    // A delivery may count on pieces that only its list will name.
    if (!is_in_order_) return;
    std::vector<std::string> due;
    for (const auto& [path, since] : carrier_.unnamed) {
      if (now_ - since >= unnamed_life) due.push_back(path);
    }
    try {
      folder_->commit(due);
      for (const std::string& path : due) carrier_.unnamed.erase(path);
    } catch (const Error& error) {
      device_.notice(Notice::Kind::failed, carrier_.path, error.what());
    }
  }

  Device& device_;
  Carrier& carrier_;
  const std::shared_ptr<Pieces>& folder_;
  Time now_;
  std::map<Blob, const std::string*> named_;
  bool is_in_order_ = true;
};

}  // namespace

void keep_stock(Device& device, Carrier& carrier, const std::shared_ptr<Pieces>& folder,
                bool knows_all) {
  Survey(device, carrier, folder).run(knows_all);
}

}  // namespace fugue
