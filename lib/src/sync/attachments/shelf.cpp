#include "sync/attachments/shelf.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "sync/history/keeping.hpp"
#include "sync/local/stamps.hpp"

namespace fugue {
namespace {

// Versions are whole files, so one that changes daily would fill any disk.
constexpr std::size_t most_of_one_file = 10;

Shelved entry_for(Device& device, std::uint64_t document) {
  return {document, device.document(document).file.blob, device.run};
}

void drop_entry(Index& index, const Shelved& entry) {
  std::erase_if(index.shelf, [&](const Shelved& it) {
    return it.document == entry.document && it.blob == entry.blob;
  });
}

}  // namespace

bool holds_blob(FileSystem& files, const std::string& path, const Checkout& attachment) {
  const FileStatus status = files.status(path);
  return status.kind == FileKind::file && status.stamp.size == attachment.blob.size &&
         (is_same_writing(status.stamp, attachment.stamp) ||
          hash_file(files, path) == attachment.blob);
}

bool is_shelved(Device& device, std::uint64_t document) {
  return device.files.status(device.store.path_of(entry_for(device, document))).kind ==
         FileKind::file;
}

void shelve(Device& device, std::uint64_t document, const Checkout& old, const std::string& slot) {
  if (device.dry_run) return;
  FileSystem& files = device.files;
  const Shelved entry{document, old.blob, device.index().clock.for_dates(device.run)};
  const std::string path = device.store.path_of(entry);
  if (files.status(slot).kind == FileKind::file) {
    make_folders(files, parent_of(path));
    if (parent_of(slot) == device.store.stage()) {
      files.move(slot, path, FileSystem::Move::replace);
    } else {
      try {
        replace_with_stream(files, path, Access{0600},
                            [&](const Sink& sink) { stream_file(files, slot, sink); });
      } catch (const Error& error) {
        // A large drive below a small one must not stop the sync for good.
        device.notice(Notice::Kind::skipped, old.path,
                      std::string("its old version is left in FOLDER alone: ") + error.what());
      }
    }
  }
  if (files.status(path).kind != FileKind::file) return;
  drop_entry(device.index(), entry);
  device.index().shelf.push_back(entry);
}

void unshelve(Device& device, std::uint64_t document) {
  if (!is_shelved(device, document)) return;
  const Shelved entry = entry_for(device, document);
  drop_entry(device.index(), entry);
  device.files.remove(device.store.path_of(entry));
  device.files.sync_folder(parent_of(device.store.path_of(entry)));
}

void sync_shelf(Device& device) {
  if (!device.index().shelf.empty() &&
      device.files.status(device.store.shelf()).kind == FileKind::folder)
    device.files.sync_folder(device.store.shelf());
}

void tidy_shelf(Device& device) {
  std::vector<Shelved>& shelf = device.index().shelf;
  if (shelf.empty()) return;
  std::set<Blob> present;
  for (const auto& [id, tracked] : device.index().documents) {
    if (tracked.file.blob && !device.held.contains(id)) present.insert(tracked.file.blob);
  }
  const Time horizon = history_horizon(device.index(), device.run);
  std::map<std::uint64_t, std::size_t> counts;
  std::vector<Shelved> kept;
  for (; !shelf.empty(); shelf.pop_back()) {
    const Shelved& newest = shelf.back();
    if (newest.time < horizon || present.contains(newest.blob) ||
        ++counts[newest.document] > most_of_one_file) {
      continue;
    }
    present.insert(newest.blob);
    kept.push_back(newest);
  }
  shelf.assign(kept.rbegin(), kept.rend());
}

}  // namespace fugue
