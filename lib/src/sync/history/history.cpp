#include "sync/history/history.hpp"

#include <algorithm>
#include <set>

#include "crdt/limits.hpp"
#include "io/paths.hpp"
#include "merge/record/record.hpp"
#include "sync/history/keeping.hpp"
#include "sync/history/patch.hpp"
#include "sync/local/file_bytes.hpp"

namespace fugue {

bool lies_in(const Version& version, const std::string& path) {
  return version && (path.empty() || is_within(version.path, path));
}

History::History(FileSystem& files, const Place& place, Store& store)
    : files_(files), place_(place), store_(store) {
  inherit_kept_versions(store_, files_.now());
  is_damaged_ = !store_.read_history(revisions_);
  const Time horizon = history_horizon(store_.index(), files_.now());
  start_ = std::max(horizon, store_.index().history_start);
  revisions_.erase(revisions_.begin(), std::ranges::find_if(revisions_, [&](const Revision& it) {
                     return it.run >= horizon;
                   }));
  for (std::size_t at = 0; at < revisions_.size(); ++at) {
    const Revision& revision = revisions_[at];
    if (revision.before && !revision.before.blob &&
        revision.before.content != revision.after.content)
      last_to_lose_[revision.before.content] = at;
  }
  for (const auto& [id, tracked] : store_.index().documents) {
    if (tracked.file && !tracked.file.blob) present_.emplace(tracked.file.content, &tracked.file);
  }
}

std::vector<const Revision*> History::revisions_of(const std::string& path) const {
  std::set<std::uint64_t> documents;
  for (const Revision& revision : revisions_) {
    if (lies_in(revision.before, path) || lies_in(revision.after, path))
      documents.insert(revision.document);
  }
  std::vector<const Revision*> found;
  for (const Revision& revision : revisions_) {
    if (documents.contains(revision.document)) found.push_back(&revision);
  }
  return found;
}

std::map<std::string, PastFile> History::files_at(Time time) const {
  // Within one sync, a path may have its next file before it has lost its last.
  std::map<std::string, std::vector<PastFile>> holders;
  for (const auto& [id, tracked] : store_.index().documents) {
    if (tracked.file) holders[tracked.file.path].push_back({id, version_of(tracked.file)});
  }
  for (auto revision = revisions_.rbegin(); revision != revisions_.rend() && revision->run > time;
       ++revision) {
    std::vector<PastFile>& files = holders[revision->after.path];
    const auto own = std::ranges::find(files, revision->document, &PastFile::document);
    if (!files.empty()) files.erase(own == files.end() ? files.begin() : own);
    if (revision->before)
      holders[revision->before.path].push_back({revision->document, revision->before});
  }
  std::map<std::string, PastFile> files;
  for (const auto& [path, those] : holders) {
    if (!those.empty()) files.emplace_hint(files.end(), path, those.back());
  }
  return files;
}

// Whether the content is at hand without a patch, and so in `recent_`.
bool History::recall(const Digest& content) {
  if (recent_.contains(content)) return true;
  const auto accept = [&](std::string bytes) {
    if (hash128(bytes) != content) return false;
    recent_bytes_ += bytes.size();
    recent_[content] = std::move(bytes);
    return true;
  };
  for (auto [file, end] = present_.equal_range(content); file != end; ++file) {
    if (accept(bytes_in(store_, *file->second))) return true;
    // Format 2 kept no copy of the bytes that its rules drew.
    const std::string path = join_path(place_.root, file->second->path);
    if (files_.status(path).kind == FileKind::file && accept(files_.read(path, max_value_bytes)))
      return true;
  }
  return false;
}

std::string History::bytes_of(const Version& version) {
  const auto refuse = [&] {
    throw Error(Error::Code::damaged, version.path +
                                          ": the history of this version is damaged; "
                                          "another device may still have it");
  };
  if (version.blob) return {};
  std::vector<std::size_t> chain;
  Digest anchor = version.content;
  while (anchor && !recall(anchor)) {
    const auto next = last_to_lose_.find(anchor);
    if (next == last_to_lose_.end() || (!chain.empty() && next->second <= chain.back())) refuse();
    chain.push_back(next->second);
    const Version& after = revisions_[next->second].after;
    anchor = after.blob ? Digest{} : after.content;
  }
  std::string bytes = anchor ? recent_.at(anchor) : "";
  for (; !chain.empty(); chain.pop_back())
    bytes = apply_patch(bytes, revisions_[chain.back()].patch);
  if (version && hash128(bytes) != version.content) refuse();

  // A log walks backwards, one patch at a time.
  constexpr std::size_t most_recent_bytes = std::size_t{32} << 20;
  if (recent_bytes_ > most_recent_bytes) {
    recent_.clear();
    recent_bytes_ = 0;
  }
  if (version && recent_.emplace(version.content, bytes).second) recent_bytes_ += bytes.size();
  return bytes;
}

}  // namespace fugue
