#include "sync/local/displaced.hpp"

#include <algorithm>

#include "crdt/limits.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "sync/attachments/shelf.hpp"
#include "sync/local/file_bytes.hpp"
#include "sync/local/in_use.hpp"
#include "sync/local/stamps.hpp"
#include "sync/local/steps.hpp"

namespace fugue {
namespace {

// For a save that cannot be merged with what took its place. The next pass finds it as a new file.
void set_aside(Device& device, Displaced& displaced) {
  if (device.dry_run) return;
  FileSystem& files = device.files;
  const std::string slot = path_of(device, displaced);
  const std::string aside =
      name_for_late_save(files, device.whole_path(displaced.file.path), "sync");
  make_folders(files, parent_of(aside));
  files.move(slot, aside, FileSystem::Move::replace);
  files.sync_folder(parent_of(aside));
  device.notice(Notice::Kind::skipped, device.place.inner_path(aside),
                "it was saved during a sync, and cannot be merged");
}

// False where the bytes are no edit of the note.
bool record_late_save(Device& device, Displaced& displaced, const std::string& bytes) {
  Checkout& old = displaced.file;
  if (!old.base || !device.index().documents.contains(displaced.document)) return false;
  Digest saved;
  try {
    saved =
        device.store.put(join(device.store.state(old.base), record_save(device.store, old, bytes)));
  } catch (const Error&) {
    return false;
  }
  set_bytes(device.store, old, saved, bytes);
  Checkout& file = device.absorb(device.store.state(saved)).file;
  // The program's next save may come from the same buffer.
  if (file) file.trail = {saved};
  device.report.events.push_back({FileEvent::Kind::changed, true, file ? file.path : old.path, {}});
  return true;
}

// True where the file is needed no longer.
bool take_in(Device& device, Displaced& displaced) {
  FileSystem& files = device.files;
  const std::string slot = path_of(device, displaced);
  const Writers writers = files.writers_of(slot);
  const FileStatus status = files.status(slot);
  // Its mount may be away.
  if (status.kind == FileKind::missing)
    return files.status(parent_of(slot)).kind == FileKind::folder;
  if (writers == Writers::some) {
    device.notice(Notice::Kind::waiting, displaced.file.path,
                  "a program still writes to the file that had this name; that text is taken in "
                  "once the program has closed it");
    device.report.is_in_doubt = true;
    return false;
  }
  const Checkout& old = displaced.file;
  if (status.stamp.modified > displaced.since && status.stamp.modified <= files.now())
    displaced.since = status.stamp.modified;
  // Where the system cannot tell, a file counts as closed once it has rested for a day.
  const bool is_closed = writers == Writers::none ||
                         device.index().clock.for_ages(device.run) - displaced.since >= one_day;
  if (old.blob) {
    if (!holds_blob(files, slot, old)) {
      set_aside(device, displaced);
      return true;
    }
    if (is_closed) shelve(device, displaced.document, old, slot);
    return is_closed;
  }
  if (status.stamp == old.stamp || (!is_closed && status.stamp.size == 0)) return is_closed;
  const Time now = files.now();
  const bool is_too_large = status.stamp.size > max_value_bytes;
  const std::string bytes = is_too_large ? "" : files.read(slot, max_value_bytes);
  if (is_too_large ||
      (hash128(bytes) != old.content && !record_late_save(device, displaced, bytes))) {
    set_aside(device, displaced);
    return true;
  }
  displaced.file.stamp = is_settled(status.stamp, now) ? status.stamp : Stamp{};
  return is_closed;
}

}  // namespace

void keep_displaced(Device& device, const Step& step) {
  Checkout old = device.document(step.document).file;
  old.trail.clear();
  device.index().displaced.push_back({step.document, step.mount, slot_name(step), std::move(old),
                                      device.index().clock.for_dates(device.run)});
}

bool is_displaced(const Device& device, const std::string& slot_name) {
  const std::vector<Displaced>& all = device.store.index().displaced;
  const auto found = std::ranges::lower_bound(all, slot_name, {}, &Displaced::slot);
  return found != all.end() && found->slot == slot_name;
}

std::string path_of(const Device& device, const Displaced& displaced) {
  return join_path(stage_on(device, displaced.mount), displaced.slot);
}

void take_in_displaced(Device& device) {
  if (device.index().displaced.empty()) return;
  std::vector<Displaced> staying;
  std::vector<std::string> spent;
  for (Displaced displaced : device.index().displaced) {
    if (!device.held.contains(displaced.document) && take_in(device, displaced)) {
      spent.push_back(path_of(device, displaced));
    } else {
      staying.push_back(std::move(displaced));
    }
  }
  device.index().displaced = std::move(staying);
  if (device.dry_run || spent.empty()) return;
  sync_shelf(device);
  device.store.commit();
  for (const std::string& slot : spent) device.files.remove(slot);
  for (const std::string& mount : device.index().mounts) clear_mount_stage(device, mount);
}

}  // namespace fugue
