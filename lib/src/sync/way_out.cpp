#include "sync/way_out.hpp"

#include <algorithm>
#include <deque>

#include "io/paths.hpp"
#include "io/process.hpp"
#include "sync/attachments/arrivals.hpp"
#include "sync/attachments/transfers.hpp"
#include "sync/carrier/exchange.hpp"
#include "sync/carrier/open.hpp"
#include "sync/claims.hpp"
#include "sync/sync.hpp"

namespace fugue {
namespace {

void remove_tree(FileSystem& files, const std::string& top) {
  if (files.status(top).kind != FileKind::folder) return;
  for (const FolderEntry& entry : files.list(top)) {
    const std::string path = join_path(top, entry.name);
    entry.status.kind == FileKind::folder ? remove_tree(files, path) : files.remove(path);
  }
  files.remove_folder(top);
}

// The document in which another lives on, or else that one.
std::uint64_t heir_of(const Index& index, std::uint64_t id) {
  // Only a smaller ID takes another in.
  std::for_each(index.documents.rbegin(), index.documents.rend(), [&](const auto& entry) {
    if (std::ranges::count(entry.second.absorbed, id) > 0) id = entry.first;
  });
  return id;
}

}  // namespace

Reading read_carriers(FileSystem& files, const std::vector<std::string>& folders,
                      const std::vector<State>& loose, const std::string& path,
                      SyncOptions options) {
  // A device whose folder does not exist, and is never made.
  const Place place{join_path(files.resolve("."), ".fugue-" + hex(random_number())), {}};
  Store store(files, place.store(), true);
  SyncReport report;
  options.only_receives = true;
  Transfers transfers(files, place.root, options);
  Device device{files, place, store, report, options, transfers, true, files.now()};
  std::deque<Carrier> carriers;
  std::vector<std::uint64_t> once_there;
  device.folders.emplace();
  for (const std::string& folder : folders) {
    Carrier& carrier = carriers.emplace_back();
    carrier.path = files.resolve(folder);
    Exchange exchange(device, carrier, open_carrier(device, carrier));
    exchange.scan();
    exchange.receive();
    exchange.finish();
    device.folders->push_back(exchange.pieces());
    std::ranges::copy(exchange.documents_once_at(path), std::back_inserter(once_there));
  }
  for (const State& state : loose) {
    device.absorb(state);
    if (path_of(state.registers) == path) once_there.push_back(state.identity.document);
  }
  unify_claims(device);

  Reading reading{{}, false, {}, {}, std::move(report.notices)};
  const std::set<std::uint64_t> absorbed = device.absorbed();
  std::vector<std::uint64_t> fitting;
  for (const auto& [id, tracked] : device.index().documents) {
    if (absorbed.contains(id)) continue;
    if (!tracked.removed) reading.paths.push_back(tracked.path);
    if (path.empty() || (!tracked.removed && tracked.path == path)) fitting.push_back(id);
  }
  if (path.empty() ? fitting.size() != 1 : fitting.empty() && once_there.empty()) return reading;
  reading.is_former = fitting.empty() || device.document(fitting[0]).removed;
  const std::uint64_t id = fitting.empty() ? heir_of(device.index(), once_there[0]) : fitting[0];
  reading.state = device.state_of(id);
  if (const Blob blob = device.document(id).blob) reading.supply = supply_in(*device.folders, blob);
  return reading;
}

SyncReport export_tree(FileSystem& files, const std::string& target, SyncOptions options) {
  const Place place{files.resolve(target), {}};
  const FileKind kind = files.status(place.root).kind;
  if (kind != FileKind::missing && (kind != FileKind::folder || !files.list(place.root).empty())) {
    throw Error(Error::Code::bad_argument,
                target + ": it is in use; name a new or empty folder for the files");
  }
  // A first sync that sends nothing, so that the files are just those that a device would get.
  options.only_receives = true;
  SyncReport report;
  try {
    report = sync(files, place, options);
  } catch (const Error&) {
    remove_tree(files, place.store());
    throw;
  }
  remove_tree(files, place.store());
  return report;
}

Supply find_supply(FileSystem& files, const Place& place, const Blob& blob) {
  Supply supply;
  SyncOptions options;
  options.dry_run = true;
  options.amend = [&](Device& device) { supply = Supplies(device).of(blob); };
  sync(files, place, options);
  return supply;
}

}  // namespace fugue
