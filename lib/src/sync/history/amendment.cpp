#include "sync/history/amendment.hpp"

#include <algorithm>

#include "io/paths.hpp"
#include "io/safe_write.hpp"

namespace fugue {
namespace {

// It holds the time of the amendment's run, which the index has too once that has taken effect.
std::string mark_path(const Place& place) {
  return join_path(place.store(), "amending");
}

bool is_marked(Device& device, const Amendment& amendment) {
  constexpr std::size_t most_bytes = 4096;
  const std::string path = mark_path(device.place);
  return device.files.status(path).kind == FileKind::file &&
         device.files.read(path, most_bytes) == std::to_string(amendment.run);
}

}  // namespace

bool amend_once(Device& device, const std::string& request, const std::function<Time()>& job) {
  Amendment& amendment = device.index().amendment;
  if (!request.empty() && amendment.request == request && is_marked(device, amendment))
    return false;
  std::map<std::uint64_t, std::pair<Digest, bool>> before;
  for (const auto& [id, tracked] : device.index().documents)
    before.emplace_hint(before.end(), id, std::pair(tracked.state, bool(tracked.file)));
  amendment = {device.run, request, job(), {}};
  for (const auto& [id, tracked] : device.index().documents) {
    if (before[id] != std::pair(tracked.state, bool(tracked.file)))
      amendment.documents.push_back(id);
  }
  if (device.dry_run) return true;
  device.store.begin_writing();
  replace_file(device.files, mark_path(device.place), std::to_string(device.run));
  device.files.sync_folder(device.place.store());
  return true;
}

bool is_amendment_pending(Device& device) {
  const auto& documents = device.index().documents;
  const std::set<std::uint64_t> absorbed = device.absorbed();
  return std::ranges::any_of(device.index().amendment.documents, [&](std::uint64_t id) {
    const auto found = documents.find(id);
    if (found == documents.end() || device.is_passed_over(found->second.path)) return false;
    const Tracked& tracked = found->second;
    if (tracked.removed || absorbed.contains(id)) return bool(tracked.file);
    return tracked.file.path != tracked.path || tracked.file.base != tracked.state;
  });
}

void end_amendment(FileSystem& files, const Place& place) {
  files.remove(mark_path(place));
}

}  // namespace fugue
