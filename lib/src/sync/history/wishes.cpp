#include "sync/history/wishes.hpp"

#include <map>
#include <set>
#include <utility>

#include "merge/record/record.hpp"
#include "sync/attachments/arrivals.hpp"
#include "sync/attachments/editions.hpp"
#include "sync/claims.hpp"
#include "sync/local/file_bytes.hpp"
#include "sync/local/in_use.hpp"
#include "sync/local/steps.hpp"

namespace fugue {
namespace {

// Before anything changes, so that a refusal leaves all as it was.
void require_room(Device& device, const Wish& wish, const std::set<std::string>& tracked) {
  const std::string whole = device.whole_path(wish.path);
  const std::string obstacle = obstacle_above(device.files, device.place.root, wish.path);
  const FileKind kind = device.files.status(whole).kind;
  if (device.place.only_file.empty() && device.ignored.ignores_file(wish.path)) {
    throw Error(Error::Code::bad_argument,
                whole + ": .fugueignore passes over it; use -o to write the text elsewhere");
  }
  if (is_in_use(device, wish.path)) {
    throw Error(Error::Code::bad_argument,
                whole + ": another program has not let go of it; `fugue status` says more");
  }
  if (!is_safe_path(wish.path) || (!obstacle.empty() && !tracked.contains(obstacle)) ||
      kind == FileKind::link ||
      (kind != FileKind::missing && kind != FileKind::folder && !tracked.contains(wish.path))) {
    throw Error(Error::Code::bad_argument,
                whole + ": a link or a file is in the way; use -o to write the text elsewhere");
  }
}

void rewrite(Device& device, std::uint64_t id, const Wish& wish) {
  const Tracked& tracked = device.document(id);
  if (tracked.removed || tracked.path != wish.path) {
    device.absorb(claim_path(device.state_of(id), wish.path, device.predecessors_at(wish.path)));
  }
  // What has arrived but is not in the file yet was not seen, so it stays.
  const State& seen = device.store.state(tracked.file ? tracked.file.base : tracked.state);
  device.absorb(wish.blob      ? replace_blob(seen, wish.blob)
                : tracked.file ? record_save(device.store, tracked.file, wish.bytes)
                               : record_file(seen, layout_of(seen), wish.bytes).delta);
}

// A state that names a lost blob would take the file from every device.
void drop_unavailable(Device& device, std::vector<Wish>& wishes) {
  Supplies supplies(device);
  const bool is_lone = wishes.size() == 1;
  std::erase_if(wishes, [&](const Wish& wish) {
    if (!wish.blob || (device.has_attachments() && supplies.of(wish.blob).is_at_hand()))
      return false;
    const std::string cause =
        device.has_attachments()
            ? "that version is neither on this device nor in a FOLDER at hand; another device may "
              "still have it"
            : "attachments are off here; `fugue sync --attachments` turns them on";
    if (is_lone) throw Error(Error::Code::bad_argument, wish.path + ": " + cause);
    device.notice(Notice::Kind::failed, wish.path, cause);
    return true;
  });
}

}  // namespace

Wish wish_for(History& history, std::uint64_t document, std::string path, const Version& version) {
  return {document, std::move(path), history.bytes_of(version), version.blob};
}

void grant(Device& device, std::vector<Wish> wishes) {
  drop_unavailable(device, wishes);
  const std::set<std::uint64_t> absorbed = device.absorbed();
  std::map<std::string, std::uint64_t> staying;
  std::set<std::string> tracked_paths;
  for (const auto& [id, tracked] : device.index().documents) {
    if (tracked.file && !device.held.contains(id)) tracked_paths.insert(tracked.file.path);
    if (!tracked.removed && !absorbed.contains(id)) staying.emplace(tracked.path, id);
  }
  for (const Wish& wish : wishes) {
    if (!wish.path.empty()) require_room(device, wish, tracked_paths);
  }
  const auto can_serve = [&](std::uint64_t id) {
    return device.index().documents.contains(id) && !absorbed.contains(id);
  };
  for (const Wish& wish : wishes) {
    if (!can_serve(wish.document)) continue;
    const auto here = staying.find(device.document(wish.document).path);
    if (here == staying.end() || here->second != wish.document) continue;
    staying.erase(here);
    if (wish.path.empty()) device.absorb(removal_of(device.state_of(wish.document)));
  }
  for (const Wish& wish : wishes) {
    if (wish.path.empty()) continue;
    const auto suits = [&](std::uint64_t id) {
      return can_serve(id) && bool(device.document(id).blob) == bool(wish.blob);
    };
    const auto occupant = staying.find(wish.path);
    const std::uint64_t id = occupant != staying.end() ? occupant->second : wish.document;
    if (can_serve(id) && !suits(id) && !device.document(id).removed)
      device.absorb(removal_of(device.state_of(id)));
    if (suits(id) || suits(wish.document)) {
      rewrite(device, suits(id) ? id : wish.document, wish);
    } else {
      device.absorb(new_document(device, wish.path, wish.bytes, wish.blob));
    }
  }
}

}  // namespace fugue
