#include "sync/store/folder.hpp"

#include <algorithm>

#include "crdt/limits.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "io/system.hpp"
#include "sync/store/filler.hpp"
#include "sync/store/released.hpp"

namespace fugue {
namespace {

constexpr std::string_view index_name = "index";
constexpr std::string_view database_name = "store.db";
constexpr std::string_view damaged_name = "damaged.db";

}  // namespace

bool has_store(FileSystem& files, const std::string& folder) {
  return files.status(join_path(folder, index_name)).kind == FileKind::file;
}

StoreFolder::StoreFolder(FileSystem& files, std::string folder, bool writes, bool rebuilds)
    : files_(files), folder_(std::move(folder)), writes_(writes) {
  if (writes_) make_folders(files_, folder_);
  if (files_.status(folder_).kind == FileKind::missing) return;
  lock_ = lock_folder(files_, folder_);
  std::optional<Index> index;
  if (has_store(files_, folder_)) {
    index_ = files_.read(path_of(index_name), max_file_bytes);
    try {
      index = naming(path_of(index_name), [&] { return decode_index(index_); });
    } catch (const Error& error) {
      if (error.code() != Error::Code::damaged) throw;
      // Beside a database, it is only a copy, which the next commit writes again.
      if (files_.status(path_of(database_name)).kind == FileKind::missing) {
        throw Error(error.code(),
                    path_of(index_name) + ": the file is damaged; move " + folder_ +
                        " away and run `fugue sync PATH FOLDER`, which loses no line");
      }
    }
  }
  if (index && !index->has_database) {
    start_database();
    copy_released_store(files_, folder_, std::move(*index), index_, store_);
    commit(store_.read_books());
    return;
  }
  if (!rebuilds) store_ = Store(files_, path_of(database_name), writes_);
  if (rebuilds || (index && !store_.exists()))
    rebuild(index ? std::move(index->books) : Bookkeeping());
}

std::string StoreFolder::path_of(std::string_view name) const {
  return join_path(folder_, name);
}

void StoreFolder::start_database() {
  store_ = Store();
  if (!writes_) return;
  files_.remove(path_of(database_name));
  files_.remove(journal_of(path_of(database_name)));
  files_.sync_folder(folder_);
  store_ = Store(files_, path_of(database_name), true);
}

void StoreFolder::rebuild(Bookkeeping settings) {
  // A run that crashed while it rebuilt has moved the damaged database already.
  std::string damaged = path_of(damaged_name);
  if (files_.status(damaged).kind == FileKind::missing) {
    const std::string present = path_of(database_name);
    if (!writes_ || files_.status(present).kind == FileKind::missing) {
      damaged = present;
    } else {
      files_.move(present, damaged, FileSystem::Move::replace);
    }
  }
  start_database();
  salvage(files_, damaged, std::move(settings), store_);
  Bookkeeping books = store_.read_books();
  std::erase_if(books.concerns, [](const Notice& it) { return it.kind == Notice::Kind::rebuilt; });
  books.concerns.push_back({Notice::Kind::rebuilt, folder_, Reason::store_rebuilt});
  store_.write_books(books);
  commit(books);
  sweep();
  was_rebuilt_ = true;
}

void StoreFolder::commit(Ledger& ledger) {
  if (!writes_) return;
  ledger.save();
  commit(ledger.books);
}

void StoreFolder::commit(const Bookkeeping& books) {
  if (!writes_) return;
  if (index_.empty()) replace_file(files_, path_of(".gitignore"), "*\n");
  // On Windows, a folder has its owner's profile's access.
  if (this_system() != System::windows &&
      std::ranges::any_of(books.carriers, &KnownCarrier::has_password))
    files_.set_access(folder_, {0700});
  store_.commit();
  std::string index = encode_index(books);
  if (index == index_) return;
  replace_file(files_, path_of(index_name), index);
  files_.sync_folder(folder_);
  index_ = std::move(index);
}

void StoreFolder::sweep() {
  if (!writes_) return;
  remove_released_store(files_, folder_);
  for (const FolderEntry& entry : files_.list(folder_)) {
    if (entry.name == damaged_name || is_temporary(entry.name)) files_.remove(path_of(entry.name));
  }
}

void with_store(FileSystem& files, const std::string& folder, bool writes,
                const std::function<void(StoreFolder&)>& job) {
  for (const bool rebuilds : {false, true}) {
    try {
      StoreFolder store(files, folder, writes, rebuilds);
      return job(store);
    } catch (const DamagedDatabase& damage) {
      if (rebuilds) throw Error(Error::Code::damaged, damage.what());
    } catch (const DatabaseFailure& failure) {
      throw Error(Error::Code::system, failure.what());
    }
  }
}

std::vector<KnownCarrier> read_carriers(FileSystem& files, const std::string& folder) {
  if (!has_store(files, folder)) return {};
  try {
    return decode_index(files.read(join_path(folder, index_name), max_file_bytes)).books.carriers;
  } catch (const Error&) {
    return read_books(files, folder).carriers;
  }
}

Bookkeeping read_books(FileSystem& files, const std::string& folder) {
  Bookkeeping books;
  with_store(files, folder, false,
             [&](StoreFolder& opened) { books = opened.store().read_books(); });
  return books;
}

}  // namespace fugue
