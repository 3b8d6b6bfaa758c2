#include "sync/store/location.hpp"

#include <algorithm>
#include <vector>

#include "crdt/hash.hpp"
#include "io/safe_write.hpp"
#include "sync/model/conflict_names.hpp"
#include "sync/store/folder.hpp"

namespace fugue {
namespace {

constexpr std::string_view moving_mark = "moving";

std::uint64_t mount_of(FileSystem& files, std::string folder) {
  while (!is_top(folder) && files.status(folder).kind != FileKind::folder)
    folder = parent_of(folder);
  return files.status(folder).mount;
}

void copy_file(FileSystem& files, const std::string& from, const std::string& to) {
  constexpr std::size_t block = std::size_t{1} << 20;
  const std::string draft = temporary_for(to);
  draft_file(files, draft, {}, files.access_of(from), to);
  for (std::uint64_t at = 0; at < files.status(from).stamp.size; at += block)
    files.write_from(draft, at, files.read_part(from, at, block));
  files.sync_file(draft);
  files.move(draft, to, FileSystem::Move::replace);
}

// Less what the carrier has added, and the entries at the top that `skipped` names.
void copy_folder(FileSystem& files, const std::string& from, const std::string& to,
                 const std::vector<std::string_view>& skipped = {}) {
  make_folders(files, to);
  for (const auto& [name, status] : files.list(from)) {
    if (std::ranges::count(skipped, name) > 0 || name.starts_with('.') ||
        !original_of_copy(name).empty())
      continue;
    if (status.kind == FileKind::folder)
      copy_folder(files, join_path(from, name), join_path(to, name));
    if (status.kind == FileKind::file) copy_file(files, join_path(from, name), join_path(to, name));
  }
  files.sync_folder(to);
}

// The store is the same device's in its new place, unless the carrier had brought it from another.
void note_new_site(FileSystem& files, const std::string& from, const std::string& to) {
  with_store(files, to, true, [&](StoreFolder& store) {
    Ledger ledger(store.store(), files.now());
    if (ledger.books.site.is_copied_to(site_of(files, from))) return;
    ledger.books.site = site_of(files, to);
    store.commit(ledger);
  });
}

}  // namespace

Site site_of(FileSystem& files, const std::string& store) {
  return {files.host(), store, files.status(store).stamp.inode};
}

Place carried_place(FileSystem& files, const std::string& root) {
  const std::string name = hex(hash64(root));
  Place place{root, {}, join_path(files.resolve(files.state_folder()), "carried/" + name)};
  // Each computer needs a stage of its own, as the carrier may take it along.
  if (mount_of(files, place.outer_store) != mount_of(files, root))
    place.inner_stage = ".fugue-stage-" + hex(hash64(place.outer_store, hash64(files.host())));
  return place;
}

Place tree_place(FileSystem& files, const std::string& root) {
  Place carried;
  try {
    carried = carried_place(files, root);
    if (has_store(files, carried.store())) return carried;
  } catch (const Error&) {
    // A user who cannot look into the state folder has no store there.
  }
  return {root, {}};
}

Place before_move(FileSystem& files, Place carried) {
  const std::string inner = Place{carried.root, {}}.store();
  if (has_store(files, carried.store()) || !has_store(files, inner)) return carried;
  return {carried.root, {}, inner};
}

void move_store_out(FileSystem& files, const Place& carried) {
  const Place plain{carried.root, {}};
  const std::string from = plain.store();
  const std::string to = carried.store();
  const std::string mark = join_path(to, moving_mark);
  const bool begins = !has_store(files, to) && has_store(files, from);
  if (!begins && files.status(mark).kind == FileKind::missing) return;
  const bool is_there = files.status(from).kind == FileKind::folder;
  std::unique_ptr<Lock> lock = is_there ? lock_folder(files, from) : nullptr;
  if (begins && !has_store(files, to)) {
    remove_tree(files, to);
    make_folders(files, to);
    // The next pull makes the clones of remotes anew.
    replace_file(files, mark, {});
    copy_folder(files, from, to, {"index", "stage", "files", "remotes"});
    // With its index, the copy is the store.
    copy_file(files, join_path(from, "index"), join_path(to, "index"));
    files.sync_folder(to);
  }
  // Both stages lie on the tree's mount, and a program may still have one of these files open.
  if (files.status(plain.stage()).kind == FileKind::folder) {
    make_folders(files, carried.stage());
    for (const FolderEntry& entry : files.list(plain.stage()))
      files.move(join_path(plain.stage(), entry.name), join_path(carried.stage(), entry.name),
                 FileSystem::Move::replace);
    files.sync_folder(carried.stage());
  }
  note_new_site(files, from, to);
  if (is_there) {
    for (const auto& [name, status] : files.list(from)) {
      if (name != "files") remove_tree(files, join_path(from, name));
    }
    files.sync_folder(from);
    lock.reset();
    files.remove_folder(from);
    files.sync_folder(carried.root);
  }
  files.remove(mark);
  files.sync_folder(to);
}

}  // namespace fugue
