#include "sync/local/steps.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "crdt/limits.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "merge/record/record.hpp"
#include "sync/attachments/arrivals.hpp"
#include "sync/attachments/shelf.hpp"
#include "sync/history/keeping.hpp"
#include "sync/local/displaced.hpp"
#include "sync/local/file_bytes.hpp"
#include "sync/local/modes.hpp"
#include "sync/local/spelling.hpp"
#include "sync/local/stale_saves.hpp"
#include "sync/local/stamps.hpp"

namespace fugue {
namespace {

using Move = FileSystem::Move;

std::string slot_of(const Device& device, const Step& step) {
  return join_path(stage_on(device, step.mount), slot_name(step));
}

// Those that exist, of the stages that the steps use.
std::vector<std::string> stages_of(Device& device, const std::vector<Step>& steps) {
  std::set<std::string> mounts;
  for (const Step& step : steps) mounts.insert(step.mount);
  std::vector<std::string> stages;
  for (const std::string& mount : mounts) {
    if (device.files.status(stage_on(device, mount)).kind == FileKind::folder)
      stages.push_back(stage_on(device, mount));
  }
  return stages;
}

Step begin_step(Device& device, std::uint64_t document, Checkout result) {
  const std::string& path = result ? result.path : device.document(document).file.path;
  Step step{document, {}, device.options.cause, device.mount_above(path)};
  step.result = std::move(result);
  while (is_displaced(device, slot_name(step))) ++step.serial;
  if (device.dry_run) return step;
  device.store.begin_writing();
  if (!step.mount.empty()) make_folders(device.files, stage_on(device, step.mount));
  return step;
}

bool is_unchanged(FileSystem& files, const std::string& path, const Checkout& file) {
  if (file.blob) return holds_blob(files, path, file);
  return files.status(path).kind == FileKind::file &&
         hash128(files.read(path, max_file_bytes)) == file.content;
}

// An attachment's step names the stamp that it had before its move, less the time of that.
void complete_stamp(Device& device, Checkout& result) {
  if (!result.blob) return;
  const Stamp stamp = device.files.status(device.whole_path(result.path)).stamp;
  if (is_same_writing(stamp, result.stamp)) result.stamp = stamp;
}

// Returns the folder that it left.
std::optional<std::string> take_rename(Device& device, Spellings& spellings, const Step& step) {
  FileSystem& files = device.files;
  const Checkout& old = device.document(step.document).file;
  const std::string from = device.whole_path(old.path);
  const std::string to = device.whole_path(step.result.path);
  if (!obstacle_above(files, device.place.root, old.path).empty() ||
      !obstacle_above(files, device.place.root, step.result.path).empty() ||
      files.status(from).stamp != old.stamp || !spellings.make_way_for(step.result.path)) {
    return {};
  }
  make_folders(files, parent_of(to));
  return files.move(from, to, Move::if_absent) ? std::optional(parent_of(from)) : std::nullopt;
}

// Moves a file, unless it was saved since it was read. Returns the folder that changed.
std::optional<std::string> take(Device& device, Spellings& spellings, const Step& step,
                                bool was_removed) {
  FileSystem& files = device.files;
  const Checkout& old = device.document(step.document).file;
  const bool creates = step.result && (!old || was_removed);
  if (step.result && !creates && old.path != step.result.path) return {};
  const std::string& relative = creates ? step.result.path : old.path;
  const std::string path = device.whole_path(relative);
  if (!obstacle_above(files, device.place.root, relative).empty()) return {};

  if (creates) {
    if (!spellings.make_way_for(relative)) return {};
    make_folders(files, parent_of(path));
  } else if (!is_unchanged(files, path, old)) {
    return {};
  }
  const bool moved = step.result ? files.move(slot_of(device, step), path,
                                              creates ? Move::if_absent : Move::exchange)
                                 : files.move(path, slot_of(device, step), Move::replace);
  return moved ? std::optional(parent_of(path)) : std::nullopt;
}

// A rename leaves nothing on the stage. A wrong guess costs nothing, as the next look finds what is
// where.
bool was_renamed(Device& device, const Step& step) {
  const FileStatus there = device.files.status(device.whole_path(step.result.path));
  const std::string from = device.whole_path(device.document(step.document).file.path);
  return there.kind == FileKind::file && (is_same_writing(there.stamp, step.result.stamp) ||
                                          device.files.status(from).kind == FileKind::missing);
}

bool has_happened(Device& device, const Step& step) {
  if (step.is_rename) return was_renamed(device, step);
  const std::string slot = slot_of(device, step);
  const Checkout& old = device.document(step.document).file;
  if (device.files.status(slot).kind == FileKind::missing) {
    if (old.blob) shelve(device, step.document, old, slot);
    if (!step.result) return old.blob && is_shelved(device, step.document);
    // With its mount gone, nothing tells. A file that was written after all is no edit later.
    return step.mount.empty() ||
           device.files.status(stage_on(device, step.mount)).kind == FileKind::folder;
  }
  const bool is_old = old.blob && old.blob != step.result.blob &&
                      is_same_writing(device.files.status(slot).stamp, old.stamp);
  if (step.result && !is_old && is_unchanged(device.files, slot, step.result)) return false;
  if (!old) return true;
  // The look for writers comes first, as one may write and leave between the two.
  const Writers writers = device.files.writers_of(slot);
  const bool is_saved = !is_unchanged(device.files, slot, old);
  if (is_saved || writers != Writers::none) {
    keep_displaced(device, step);
    device.wants_another_pass = device.wants_another_pass || is_saved || writers == Writers::some;
  } else if (old.blob) {
    shelve(device, step.document, old, slot);
  }
  return true;
}

// What became of one file.
struct Outcome {
  std::uint64_t document = 0;
  Cause cause = Cause::received;
  Checkout old;
  bool is_there = false;
  bool is_same_document = true;
};

// A move is a removal and a write, and so is one document's taking another's place.
std::vector<Outcome> apply_steps(Device& device, const std::vector<const Step*>& steps) {
  std::set<std::uint64_t> written;
  for (const Step* step : steps) {
    if (step->result) written.insert(step->document);
  }
  std::vector<Outcome> outcomes;
  std::map<std::uint64_t, std::size_t> moving;
  std::map<std::string, std::size_t> vacant;
  for (const Step* step : steps) {
    Checkout& file = device.document(step->document).file;
    Outcome outcome{step->document, step->cause, std::exchange(file, step->result), bool(file)};
    if (!file) {
      (written.contains(step->document) ? moving[step->document] : vacant[outcome.old.path]) =
          outcomes.size();
    } else if (const auto moved = moving.find(step->document); moved != moving.end()) {
      outcomes[moved->second].is_there = true;
      continue;
    } else if (const auto taken = vacant.find(file.path); taken != vacant.end()) {
      outcomes[taken->second].document = step->document;
      outcomes[taken->second].is_there = true;
      outcomes[taken->second].is_same_document = false;
      continue;
    }
    outcomes.push_back(std::move(outcome));
  }
  return outcomes;
}

void tell_outcome(Device& device, const Outcome& outcome) {
  const Checkout& old = outcome.old;
  Checkout none;
  Checkout& file = outcome.is_there ? device.document(outcome.document).file : none;
  if (old && file && !file.blob && outcome.is_same_document && !device.dry_run)
    extend_trail(device, old, file);
  note_change(device, outcome.document, old, file, outcome.cause);
  device.report.events.push_back(
      event_between(old.path, file.path, outcome.cause != Cause::received));
}

void settle(Device& device, bool assumes_success) {
  const std::vector<Step> steps = std::exchange(device.index().steps, {});
  std::vector<const Step*> taken;
  std::vector<const Step*> unused_blobs;
  for (const Step& step : steps) {
    if (assumes_success || has_happened(device, step)) {
      taken.push_back(&step);
    } else if (step.result.blob && !step.is_rename) {
      unused_blobs.push_back(&step);
    }
  }
  std::ranges::sort(device.index().displaced, {}, &Displaced::slot);
  for (const Outcome& outcome : apply_steps(device, taken)) tell_outcome(device, outcome);
  if (device.dry_run) return;
  sync_shelf(device);
  device.store.commit();
  // They need not be fetched again.
  for (const Step* step : unused_blobs) {
    const std::string slot = slot_of(device, *step);
    if (device.files.status(slot).kind == FileKind::missing) continue;
    device.files.move(slot,
                      join_path(parent_of(slot), part_name(step->document, step->result.blob)),
                      Move::replace);
  }
  for (const Step& step : steps) {
    if (!is_displaced(device, slot_name(step))) device.files.remove(slot_of(device, step));
  }
  for (const std::string& stage : stages_of(device, steps)) device.files.sync_folder(stage);
  for (const std::string& mount : device.index().mounts) clear_mount_stage(device, mount);
}

void prune_folders(Device& device, const std::string& folder) {
  const std::string top =
      device.whole_path(device.mount_above(relative_path(folder, device.place.root)));
  for (std::string at = folder; at != top && device.files.remove_folder(at);) at = parent_of(at);
}

}  // namespace

std::string stage_on(const Device& device, const std::string& mount) {
  return mount.empty() ? device.store.stage() : device.whole_path(join_path(mount, ".fugue-stage"));
}

void clear_mount_stage(Device& device, const std::string& mount) {
  const std::string stage = stage_on(device, mount);
  if (device.files.status(stage).kind != FileKind::folder) return;
  for (const FolderEntry& entry : device.files.list(stage)) {
    if (!is_part(entry.name) && !is_displaced(device, entry.name))
      device.files.remove(join_path(stage, entry.name));
  }
  device.files.remove_folder(stage);
}

void plan_removal(Device& device, std::uint64_t document) {
  device.index().steps.push_back(begin_step(device, document, {}));
  // Only a crashed run leaves one, which would pass for this removal's.
  if (device.dry_run) return;
  device.files.remove(slot_of(device, device.index().steps.back()));
  if (device.document(document).file.blob) unshelve(device, document);
}

void plan_rename(Device& device, std::uint64_t document) {
  const Tracked& tracked = device.document(document);
  Checkout result = tracked.file;
  result.path = tracked.path;
  result.base = tracked.state;
  result.stamp.changed = 0;
  device.index().steps.push_back(begin_step(device, document, std::move(result)));
  device.index().steps.back().is_rename = true;
}

void plan_write(Device& device, std::uint64_t document, const std::string& path,
                std::string_view bytes) {
  const Tracked& tracked = device.document(document);
  Step step = begin_step(device, document, {path, tracked.state, digest_of(tracked.blob), {}});
  if (!tracked.blob) set_bytes(device.store, step.result, tracked.state, bytes);
  step.result.blob = tracked.blob;
  step.result.mode = {tracked.is_executable, tracked.is_executable};
  if (!device.dry_run) {
    std::optional<Access> like;
    const std::string old = device.whole_path(tracked.file.path);
    if (device.files.status(old).kind == FileKind::file) like = device.files.access_of(old);
    const std::string slot = slot_of(device, step);
    if (tracked.blob) {
      device.files.move(part_of(device, document), slot, Move::replace);
      if (like) device.files.set_access(slot, *like);
      step.result.stamp = device.files.status(slot).stamp;
      step.result.stamp.changed = 0;
    } else {
      draft_file(device.files, slot, bytes, like, device.whole_path(path));
    }
    step.result.mode = set_mode(device, slot, tracked);
  }
  device.index().steps.push_back(step);
}

void take_steps(Device& device) {
  std::vector<Step>& steps = device.index().steps;
  if (steps.empty() || device.dry_run) {
    if (device.dry_run) settle(device, true);
    return;
  }
  std::map<std::string, std::vector<std::string>> drafts;
  for (const Step& step : steps) {
    if (step.result && !step.is_rename) drafts[step.mount].push_back(slot_of(device, step));
  }
  for (const auto& [mount, slots] : drafts) device.files.sync_files(slots);
  const std::vector<std::string> stages = stages_of(device, steps);
  for (const std::string& stage : stages) device.files.sync_folder(stage);
  device.store.commit(device.options.progress);

  std::set<std::string> touched;
  std::set<std::string> left;
  std::set<std::uint64_t> removed;
  Spellings spellings(device);
  bool has_written = false;
  for (Step& step : steps) {
    const bool writes = step.result && !step.is_rename;
    // A moved file must have left its old place for good, or a power cut could leave it in both.
    if (writes && !std::exchange(has_written, true)) {
      for (const std::string& folder : left) device.files.sync_folder(folder);
    }
    try {
      const auto folder = step.is_rename
                              ? take_rename(device, spellings, step)
                              : take(device, spellings, step, removed.contains(step.document));
      device.wants_another_pass = device.wants_another_pass || !folder;
      if (!folder) continue;
      touched.insert(*folder);
      if (step.is_rename) touched.insert(parent_of(device.whole_path(step.result.path)));
      complete_stamp(device, step.result);
      if (writes) continue;
      removed.insert(step.document);
      left.insert(*folder);
    } catch (const Error& error) {
      const Checkout& file = step.result ? step.result : device.document(step.document).file;
      device.notice(Notice::Kind::failed, file.path, error.what());
    }
  }
  touched.insert(stages.begin(), stages.end());
  for (const std::string& folder : touched) device.files.sync_folder(folder);
  settle(device, false);
  for (const std::string& folder : left) prune_folders(device, folder);
}

void recover_steps(Device& device) {
  if (device.index().steps.empty()) return;
  // The crashed run's renames must last before the index says that they happened.
  for (const std::string& stage : stages_of(device, device.index().steps)) {
    if (!device.dry_run) device.files.sync_folder(stage);
  }
  settle(device, false);
}

std::string obstacle_above(FileSystem& files, const std::string& root, const std::string& path) {
  for (std::size_t at = 0; (at = path.find('/', at)) != std::string::npos; ++at) {
    const FileKind kind = files.status(join_path(root, path.substr(0, at))).kind;
    if (kind == FileKind::missing) break;
    if (kind != FileKind::folder) return path.substr(0, at);
  }
  return {};
}

}  // namespace fugue
