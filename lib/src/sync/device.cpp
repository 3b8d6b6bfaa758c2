#include "sync/device.hpp"

#include <utility>

#include "crdt/layout.hpp"
#include "io/paths.hpp"
#include "merge/record/record.hpp"
#include "sync/attachments/editions.hpp"
#include "sync/local/in_use.hpp"

namespace fugue {
namespace {

std::string innermost_around(const std::vector<std::string>& folders, const std::string& path) {
  std::string found;
  for (const std::string& folder : folders) {
    if (folder.size() > found.size() && is_within(path, folder)) found = folder;
  }
  return found;
}

}  // namespace

std::string Device::whole_path(const std::string& path) const {
  return join_path(place.root, path);
}

std::string Device::bytes_of(const Digest& state) {
  const State& whole = store.state(state);
  return is_attachment(whole) ? "" : file_bytes(text_of(whole));
}

bool Device::is_passed_over(const std::string& path) const {
  if (!place.only_file.empty()) return path != place.only_file;
  return ignored.ignores_file(path) || is_side_file(*this, path);
}

bool Device::is_passed_over(const Tracked& tracked) const {
  return (tracked.file.blob && !has_attachments()) || is_passed_over(tracked.file.path);
}

std::string Device::mount_above(const std::string& path) {
  return innermost_around(index().mounts, path);
}

std::string Device::missing_mount_above(const std::string& path) const {
  return innermost_around(missing_mounts, path);
}

Tracked& Device::absorb(const State& state) {
  constexpr std::size_t most_predecessors = 16;
  const std::uint64_t id = state.identity.document;
  const bool is_known = index().documents.contains(id);
  const Digest name = store.put(is_known ? join(state_of(id), state) : state);
  Tracked& tracked = index().documents[id];
  if (tracked.state == name) return tracked;

  const State& now = store.state(name);
  const std::string left = tracked.removed ? "" : tracked.path;
  if (changed.insert(id).second && tracked.open_overlaps > 0) disputed_before[id] = tracked.state;
  tracked.state = name;
  tracked.blob = shown_blob(now);
  tracked.is_executable = is_executable(now);
  const bool has_content = is_attachment(now) ? bool(tracked.blob) : has_start(now);
  tracked.path = has_content ? path_of(now.registers) : "";
  tracked.removed = is_removed(now);
  count_findings(id);
  tracked.absorbed = absorbed_by(now);
  touched_paths.insert({left, tracked.path});
  has_new_path = has_new_path || (!tracked.removed && tracked.path != left);
  if (!left.empty() && (tracked.removed || tracked.path != left)) {
    auto& predecessors = index().vacated[left];
    std::erase_if(predecessors, [&](const Predecessor& old) { return old.document == id; });
    if (predecessors.size() == most_predecessors) predecessors.erase(predecessors.begin());
    // A removal adds no weight, so a state of just this weight may still lack it.
    predecessors.push_back({id, weight_of(now) + (tracked.removed ? 1 : 0)});
  }
  return tracked;
}

void Device::count_findings(std::uint64_t id) {
  Tracked& tracked = document(id);
  const State& state = store.state(tracked.state);
  const Layout layout = layout_of(state);
  tracked.waiting = layout.waiting;
  if (tracked.open_overlaps == 0) tracked.disputed_since = run;
  tracked.open_overlaps = 0;
  close_merges.erase(id);
  if (may_have_findings(state)) {
    const FileText file(state, layout);
    tracked.open_overlaps = file.open_findings().size();
    if (std::vector<CloseMerge> close = file.close_merges(); !close.empty())
      close_merges[id] = std::move(close);
  }
  if (tracked.open_overlaps == 0) tracked.disputed_since = 0;
}

const std::vector<Predecessor>& Device::predecessors_at(const std::string& path) {
  static const std::vector<Predecessor> none;
  const auto found = index().vacated.find(path);
  return found == index().vacated.end() ? none : found->second;
}

std::set<std::uint64_t> Device::absorbed() {
  std::set<std::uint64_t> ids;
  for (const auto& [id, tracked] : index().documents) {
    ids.insert(tracked.absorbed.begin(), tracked.absorbed.end());
  }
  return ids;
}

bool Device::admits(const Load& load) {
  const bool is_left_out = std::ranges::any_of(left_out, [&](const Load& it) {
    return (!it.path.empty() && it.path == load.path) ||
           (it.document != 0 && it.document == load.document);
  });
  if (!is_left_out && load.size > largest_load.size) largest_load = load;
  return !is_left_out;
}

void Device::notice(Notice::Kind kind, std::string path, std::string message) {
  report.notices.push_back({kind, std::move(path), std::move(message)});
}

void Device::show_progress(std::string_view work, std::size_t done, std::size_t total) const {
  if (options.progress) options.progress(work, done, total);
}

}  // namespace fugue
