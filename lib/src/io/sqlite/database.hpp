#pragma once

// An SQLite database on the FileSystem seam.

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>

#include "io/file_system.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace fugue {

class Vfs;

// It is no Error, so that no handler for one bad file takes it for its own.
struct DamagedDatabase : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The same holds for a database that the system refuses to read or write.
struct DatabaseFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// One row of a result. Its bytes last until the next.
class Row {
 public:
  explicit Row(sqlite3_stmt* statement) : statement_(statement) {}

  std::uint64_t number(int column) const;
  std::string_view bytes(int column) const;

 private:
  sqlite3_stmt* statement_;
};

// A transaction is always open, and what is not committed is rolled back at the end. The caller
// holds the lock of the folder. After any exception, the database can only be closed.
class Database {
 public:
  // Numbers are stored with their 64 bits as they are, and strings as blobs.
  using Value = std::variant<std::uint64_t, std::string_view>;
  using Values = std::initializer_list<Value>;

  // Unless it `writes`, changes stay in memory. Without a file system, it starts empty.
  Database(FileSystem* files, std::string path, bool writes);
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;
  ~Database();

  // `sql` is one statement, in a string that lasts. `visit` gives whether it wants more rows, and
  // may run other statements.
  void query(const char* sql, Values values, const std::function<bool(const Row&)>& visit);
  void run(const char* sql, Values values = {}) { query(sql, values, {}); }
  // Makes all changes so far last.
  void commit();

 private:
  void check(int code);

  std::string path_;
  std::unique_ptr<Vfs> vfs_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  std::map<const char*, std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>> statements_;
};

// The journal that lies beside a database. It is empty between transactions.
std::string journal_of(const std::string& database);

}  // namespace fugue
