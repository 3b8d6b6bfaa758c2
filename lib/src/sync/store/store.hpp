#pragma once

// The tables in which a device keeps its documents, their states and its history. Every change
// joins one transaction. Each call may throw DamagedDatabase or DatabaseFailure.

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "io/sqlite/database.hpp"
#include "sync/store/codec.hpp"

namespace fugue {

class Store {
 public:
  // An empty one in memory.
  Store() = default;
  // Unless it `writes`, the disk stays as it is. A new database is made by the first change.
  Store(FileSystem& files, std::string path, bool writes);

  // Whether anything was ever committed, or has been changed since.
  bool exists() const { return bool(database_); }
  void commit();

  Bookkeeping read_books();
  void write_books(const Bookkeeping& books);

  std::optional<Tracked> document(std::uint64_t id);
  // Gives the one that it replaces, or else `tracked` where nothing has changed.
  std::optional<Tracked> write_document(std::uint64_t id, const Tracked& tracked);
  // In the order of the keys. `visit` gives whether it wants more, and must look up no keys itself.
  using KeyVisitor = std::function<bool(std::string_view key, std::uint64_t document)>;
  void scan_keys(const std::string& prefix, const KeyVisitor& visit);
  void scan_documents(bool backwards, const std::function<void(std::uint64_t)>& visit);

  // The documents that have given up a path.
  std::vector<Predecessor> predecessors(const std::string& path);
  void write_predecessors(const std::string& path, const std::vector<Predecessor>& predecessors);
  void scan_vacated_paths(const std::function<void(std::string_view)>& visit);

  // An object is the bytes of a state or a text.
  bool has_object(const Digest& digest);
  std::string object(const Digest& digest);
  void add_object(const Digest& digest, std::string_view bytes);
  void remove_object(const Digest& digest);

  // Revisions are numbered in the order in which they were added. `dated` decides their expiry.
  void add_revision(const Revision& revision, std::string_view patch, Time dated);
  using RevisionVisitor = std::function<bool(std::uint64_t row, const Revision&)>;
  void scan_revisions(bool newest_first, const RevisionVisitor& visit);
  // The row of the last revision in which a note lost this content; 0 for none.
  std::uint64_t last_to_lose(const Digest& content);
  std::pair<Revision, std::string> revision_and_patch(std::uint64_t row);
  // From the oldest on, since older versions hang on newer ones. Gives the latest date dropped.
  Time drop_revisions_before(Time horizon);

 private:
  void query(const char* sql, Database::Values values,
             const std::function<bool(const Row&)>& visit);
  void change(const char* sql, Database::Values values);

  FileSystem* files_ = nullptr;
  std::string path_ = "memory";
  bool writes_ = false;
  std::unique_ptr<Database> database_;
  std::array<Digest, part_count> saved_parts_{};
};

}  // namespace fugue
