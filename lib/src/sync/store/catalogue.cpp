#include "sync/store/catalogue.hpp"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "crdt/hash.hpp"
#include "format/damage.hpp"

namespace fugue {
namespace {

// It holds the checksum.
constexpr std::size_t ending_size = 8;

// What an edit to a plain note can change, beside its document and its files in the carriers.
void copy_shared_parts(Index& to, const Index& from) {
  to.steps = from.steps;
  to.displaced = from.displaced;
  to.concerns = from.concerns;
  to.overlaps = from.overlaps;
  to.close_merges = from.close_merges;
  to.segments = from.segments;
  to.segment_count = from.segment_count;
  to.kept_count = from.kept_count;
}

}  // namespace

bool is_plain_note(const Tracked& tracked) {
  return tracked.file && tracked.file.path == tracked.path && !tracked.removed && !tracked.blob &&
         !tracked.file.is_withheld && tracked.absorbed.empty();
}

void apply_excerpt(Index& whole, Index excerpt) {
  require_sound(excerpt.carriers.size() == whole.carriers.size(), "it does not fit the index");
  for (std::size_t at = 0; at < whole.carriers.size(); ++at) {
    std::vector<Carried>& files = whole.carriers[at].files;
    std::erase_if(files,
                  [&](const Carried& it) { return excerpt.documents.contains(it.document); });
    std::ranges::move(excerpt.carriers[at].files, std::back_inserter(files));
  }
  for (auto& [id, tracked] : excerpt.documents) whole.documents[id] = std::move(tracked);
  copy_shared_parts(whole, excerpt);
}

Catalogue::Catalogue(Index whole, std::string_view stored, const Stamp& stamp)
    : whole_(std::move(whole)),
      hash_(hash64(stored)),
      stamp_(stamp),
      ending_(stored.substr(stored.size() - ending_size)) {
  std::set<std::uint64_t> absorbed;
  for (const auto& [id, tracked] : whole_.documents)
    absorbed.insert(tracked.absorbed.begin(), tracked.absorbed.end());
  notes_.reserve(whole_.documents.size());
  for (const auto& [id, tracked] : whole_.documents) {
    const bool is_live = !tracked.removed && !absorbed.contains(id);
    if (tracked.file && (!is_live || tracked.file.path != tracked.path))
      notes_[tracked.file.path].reset();
    if (!is_live) continue;
    const auto [note, is_alone] = notes_.emplace(tracked.path, id);
    if (!is_alone || !is_plain_note(tracked)) note->second.reset();
  }
  for (Carrier& carrier : whole_.carriers) {
    std::ranges::sort(carrier.files, {}, &Carried::document);
    at_top_.push_back(static_cast<std::size_t>(std::ranges::count_if(
        carrier.files, [](const Carried& it) { return it.name.find('/') == std::string::npos; })));
  }
}

// A stamp alone could miss a rewrite within the clock's tick.
bool Catalogue::is_stored_in(FileSystem& files, const std::string& path) const {
  return files.status(path).stamp == stamp_ &&
         files.read_part(path, stamp_.size - ending_size, ending_size) == ending_;
}

bool Catalogue::is_at_rest() const {
  return whole_.steps.empty() && whole_.displaced.empty() && whole_.unsent.empty() &&
         whole_.kept.empty();
}

std::optional<std::uint64_t> Catalogue::note_at(const std::string& path) const {
  const auto found = notes_.find(path);
  return found == notes_.end() ? std::nullopt : found->second;
}

Index Catalogue::empty_excerpt() const {
  Index excerpt;
  excerpt.excerpt_of = hash_;
  excerpt.attachments = whole_.attachments;
  excerpt.mounts = whole_.mounts;
  excerpt.clock = whole_.clock;
  copy_shared_parts(excerpt, whole_);
  for (const Carrier& carrier : whole_.carriers) {
    Carrier& copy = excerpt.carriers.emplace_back();
    copy.path = carrier.path;
    copy.is_mount_point = carrier.is_mount_point;
    copy.is_encrypted = carrier.is_encrypted;
    copy.told_attributes = carrier.told_attributes;
  }
  return excerpt;
}

bool Catalogue::copy_to(Index& excerpt, std::uint64_t document) const {
  const auto found = whole_.documents.find(document);
  if (found == whole_.documents.end() || note_at(found->second.path) != document) return false;
  excerpt.documents.insert(*found);
  for (std::size_t at = 0; at < whole_.carriers.size(); ++at) {
    const std::vector<Carried>& files = whole_.carriers[at].files;
    std::copy(std::ranges::lower_bound(files, document, {}, &Carried::document),
              std::ranges::upper_bound(files, document, {}, &Carried::document),
              std::back_inserter(excerpt.carriers.at(at).files));
  }
  return true;
}

}  // namespace fugue
