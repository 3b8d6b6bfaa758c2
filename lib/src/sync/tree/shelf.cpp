#include "sync/tree/shelf.hpp"

#include "io/safe_write.hpp"
#include "sync/carrier/copying.hpp"
#include "sync/tree/stamps.hpp"

namespace fugue {
namespace {

std::string shelf_of(const Place& place) {
  return join_path(place.store(), "shelf");
}

void drop_entry(Bookkeeping& books, std::uint64_t document, const Blob& blob) {
  std::erase_if(books.shelf,
                [&](const Shelved& it) { return it.document == document && it.blob == blob; });
}

}  // namespace

bool holds_blob(FileSystem& files, const std::string& path, const Checkout& attachment) {
  const FileStatus status = files.status(path);
  return status.kind == FileKind::file && status.stamp.size == attachment.blob.size &&
         (is_same_writing(status.stamp, attachment.stamp) ||
          hash_file(files, path) == attachment.blob);
}

std::string shelf_path(const Place& place, std::uint64_t document, const Blob& blob) {
  return join_path(shelf_of(place), hex(document) + "-" + hex(digest_of(blob)));
}

void shelve(WorkingTree& tree, Ledger& ledger, std::uint64_t document, const Checkout& old,
            const std::string& slot, Report& report) {
  FileSystem& files = tree.files;
  const std::string path = shelf_path(tree.place, document, old.blob);
  if (files.status(slot).kind == FileKind::file) {
    make_folders(files, parent_of(path));
    if (is_within(slot, tree.place.store())) {
      files.move(slot, path, FileSystem::Move::replace);
    } else {
      try {
        replace_with_stream(files, path, Access{0600},
                            [&](const Sink& sink) { stream_file(files, slot, sink); });
      } catch (const Error& error) {
        // A large drive below a small one must not stop the sync for good.
        report.tell(Notice::Kind::skipped, old.path, Reason::not_shelved, {error.what()});
      }
    }
  }
  if (files.status(path).kind != FileKind::file) return;
  drop_entry(ledger.books, document, old.blob);
  ledger.books.shelf.push_back({document, old.blob, ledger.books.clock.for_dates(ledger.run)});
}

void sync_shelf(WorkingTree& tree, const Bookkeeping& books) {
  if (!books.shelf.empty() && tree.files.status(shelf_of(tree.place)).kind == FileKind::folder)
    tree.files.sync_folder(shelf_of(tree.place));
}

void unshelve(WorkingTree& tree, Bookkeeping& books, std::uint64_t document, const Blob& blob) {
  const std::string path = shelf_path(tree.place, document, blob);
  if (tree.files.status(path).kind != FileKind::file) return;
  drop_entry(books, document, blob);
  tree.files.remove(path);
  tree.files.sync_folder(parent_of(path));
}

void sweep_shelf(WorkingTree& tree, const Bookkeeping& books) {
  const std::string shelf = shelf_of(tree.place);
  if (tree.files.status(shelf).kind != FileKind::folder) return;
  std::set<std::string> named;
  for (const Shelved& it : books.shelf) named.insert(shelf_path(tree.place, it.document, it.blob));
  for (const FolderEntry& entry : tree.files.list(shelf)) {
    if (!named.contains(join_path(shelf, entry.name)))
      tree.files.remove(join_path(shelf, entry.name));
  }
}

}  // namespace fugue
