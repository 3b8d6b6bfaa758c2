#include "sync/attachments/arrivals.hpp"

#include <algorithm>
#include <set>

#include "io/paths.hpp"
#include "sync/attachments/transfers.hpp"
#include "sync/carrier/open.hpp"
#include "sync/local/displaced.hpp"
#include "sync/local/steps.hpp"

namespace fugue {
namespace {

void clear_parts(Device& device) {
  std::set<std::string> needed;
  for (const auto& [id, tracked] : device.index().documents) {
    if (tracked.blob && !tracked.removed && device.has_attachments() &&
        (tracked.file.blob != tracked.blob || tracked.file.path != tracked.path)) {
      needed.insert(part_of(device, id));
    }
  }
  std::vector<std::string> mounts = device.index().mounts;
  mounts.emplace_back();
  for (const std::string& mount : mounts) {
    const std::string stage = stage_on(device, mount);
    if (device.files.status(stage).kind != FileKind::folder) continue;
    for (const FolderEntry& entry : device.files.list(stage)) {
      const std::string path = join_path(stage, entry.name);
      if (is_part(entry.name) && !needed.contains(path)) device.files.remove(path);
    }
    if (!mount.empty()) device.files.remove_folder(stage);
  }
}

}  // namespace

Supplies::Supplies(Device& device) : device_(device) {
  for (const auto& [id, tracked] : device.index().documents) {
    if (tracked.file.blob && !device.held.contains(id))
      copies_.emplace(tracked.file.blob, device.whole_path(tracked.file.path));
  }
  for (const Displaced& displaced : device.index().displaced) {
    if (displaced.file.blob) copies_.emplace(displaced.file.blob, path_of(device, displaced));
  }
  for (const Shelved& shelved : device.index().shelf) {
    const std::string path = device.store.path_of(shelved);
    if (device.files.status(path).kind == FileKind::file) copies_.emplace(shelved.blob, path);
  }
}

std::vector<std::string> Supplies::copies_of(const Blob& blob) const {
  constexpr std::size_t most_tried = 3;
  std::vector<std::string> copies;
  for (auto [at, end] = copies_.equal_range(blob); at != end && copies.size() < most_tried; ++at)
    copies.push_back(at->second);
  return copies;
}

Supply Supplies::of(const Blob& blob) {
  if (!device_.folders) device_.folders = pieces_at_hand(device_);
  Supply supply = supply_in(*device_.folders, blob);
  supply.copies = copies_of(blob);
  return supply;
}

std::string part_of(Device& device, std::uint64_t document) {
  const Tracked& tracked = device.document(document);
  return join_path(stage_on(device, device.mount_above(tracked.path)),
                   part_name(document, tracked.blob));
}

void send_for_awaited(Device& device) {
  if (!device.dry_run) clear_parts(device);
  if (device.awaited.empty()) return;
  Supplies supplies(device);
  for (const std::uint64_t id : device.awaited) {
    const Tracked& tracked = device.document(id);
    Supply supply = supplies.of(tracked.blob);
    std::string part = part_of(device, id);
    const Transfers::Outcome outcome = device.transfers.fetch_outcome(part);
    device.report.transfers.push_back(
        {tracked.path, false, tracked.blob.size, supply.is_at_hand() ? 0 : supply.missing});
    if (outcome) {
      if (!outcome->message.empty()) device.report.notices.push_back(*outcome);
    } else if (supply.is_at_hand()) {
      if (!device.dry_run)
        device.transfers.ask(
            {std::move(supply), tracked.path, std::move(part), bool(tracked.file)});
    } else if (supply.has_placeholders) {
      device.notice(Notice::Kind::unreadable, tracked.path,
                    "placeholders in FOLDER stand for its content; have the drive download them");
    }
  }
}

void tell_left_out(Device& device) {
  Index& index = device.index();
  if (device.has_attachments()) return;
  const auto elsewhere = std::ranges::count_if(index.documents, [](const auto& entry) {
    const Tracked& tracked = entry.second;
    return tracked.blob && !tracked.removed && tracked.file.blob != tracked.blob;
  });
  const bool is_news = index.attachments == Attachments::unasked;
  const bool has_own = is_news && std::ranges::any_of(index.skipped, [](const auto& entry) {
                         return is_for_being_no_text(entry.second);
                       });
  if (elsewhere == 0 && !has_own) return;
  std::string message = "pictures and other files that are not text are left out here";
  if (elsewhere > 0) message += ", " + std::to_string(elsewhere) + " from other devices among them";
  device.report.notices.push_back({Notice::Kind::attachments_off, device.place.path(),
                                   message + "; `fugue sync --attachments` syncs them from now on",
                                   !is_news});
  if (!device.options.amend) index.attachments = Attachments::off;
}

}  // namespace fugue
