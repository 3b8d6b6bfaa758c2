#pragma once

// PATH as it lies on a disk.

#include <array>

#include "sync/tree/spelling.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

class WorkingTree : public TreeView {
 public:
  // Unless it `writes`, not even its store is written to.
  WorkingTree(FileSystem& file_system, const Place& synced, Ledger& ledger, bool writes)
      : TreeView(synced),
        files(file_system),
        spellings(files, place, ledger),
        ledger_(ledger),
        writes_(writes) {}

  FileStatus status(const std::string& path) override {
    return files.status(place.whole_path(path));
  }
  std::optional<std::string> bytes(const std::string& path) override;
  bool is_passed_over(const std::string& path) override;
  bool is_being_written(const std::string& path) override;
  std::string obstacle_above(const std::string& path) override;
  std::string objection(const std::string& path) override { return spellings.objection(path); }
  std::string as_listed(const std::string& path) override { return spellings.as_listed(path); }
  std::string twin_above(const std::string& path) override { return spellings.twin_above(path); }
  bool holds_modes() override;

  // Whether a path is that of a database's -wal, -shm or -journal file. None is ever synced.
  bool is_side_file(const std::string& path);
  // Empty where it cannot be read.
  std::string head_of(const std::string& path, std::size_t size);

  FileSystem& files;
  Spellings spellings;

 private:
  Ledger& ledger_;
  bool writes_;
};

inline constexpr std::array<std::string_view, 3> side_file_endings{"-wal", "-shm", "-journal"};
// Empty for a path with none of those endings.
std::string database_of(const std::string& side_file);

}  // namespace fugue
