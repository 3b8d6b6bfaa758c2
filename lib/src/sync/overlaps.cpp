#include "sync/overlaps.hpp"

#include <algorithm>
#include <utility>

#include "io/paths.hpp"
#include "merge/merge.hpp"
#include "merge/render/file_text.hpp"

namespace fugue {
namespace {

constexpr std::size_t most_remembered = 100;

std::vector<OpenOverlap> open_in(const State& state) {
  return open_overlaps(state, layout_of(state));
}

}  // namespace

std::map<std::string, std::uint64_t> disputed_documents(Device& device, const std::string& path) {
  std::map<std::string, std::uint64_t> found;
  for (const auto& [id, tracked] : device.index().documents) {
    if (tracked.open_overlaps > 0 && tracked.file && !device.is_passed_over(tracked.file.path) &&
        (path.empty() || is_within(tracked.file.path, path))) {
      found.emplace(tracked.file.path, id);
    }
  }
  return found;
}

void list_standing_overlaps(Device& device) {
  std::vector<FileOverlap>& standing = device.report.standing_overlaps;
  standing = device.index().overlaps;
  device.report.close_merges = device.index().close_merges;
  for (const auto& [path, id] : disputed_documents(device, {})) {
    for (const OpenOverlap& overlap : open_in(device.state_of(id)))
      standing.push_back({path, overlap, device.document(id).disputed_since, true});
  }
}

void note_unsighted_overlaps(Device& device, const State& ours, const State& theirs) {
  const std::uint64_t id = ours.identity.document;
  const State& merged = device.state_of(id);
  std::vector<FileOverlap>& remembered = device.index().overlaps;
  for (Overlap& overlap : find_overlaps(ours, theirs, merged, layout_of(merged))) {
    remembered.push_back({device.document(id).path, std::move(overlap), device.run});
    device.report.overlaps.push_back(remembered.back());
  }
  if (remembered.size() > most_remembered)
    remembered.erase(remembered.begin(), remembered.end() - most_remembered);
}

void note_opened_overlaps(Device& device) {
  std::optional<std::set<std::uint64_t>> absorbed;  // Finding them takes a pass over the index.
  for (const std::uint64_t id : device.changed) {
    const Tracked& tracked = device.document(id);
    if (tracked.open_overlaps == 0 || tracked.removed || tracked.path.empty() ||
        device.is_passed_over(tracked.path)) {
      continue;
    }
    if (!absorbed) absorbed = device.absorbed();
    if (absorbed->contains(id)) continue;
    std::vector<OpenOverlap> old;
    if (const auto before = device.disputed_before.find(id); before != device.disputed_before.end())
      old = open_in(device.store.state(before->second));
    for (const OpenOverlap& overlap : open_in(device.state_of(id))) {
      const auto same = std::ranges::find(old, overlap.versions, &OpenOverlap::versions);
      if (same == old.end()) {
        device.report.overlaps.push_back({tracked.path, overlap, device.run, true});
      } else {
        old.erase(same);
      }
    }
  }
}

void note_close_merges(Device& device) {
  std::vector<FileCloseMerge>& remembered = device.index().close_merges;
  for (auto& [id, merges] : device.close_merges) {
    const Tracked& tracked = device.document(id);
    std::erase_if(merges, [&](const CloseMerge& merge) {
      return tracked.removed || device.is_passed_over(tracked.path) ||
             std::ranges::any_of(remembered, [&](const FileCloseMerge& it) {
               return it.path == tracked.path && it.merge.excerpt == merge.excerpt;
             });
    });
    for (const CloseMerge& merge : merges) remembered.push_back({tracked.path, merge, device.run});
  }
  std::erase_if(device.close_merges, [](const auto& entry) { return entry.second.empty(); });
  if (remembered.size() > most_remembered)
    remembered.erase(remembered.begin(), remembered.end() - most_remembered);
}

}  // namespace fugue
