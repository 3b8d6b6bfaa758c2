#include "sync/store/store.hpp"

#include <algorithm>
#include <iterator>
#include <set>
#include <utility>

#include "crdt/hash.hpp"
#include "crdt/limits.hpp"
#include "format/codec.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "sync/store/journal.hpp"

namespace fugue {
namespace {

constexpr std::string_view index_name = "index";
constexpr std::string_view excerpt_name = "excerpt";
constexpr std::string_view states_name = "states";
// It exists from a run's first write to its end, so the next run knows whether to sweep.
constexpr std::string_view busy_name = "busy";

// Those of `all` that are not among `some`, each once. The two lists mostly agree, place by place.
std::vector<Digest> without(const std::vector<Digest>& all, const std::vector<Digest>& some) {
  std::set<Digest> rest;
  auto expected = some.begin();
  for (const Digest& digest : all) {
    const auto last = expected + std::min<std::ptrdiff_t>(some.end() - expected, 4);
    const auto found = std::find(expected, last, digest);
    if (found == last) {
      rest.insert(digest);
    } else {
      expected = found + 1;
    }
  }
  for (auto at = some.begin(); at != some.end() && !rest.empty(); ++at) rest.erase(*at);
  return {rest.begin(), rest.end()};
}

}  // namespace

LostState::LostState(const Digest& digest, const std::string& path)
    : std::runtime_error(path + ": it is missing or damaged; `fugue sync` rebuilds what it can"),
      state(digest) {}

std::string part_name(std::uint64_t document, const Blob& blob) {
  return hex(document) + "-" + hex(digest_of(blob)) + ".part";
}

bool is_part(std::string_view name) {
  return name.ends_with(".part");
}

Store::Store(FileSystem& files, std::string folder, bool read_only)
    : files_(files), folder_(std::move(folder)), read_only_(read_only) {
  if (!read_only_) make_folders(files_, folder_);
  if (files_.status(folder_).kind == FileKind::missing) return;
  lock_ = read_only_ ? files_.lock(folder_) : lock_folder(files_, folder_);
  was_interrupted_ = files_.status(join_path(folder_, busy_name)).kind != FileKind::missing;

  const std::string path = join_path(folder_, index_name);
  if (files_.status(path).kind != FileKind::missing) {
    saved_index_ = files_.read(path, max_file_bytes);
    index_ = decode_from(path, saved_index_);
  }
  if (auto excerpt = read_excerpt([&] { return hash64(saved_index_); }))
    apply_excerpt(index_, std::move(*excerpt));
  note_saved();
}

Store::Store(FileSystem& files, std::string folder, const Catalogue& catalogue)
    : files_(files),
      folder_(std::move(folder)),
      read_only_(false),
      lock_(lock_folder(files_, folder_)),
      catalogue_(&catalogue),
      index_(catalogue.empty_excerpt()) {}

std::unique_ptr<Store> Store::open_excerpt(FileSystem& files, std::string folder,
                                           const Catalogue& catalogue) {
  std::unique_ptr<Store> store(new Store(files, std::move(folder), catalogue));
  if (files.status(join_path(store->folder_, busy_name)).kind != FileKind::missing ||
      !catalogue.is_at_rest() ||
      !catalogue.is_stored_in(files, join_path(store->folder_, index_name))) {
    return nullptr;
  }
  Index& index = store->index_;
  if (auto excerpt = store->read_excerpt([&] { return index.excerpt_of; }))
    index = std::move(*excerpt);
  if (!index.steps.empty() || !index.displaced.empty()) return nullptr;
  store->saved_index_ = encode_index(index);
  store->note_saved();
  return store;
}

bool Store::include(std::uint64_t document) {
  if (index_.documents.contains(document)) return true;
  if (!catalogue_->copy_to(index_, document)) return false;
  saved_states_ = index_.states();
  return true;
}

std::unique_ptr<Catalogue> Store::take_catalogue() {
  return std::make_unique<Catalogue>(std::move(index_), saved_index_,
                                     files_.status(join_path(folder_, index_name)).stamp);
}

Index Store::decode_from(const std::string& path, std::string_view bytes) const {
  try {
    return naming(path, [&] { return decode_index(bytes); });
  } catch (const Error& error) {
    if (error.code() != Error::Code::damaged) throw;
    throw Error(error.code(), path + ": the file is damaged; move " + folder_ +
                                  " away and run `fugue sync PATH FOLDER`, which loses no line");
  }
}

// One that a crash left beside a later index must go, before an index like its own comes again.
std::optional<Index> Store::read_excerpt(const std::function<std::uint64_t()>& hash_of_whole) {
  const std::string path = join_path(folder_, excerpt_name);
  has_excerpt_ = files_.status(path).kind != FileKind::missing;
  if (!has_excerpt_) return {};
  Index excerpt = decode_from(path, files_.read(path, max_file_bytes));
  if (excerpt.excerpt_of == hash_of_whole()) return excerpt;
  if (!read_only_) drop_excerpt();
  return {};
}

void Store::drop_excerpt() {
  if (!std::exchange(has_excerpt_, false)) return;
  files_.remove(join_path(folder_, excerpt_name));
  files_.sync_folder(folder_);
}

void Store::note_saved() {
  saved_states_ = index_.states();
  saved_segments_ = index_.segments;
  saved_shelf_ = shelved_paths();
}

void Store::forget(const Digest& state) {
  index_.forget(state);
  std::erase(saved_states_, state);
  was_interrupted_ = true;
}

const State& Store::state(const Digest& digest) {
  if (const auto held = states_.find(digest); held != states_.end()) return held->second;
  const std::string path = path_of_state(digest);
  try {
    loading_ = digest;
    State loaded = decode(files_.read(path, max_file_bytes)).state;
    loading_ = {};
    return states_.emplace(digest, std::move(loaded)).first->second;
  } catch (const Error& error) {
    loading_ = {};
    if (error.code() == Error::Code::newer_format)
      throw Error(error.code(), path + ": " + error.what());
    if (error.code() == Error::Code::system && files_.status(path).kind != FileKind::missing) throw;
    throw LostState(digest, path);
  }
}

Digest Store::put(State state) {
  const Digest name = digest(state);
  if (!states_.contains(name)) states_.emplace(name, std::move(state));
  return name;
}

std::pair<std::uint64_t, std::size_t> Store::largest_state() const {
  std::pair<std::uint64_t, std::size_t> largest;
  for (const auto& [name, state] : states_) {
    if (state.values.size() > largest.second)
      largest = {state.identity.document, state.values.size()};
  }
  if (!loading_) return largest;
  for (const auto& [id, tracked] : index_.documents) {
    if (tracked.state == loading_ || tracked.file.base == loading_) return {id, max_value_bytes};
  }
  return largest;
}

bool Store::read_history(std::vector<Revision>& revisions) {
  bool is_whole = true;
  for (const Segment& segment : index_.segments)
    is_whole = read_revisions(files_, history_folder(), segment, revisions) && is_whole;
  revisions.insert(revisions.end(), noted_.begin(), noted_.end());
  return is_whole;
}

std::string Store::history_folder() const {
  return join_path(folder_, "history");
}

std::string Store::stage() const {
  return join_path(folder_, "stage");
}

std::string Store::shelf() const {
  return join_path(folder_, "shelf");
}

std::string Store::path_of(const Shelved& shelved) const {
  return join_path(shelf(), hex(shelved.document) + "-" + hex(digest_of(shelved.blob)));
}

std::set<std::string> Store::shelved_paths() const {
  std::set<std::string> paths;
  for (const Shelved& shelved : index_.shelf) paths.insert(path_of(shelved));
  return paths;
}

bool Store::holds_modes() {
  if (!read_only_) begin_writing();
  return !files_.status(join_path(folder_, read_only_ ? index_name : busy_name)).is_executable;
}

std::string Store::path_of_state(const Digest& digest) const {
  return join_path(join_path(folder_, states_name), hex(digest) + ".fst");
}

void Store::begin_writing() {
  if (std::exchange(is_writing_, true)) return;
  files_.create(join_path(folder_, busy_name), {}, {});
  files_.make_folder(join_path(folder_, states_name));
  files_.make_folder(stage());
  if (saved_index_.empty()) replace_file(files_, join_path(folder_, ".gitignore"), "*\n");
  files_.sync_folder(folder_);
}

// No index names them yet, so they need no temporary names: a sweep clears what a crash leaves.
void Store::save_states(const std::vector<Digest>& digests, const Progress& progress) {
  if (digests.empty()) return;
  std::vector<std::string> paths;
  for (const Digest& digest : digests) {
    if (progress) progress("saving", paths.size(), digests.size());
    paths.push_back(path_of_state(digest));
    draft_file(files_, paths.back(), encode(state(digest)), {}, paths.back());
  }
  files_.sync_files(paths);
  files_.sync_folder(join_path(folder_, states_name));
}

void Store::commit(const Progress& progress) {
  if (read_only_) return;
  if (!noted_.empty()) {
    begin_writing();
    append_revisions(files_, history_folder(), index_, noted_);
    noted_.clear();
  }
  std::string bytes = encode_index(index_);
  if (bytes == saved_index_ && (catalogue_ != nullptr || !has_excerpt_)) return;
  begin_writing();

  std::vector<Digest> named = index_.states();
  save_states(without(named, saved_states_), progress);
  replace_file(files_, join_path(folder_, catalogue_ != nullptr ? excerpt_name : index_name),
               bytes);
  files_.sync_folder(folder_);
  if (catalogue_ == nullptr) drop_excerpt();

  const std::vector<Digest> dropped = without(saved_states_, named);
  saved_index_ = std::move(bytes);
  saved_states_ = std::move(named);
  for (const Digest& digest : dropped) files_.remove(path_of_state(digest));
  for (const Segment& segment : std::exchange(saved_segments_, index_.segments)) {
    if (!index_.segments.empty() && segment.number >= index_.segments[0].number) break;
    files_.remove(segment_path(history_folder(), segment));
    files_.sync_folder(history_folder());
  }
  for (const std::string& path : std::exchange(saved_shelf_, shelved_paths())) {
    if (saved_shelf_.contains(path)) continue;
    files_.remove(path);
    files_.sync_folder(shelf());
  }
  has_removed_ = has_removed_ || !dropped.empty();
}

void Store::finish() {
  commit();
  if (read_only_ || (!is_writing_ && !was_interrupted_)) return;
  if (was_interrupted_) sweep();
  if (has_removed_) files_.sync_folder(join_path(folder_, states_name));
  files_.remove(join_path(folder_, busy_name));
}

void Store::sweep() {
  begin_writing();
  std::set<std::string> named = saved_shelf_;
  for (const Digest& digest : saved_states_) named.insert(path_of_state(digest));
  for (const Displaced& entry : index_.displaced) named.insert(join_path(stage(), entry.slot));
  for (const Segment& segment : index_.segments)
    named.insert(segment_path(history_folder(), segment));
  for (const std::string& folder :
       {join_path(folder_, states_name), history_folder(), stage(), shelf(), folder_}) {
    if (files_.status(folder).kind == FileKind::missing) continue;
    // What is staged tells the next sync which of the steps happened.
    if ((folder == stage() || folder == shelf()) && !index_.steps.empty()) continue;
    for (const FolderEntry& entry : files_.list(folder)) {
      const std::string path = join_path(folder, entry.name);
      if (is_part(entry.name)) continue;
      if (folder == folder_ ? is_temporary(entry.name) : !named.contains(path)) files_.remove(path);
    }
    files_.sync_folder(folder);
  }
}

}  // namespace fugue
