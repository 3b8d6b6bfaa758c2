#include "sync/carrier/directory.hpp"

#include <algorithm>
#include <utility>

#include "crdt/hash.hpp"
#include "io/calendar.hpp"
#include "io/names.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "sync/model/litter.hpp"

namespace fugue {
namespace {

// FAT32 holds about 16,000 of these names in one folder. A small carrier stays flat.
constexpr std::size_t most_at_top = 256;
// Dropbox does not carry a name that starts so.
constexpr std::string_view draft_start = ".~fugue-";

// Where servers and desktops keep what was removed.
bool is_bin(std::string_view name) {
  return name.find_first_of(".#@$") == 0 || is_system_litter(name);
}

}  // namespace

DirectoryCarrier::DirectoryCarrier(FileSystem& files, std::string top, std::uint64_t writer,
                                   bool is_crowded)
    : files_(files),
      top_(std::move(top)),
      draft_prefix_(std::string(draft_start) + hex(writer) + "-"),
      at_top_(is_crowded ? most_at_top : 0) {}

std::string DirectoryCarrier::draft_for(const std::string& path) const {
  return join_path(parent_of(path), draft_prefix_ + hex(hash64(name_of_path(path))) + ".tmp");
}

void DirectoryCarrier::abandon() {
  for (const std::string& path : drafts_) try_remove(files_, draft_for(path));
  drafts_.clear();
  lock_.reset();
}

Listing DirectoryCarrier::list() {
  Tree tree = scan_tree(files_, top_, [](const std::string& path, bool is_folder) {
    return !is_folder || !is_bin(name_of_path(path));
  });
  Listing listing{{}, {}, {}, {}, std::move(tree.folders), std::move(tree.failures)};
  listing.states.reserve(tree.entries.size());
  at_top_ = 0;
  for (FolderEntry& entry : tree.entries) {
    const std::string_view name = name_of_path(entry.name);
    const Role role = name.starts_with('.') ? Role::other : role_of(name);
    if (role == Role::state) {
      if (name.size() == entry.name.size()) ++at_top_;
      listing.states.push_back(std::move(entry));
    } else if (!is_usual_place(entry.name)) {
      continue;
    } else if (role == Role::card) {
      listing.cards.push_back(std::move(entry));
    } else if (role == Role::piece) {
      listing.pieces.push_back(std::move(entry));
    } else if (name.starts_with(draft_start) || is_temporary(name)) {
      // Another device may still be writing its own. A day also covers a wrong time zone.
      if (name.starts_with(draft_prefix_) || files_.now() - entry.status.stamp.modified > one_day)
        listing.temporaries.push_back(std::move(entry.name));
    } else if (const auto wanted = behind_placeholder(name);
               role_of(wanted) == Role::state || role_of(wanted) == Role::piece) {
      listing.not_downloaded.insert(
          entry.name.substr(0, entry.name.size() - name.size()).append(wanted));
    }
  }
  listing.is_crowded = at_top_ >= most_at_top;
  return listing;
}

FileStatus DirectoryCarrier::status(const std::string& path) {
  return files_.status(join_path(top_, path));
}

std::string DirectoryCarrier::get(const std::string& path, std::size_t limit) {
  return files_.read(join_path(top_, path), limit);
}

std::string DirectoryCarrier::path_for(const std::string& stored_name) const {
  if (role_of(stored_name) == Role::card) return stored_name;
  const bool is_piece = role_of(stored_name) == Role::piece;
  if (!is_piece && at_top_ < most_at_top) return stored_name;
  return join_path(is_piece ? pieces_folder : "", stored_name.substr(0, 2) + "/" + stored_name);
}

Stamp DirectoryCarrier::put(const std::string& path, std::string_view bytes) {
  if (!lock_) lock_ = lock_folder(files_, top_);
  for (std::size_t at = 0; (at = path.find('/', at)) != std::string::npos; ++at) {
    const std::string folder = join_path(top_, path.substr(0, at));
    if (!made_folders_.insert(folder).second) continue;
    files_.make_folder(folder);
    if (files_.status(folder).kind == FileKind::folder) continue;
    made_folders_.erase(folder);
    throw Error(Error::Code::system, folder + ": a link or a file is in the way; move it out");
  }
  if (path.find('/') == std::string::npos) ++at_top_;
  const std::string whole = join_path(top_, path);
  draft_file(files_, draft_for(whole), bytes, {}, whole);
  drafts_.insert(whole);
  return files_.status(draft_for(whole)).stamp;
}

void DirectoryCarrier::commit(const std::vector<std::string>& obsolete) {
  if (!lock_ && obsolete.empty()) return;
  const std::unique_ptr<Lock> lock = lock_ ? std::move(lock_) : lock_folder(files_, top_);
  std::vector<std::string> temporaries;
  std::set<std::string> folders{top_};
  for (const std::string& path : drafts_) {
    temporaries.push_back(draft_for(path));
    for (std::string above = parent_of(path); folders.insert(above).second;)
      above = parent_of(above);
  }
  files_.sync_files(temporaries);
  for (; !drafts_.empty(); drafts_.erase(drafts_.begin()))
    files_.move(draft_for(*drafts_.begin()), *drafts_.begin(), FileSystem::Move::replace);
  // A join must last before the files that it contains go.
  files_.sync_folders({folders.begin(), folders.end()});
  for (const std::string& path : obsolete) try_remove(files_, join_path(top_, path));
}

}  // namespace fugue
