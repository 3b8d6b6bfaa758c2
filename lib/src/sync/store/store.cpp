#include "sync/store/store.hpp"

#include <algorithm>

#include "crdt/varint.hpp"
#include "sync/store/keys.hpp"

namespace fugue {
namespace {

// Objects lie in the order of their coming, so that those of one sync fill and free whole pages.
constexpr std::array schema{
    "CREATE TABLE parts(number INTEGER PRIMARY KEY, record BLOB)",
    "CREATE TABLE documents(id INTEGER PRIMARY KEY, record BLOB)",
    "CREATE TABLE keys(key BLOB, document INTEGER, PRIMARY KEY(key, document)) WITHOUT ROWID",
    "CREATE TABLE vacated(path BLOB PRIMARY KEY, record BLOB) WITHOUT ROWID",
    "CREATE TABLE objects(digest BLOB UNIQUE, bytes BLOB)",
    "CREATE TABLE revisions(id INTEGER PRIMARY KEY, dated INTEGER, lost INTEGER, record BLOB, "
    "patch BLOB)",
    "CREATE INDEX losses ON revisions(lost) WHERE lost != 0",
    "PRAGMA user_version = 1"};

std::string digest_bytes(const Digest& digest) {
  std::string bytes;
  append_fixed(bytes, digest.low);
  append_fixed(bytes, digest.high);
  return bytes;
}

template <class Job>
auto trusting(const std::string& path, Job job) {
  try {
    return job();
  } catch (const Error&) {
    throw DamagedDatabase(path + ": it is damaged");
  }
}

template <class T>
T decoded(const std::string& path, std::string_view bytes) {
  T value;
  trusting(path, [&] { decode_record(bytes, value); });
  return value;
}

}  // namespace

Store::Store(FileSystem& files, std::string path, bool writes)
    : files_(&files), path_(std::move(path)), writes_(writes) {
  if (files.status(path_).kind == FileKind::missing) return;
  database_ = std::make_unique<Database>(files_, path_, writes_);
  bool has_tables = false;
  query("PRAGMA user_version", {}, [&](const Row& row) { return has_tables = row.number(0) > 0; });
  if (!has_tables) database_.reset();
}

void Store::query(const char* sql, Database::Values values,
                  const std::function<bool(const Row&)>& visit) {
  if (database_) database_->query(sql, values, visit);
}

void Store::change(const char* sql, Database::Values values) {
  if (!database_) {
    database_ = std::make_unique<Database>(files_, path_, writes_);
    for (const char* statement : schema) database_->run(statement);
  }
  database_->run(sql, values);
}

void Store::commit() {
  if (database_) database_->commit();
}

Bookkeeping Store::read_books() {
  Bookkeeping books;
  query("SELECT number, record FROM parts", {}, [&](const Row& row) {
    const auto part = static_cast<std::size_t>(row.number(0));
    if (part >= part_count)
      throw Error(Error::Code::newer_format, path_ + ": a later release wrote it; upgrade fugue");
    saved_parts_.at(part) = hash128(row.bytes(1));
    trusting(path_, [&] { decode_part(part, row.bytes(1), books); });
    return true;
  });
  return books;
}

void Store::write_books(const Bookkeeping& books) {
  for (std::size_t part = 0; part < part_count; ++part) {
    const std::string bytes = encode_part(part, books);
    const Digest digest = hash128(bytes);
    if (std::exchange(saved_parts_.at(part), digest) != digest)
      change("REPLACE INTO parts VALUES (?, ?)", {std::uint64_t{part}, bytes});
  }
}

std::optional<Tracked> Store::document(std::uint64_t id) {
  std::optional<Tracked> tracked;
  query("SELECT record FROM documents WHERE id = ?", {id}, [&](const Row& row) {
    tracked = decoded<Tracked>(path_, row.bytes(0));
    return false;
  });
  return tracked;
}

std::optional<Tracked> Store::write_document(std::uint64_t id, const Tracked& tracked) {
  const std::string bytes = encode_record(tracked);
  std::string old_bytes;
  query("SELECT record FROM documents WHERE id = ?", {id}, [&](const Row& row) {
    old_bytes = row.bytes(0);
    return false;
  });
  if (old_bytes == bytes) return tracked;
  std::optional<Tracked> old;
  if (!old_bytes.empty()) old = decoded<Tracked>(path_, old_bytes);
  change("REPLACE INTO documents VALUES (?, ?)", {id, bytes});
  const std::vector<std::string> keys = keys_of(tracked);
  const std::vector<std::string> old_keys = old ? keys_of(*old) : std::vector<std::string>();
  for (const std::string& key : old_keys) {
    if (!std::ranges::binary_search(keys, key))
      change("DELETE FROM keys WHERE key = ? AND document = ?", {key, id});
  }
  for (const std::string& key : keys) {
    if (!std::ranges::binary_search(old_keys, key))
      change("REPLACE INTO keys VALUES (?, ?)", {key, id});
  }
  return old;
}

void Store::scan_keys(const std::string& prefix, const KeyVisitor& visit) {
  query("SELECT key, document FROM keys WHERE key >= ? ORDER BY key", {prefix},
        [&](const Row& row) {
          const std::string_view key = row.bytes(0);
          return key.starts_with(prefix) && visit(key, row.number(1));
        });
}

void Store::scan_documents(bool backwards, const std::function<void(std::uint64_t)>& visit) {
  query(backwards ? "SELECT id FROM documents ORDER BY id DESC"
                  : "SELECT id FROM documents ORDER BY id",
        {}, [&](const Row& row) {
          visit(row.number(0));
          return true;
        });
}

std::vector<Predecessor> Store::predecessors(const std::string& path) {
  std::vector<Predecessor> found;
  query("SELECT record FROM vacated WHERE path = ?", {path}, [&](const Row& row) {
    found = decoded<std::vector<Predecessor>>(path_, row.bytes(0));
    return false;
  });
  return found;
}

void Store::write_predecessors(const std::string& path,
                               const std::vector<Predecessor>& predecessors) {
  change("REPLACE INTO vacated VALUES (?, ?)", {path, encode_record(predecessors)});
}

void Store::scan_vacated_paths(const std::function<void(std::string_view)>& visit) {
  query("SELECT path FROM vacated", {}, [&](const Row& row) {
    visit(row.bytes(0));
    return true;
  });
}

bool Store::has_object(const Digest& digest) {
  bool is_there = false;
  query("SELECT 1 FROM objects WHERE digest = ?", {digest_bytes(digest)},
        [&](const Row&) { return is_there = true; });
  return is_there;
}

std::string Store::object(const Digest& digest) {
  std::optional<std::string> bytes;
  query("SELECT bytes FROM objects WHERE digest = ?", {digest_bytes(digest)}, [&](const Row& row) {
    bytes = row.bytes(0);
    return false;
  });
  if (!bytes) throw DamagedDatabase(path_ + ": it is damaged");
  return std::move(*bytes);
}

void Store::add_object(const Digest& digest, std::string_view bytes) {
  change("INSERT OR IGNORE INTO objects VALUES (?, ?)", {digest_bytes(digest), bytes});
}

void Store::remove_object(const Digest& digest) {
  change("DELETE FROM objects WHERE digest = ?", {digest_bytes(digest)});
}

void Store::add_revision(const Revision& revision, std::string_view patch, Time dated) {
  const Version& old = revision.before;
  const std::uint64_t lost =
      old && !old.blob && old.content != revision.after.content ? old.content.low : 0;
  change("INSERT INTO revisions VALUES (NULL, ?, ?, ?, ?)",
         {static_cast<std::uint64_t>(dated), lost, encode_record(revision), compress_bytes(patch)});
}

void Store::scan_revisions(bool newest_first, const RevisionVisitor& visit) {
  query(newest_first ? "SELECT id, record FROM revisions ORDER BY id DESC"
                     : "SELECT id, record FROM revisions ORDER BY id",
        {}, [&](const Row& row) {
          return visit(row.number(0), decoded<Revision>(path_, row.bytes(1)));
        });
}

std::uint64_t Store::last_to_lose(const Digest& content) {
  std::uint64_t found = 0;
  query("SELECT id FROM revisions WHERE lost = ? AND lost != 0 ORDER BY id DESC", {content.low},
        [&](const Row& row) {
          found = row.number(0);
          return false;
        });
  return found;
}

std::pair<Revision, std::string> Store::revision_and_patch(std::uint64_t row) {
  std::pair<Revision, std::string> found;
  query("SELECT record, patch FROM revisions WHERE id = ?", {row}, [&](const Row& it) {
    found = {decoded<Revision>(path_, it.bytes(0)),
             trusting(path_, [&] { return expand_bytes(it.bytes(1)); })};
    return false;
  });
  return found;
}

Time Store::drop_revisions_before(Time horizon) {
  std::uint64_t last = 0;
  Time latest_dropped = 0;
  query("SELECT id, dated FROM revisions ORDER BY id", {}, [&](const Row& row) {
    const auto dated = static_cast<Time>(row.number(1));
    if (dated >= horizon) return false;
    last = row.number(0);
    latest_dropped = std::max(latest_dropped, dated);
    return true;
  });
  if (last != 0) change("DELETE FROM revisions WHERE id <= ?", {last});
  return latest_dropped;
}

}  // namespace fugue
