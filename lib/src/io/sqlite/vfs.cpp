#include "io/sqlite/vfs.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>

#include "crdt/hash.hpp"
#include "crdt/varint.hpp"
#include "io/paths.hpp"
#include "io/shadow_file.hpp"

namespace fugue {
namespace {

constexpr std::size_t page_content_size = database_page_size - page_checksum_size;

std::string page_checksum(std::string_view page, std::uint64_t offset) {
  std::string sum;
  append_fixed(sum, hash64(page.substr(0, page_content_size), offset));
  return sum;
}

// The database or its journal. Writes that follow each other go to the disk as one.
class DatabaseFile {
 public:
  DatabaseFile(Vfs& owner, std::unique_ptr<OpenFile> file, bool has_pages)
      : vfs(owner), file_(std::move(file)), has_pages_(has_pages) {}

  int read(std::uint64_t offset, std::span<char> buffer) {
    const std::size_t count = flushed().read(offset, buffer);
    std::ranges::fill(buffer.subspan(count), 0);
    const std::string_view page(buffer.data(), buffer.size());
    // SQLite never writes a page that one transaction both adds and frees, but may read it.
    if (is_page(page) && !page.ends_with(page_checksum(page, offset)) &&
        page.find_first_not_of('\0') != std::string_view::npos)
      return SQLITE_IOERR_DATA;
    return count < buffer.size() ? SQLITE_IOERR_SHORT_READ : SQLITE_OK;
  }

  void write(std::uint64_t offset, std::string_view bytes) {
    constexpr std::size_t most_unwritten = std::size_t{256} << 10;
    if (offset != start_ + unwritten_.size() || unwritten_.size() >= most_unwritten) flushed();
    if (unwritten_.empty()) start_ = offset;
    unwritten_ += is_page(bytes) ? bytes.substr(0, page_content_size) : bytes;
    if (is_page(bytes)) unwritten_ += page_checksum(bytes, offset);
  }

  OpenFile& flushed() {
    if (!unwritten_.empty()) file_->write(start_, unwritten_);
    unwritten_.clear();
    return *file_;
  }

  Vfs& vfs;

 private:
  bool is_page(std::string_view bytes) const {
    return has_pages_ && bytes.size() == database_page_size;
  }

  std::unique_ptr<OpenFile> file_;
  bool has_pages_;
  std::uint64_t start_ = 0;
  std::string unwritten_;
};

// SQLite allocates this, and runs no constructor.
struct FileHandle {
  sqlite3_file base;
  DatabaseFile* file;
};

template <class Job>
int guarded(Vfs& vfs, Job job) noexcept {
  try {
    return job();
  } catch (...) {
    if (!vfs.failure) vfs.failure = std::current_exception();
    return SQLITE_IOERR;
  }
}

DatabaseFile& file_of(sqlite3_file* handle) {
  return *reinterpret_cast<FileHandle*>(handle)->file;
}

template <class Job>
int on_file(sqlite3_file* handle, Job job) {
  return guarded(file_of(handle).vfs, [&] {
    job(file_of(handle));
    return SQLITE_OK;
  });
}

std::uint64_t as_offset(sqlite3_int64 number) {
  return static_cast<std::uint64_t>(number);
}

sqlite3_io_methods file_methods() {
  sqlite3_io_methods methods{};
  methods.iVersion = 1;
  // SQLite has synced all that matters by then.
  methods.xClose = [](sqlite3_file* handle) {
    delete &file_of(handle);
    return SQLITE_OK;
  };
  methods.xRead = [](sqlite3_file* handle, void* buffer, int size, sqlite3_int64 offset) {
    return guarded(file_of(handle).vfs, [&] {
      return file_of(handle).read(as_offset(offset),
                                  {static_cast<char*>(buffer), static_cast<std::size_t>(size)});
    });
  };
  methods.xWrite = [](sqlite3_file* handle, const void* bytes, int size, sqlite3_int64 offset) {
    return on_file(handle, [&](DatabaseFile& file) {
      file.write(as_offset(offset),
                 {static_cast<const char*>(bytes), static_cast<std::size_t>(size)});
    });
  };
  methods.xTruncate = [](sqlite3_file* handle, sqlite3_int64 size) {
    return on_file(handle, [&](DatabaseFile& file) { file.flushed().truncate(as_offset(size)); });
  };
  methods.xSync = [](sqlite3_file* handle, int /*flags*/) {
    return on_file(handle, [](DatabaseFile& file) { file.flushed().sync(); });
  };
  methods.xFileSize = [](sqlite3_file* handle, sqlite3_int64* size) {
    return on_file(handle, [&](DatabaseFile& file) {
      *size = static_cast<sqlite3_int64>(file.flushed().size());
    });
  };
  methods.xLock = methods.xUnlock = [](sqlite3_file*, int) { return SQLITE_OK; };
  methods.xCheckReservedLock = [](sqlite3_file*, int* is_locked) {
    *is_locked = 0;
    return SQLITE_OK;
  };
  methods.xFileControl = [](sqlite3_file*, int, void*) { return SQLITE_NOTFOUND; };
  methods.xSectorSize = [](sqlite3_file*) { return database_page_size; };
  methods.xDeviceCharacteristics = [](sqlite3_file*) { return 0; };
  return methods;
}

Vfs& vfs_of(sqlite3_vfs* methods) {
  return *static_cast<Vfs*>(methods->pAppData);
}

// SQLite's temporary files have no path.
std::unique_ptr<OpenFile> open_for(Vfs& vfs, const char* path) {
  if (path == nullptr || vfs.files == nullptr) return shadow_of(nullptr);
  const bool exists = vfs.files->status(path).kind != FileKind::missing;
  if (!vfs.is_writing) return shadow_of(exists ? vfs.files->open_file(path, false) : nullptr);
  if (!exists) vfs.files->create(path, {}, {});
  std::unique_ptr<OpenFile> file = vfs.files->open_file(path, true);
  // The name of an empty file may be from a run that crashed before it had made that last.
  if (file->size() == 0) vfs.files->sync_folder(parent_of(path));
  return file;
}

int open_handle(sqlite3_vfs* methods, const char* path, sqlite3_file* handle, int flags,
                int* given_flags) {
  static const sqlite3_io_methods of_files = file_methods();
  Vfs& vfs = vfs_of(methods);
  handle->pMethods = nullptr;
  if (given_flags != nullptr) *given_flags = flags;
  return guarded(vfs, [&] {
    reinterpret_cast<FileHandle*>(handle)->file =
        new DatabaseFile(vfs, open_for(vfs, path), (flags & SQLITE_OPEN_MAIN_DB) != 0);
    handle->pMethods = &of_files;
    return SQLITE_OK;
  });
}

}  // namespace

Vfs::Vfs(FileSystem* file_system, bool writes)
    : files(file_system),
      is_writing(writes),
      name_("fugue-" + hex(reinterpret_cast<std::uintptr_t>(this))) {
  constexpr int longest_path = database_page_size - 16;  // SQLite reads paths into a page.
  // Randomness, sleep and the time are the system's.
  methods_ = *sqlite3_vfs_find(nullptr);
  methods_.iVersion = 1;
  methods_.szOsFile = sizeof(FileHandle);
  methods_.mxPathname = longest_path;
  methods_.zName = name();
  methods_.pAppData = this;
  methods_.xOpen = open_handle;
  methods_.xDelete = [](sqlite3_vfs* methods, const char* path, int /*syncs*/) {
    Vfs& vfs = vfs_of(methods);
    return guarded(vfs, [&] {
      if (!vfs.is_writing) return SQLITE_OK;
      vfs.files->remove(path);
      vfs.files->sync_folder(parent_of(path));
      return SQLITE_OK;
    });
  };
  // An empty journal counts as none.
  methods_.xAccess = [](sqlite3_vfs* methods, const char* path, int /*flags*/, int* exists) {
    Vfs& vfs = vfs_of(methods);
    return guarded(vfs, [&] {
      *exists = vfs.files != nullptr && vfs.files->status(path).stamp.size > 0 ? 1 : 0;
      return SQLITE_OK;
    });
  };
  methods_.xFullPathname = [](sqlite3_vfs*, const char* path, int size, char* whole) {
    if (std::strlen(path) >= static_cast<std::size_t>(size)) return SQLITE_CANTOPEN;
    std::memcpy(whole, path, std::strlen(path) + 1);
    return SQLITE_OK;
  };
  sqlite3_vfs_register(&methods_, 0);
}

Vfs::~Vfs() {
  sqlite3_vfs_unregister(&methods_);
}

}  // namespace fugue
