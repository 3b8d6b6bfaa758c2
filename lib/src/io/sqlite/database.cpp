#include "io/sqlite/database.hpp"

#include <cassert>
#include <new>
#include <utility>

#include "io/sqlite/vfs.hpp"

namespace fugue {

std::uint64_t Row::number(int column) const {
  return static_cast<std::uint64_t>(sqlite3_column_int64(statement_, column));
}

std::string_view Row::bytes(int column) const {
  const auto* data = static_cast<const char*>(sqlite3_column_blob(statement_, column));
  return {data, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
}

Database::Database(FileSystem* files, std::string path, bool writes)
    : path_(std::move(path)),
      vfs_(std::make_unique<Vfs>(files, writes)),
      connection_(nullptr, sqlite3_close) {
  sqlite3* connection = nullptr;
  const int code = sqlite3_open_v2(path_.c_str(), &connection,
                                   SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX,
                                   vfs_->name());
  connection_.reset(connection);
  check(code);
  sqlite3_extended_result_codes(connection, 1);
  const auto execute = [&](const std::string& sql) {
    check(sqlite3_exec(connection, sql.c_str(), nullptr, nullptr, nullptr));
  };
  execute("PRAGMA locking_mode = EXCLUSIVE; PRAGMA page_size = " +
          std::to_string(database_page_size));
  int reserved = page_checksum_size;
  check(sqlite3_file_control(connection, "main", SQLITE_FCNTL_RESERVE_BYTES, &reserved));
  execute(
      "PRAGMA journal_mode = TRUNCATE; PRAGMA synchronous = FULL; PRAGMA secure_delete = FAST;"
      "PRAGMA cache_size = -8192; PRAGMA temp_store = MEMORY");
  // Setting this again would count as a write.
  bool is_new = false;
  query("PRAGMA page_count", {}, [&](const Row& row) { return is_new = row.number(0) == 0; });
  if (is_new) execute("PRAGMA auto_vacuum = FULL");
  run("BEGIN");
}

Database::~Database() = default;

void Database::check(int code) {
  if (const std::exception_ptr failure = std::exchange(vfs_->failure, nullptr)) {
    try {
      std::rethrow_exception(failure);
    } catch (const Error& error) {
      throw DatabaseFailure(error.what());
    }
  }
  const int kind = code & 0xFF;
  if (kind == SQLITE_OK || kind == SQLITE_ROW || kind == SQLITE_DONE) return;
  if (kind == SQLITE_NOMEM) throw std::bad_alloc();
  if (kind == SQLITE_CORRUPT || kind == SQLITE_NOTADB || code == SQLITE_IOERR_DATA ||
      code == SQLITE_IOERR_SHORT_READ)
    throw DamagedDatabase(path_ + ": it is damaged");
  throw DatabaseFailure(path_ + ": " + sqlite3_errmsg(connection_.get()));
}

void Database::query(const char* sql, Values values, const std::function<bool(const Row&)>& visit) {
  auto known = statements_.find(sql);
  if (known == statements_.end()) {
    sqlite3_stmt* prepared = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql, -1, &prepared, nullptr));
    known = statements_.try_emplace(sql, prepared, sqlite3_finalize).first;
  }
  assert(sqlite3_stmt_busy(known->second.get()) == 0 && "a visitor must not run its own statement");
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(known->second.get(),
                                                                        sqlite3_reset);
  int column = 0;
  for (const Value& value : values) {
    // A null pointer would bind NULL.
    const auto* bytes = std::get_if<std::string_view>(&value);
    check(bytes != nullptr
              ? sqlite3_bind_blob64(statement.get(), ++column, bytes->empty() ? "" : bytes->data(),
                                    bytes->size(), nullptr)
              : sqlite3_bind_int64(statement.get(), ++column,
                                   static_cast<sqlite3_int64>(std::get<std::uint64_t>(value))));
  }
  int code = SQLITE_ROW;
  while ((code = sqlite3_step(statement.get())) == SQLITE_ROW) {
    if (visit && !visit(Row(statement.get()))) break;
  }
  check(code);
}

void Database::commit() {
  run("COMMIT");
  run("BEGIN");
}

std::string journal_of(const std::string& database) {
  return database + "-journal";
}

}  // namespace fugue
