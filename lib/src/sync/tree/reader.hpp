#pragma once

// Reads the files whose stamps have changed, and tells notes from attachments and from what is not
// synced at all.

#include <map>
#include <optional>
#include <string>

#include "sync/model/report.hpp"
#include "sync/tree/working_tree.hpp"

namespace fugue {

// Large attachments are hashed between the passes.
struct Hashings {
  // Without a blob, the file could not be read, or it changed meanwhile.
  struct Result {
    Stamp stamp;
    Blob blob{};
    bool is_racy = true;
    std::string failure{};
  };

  std::map<std::string, Stamp> wanted;    // The pass needs them.
  std::map<std::string, Stamp> to_check;  // Moved files, whose blobs the pass took on trust.
  std::map<std::string, Result> done;
};

class Reader {
 public:
  Reader(WorkingTree& tree, Ledger& ledger, Hashings& hashings, Loads& loads, Report& report)
      : tree_(tree),
        ledger_(ledger),
        hashings_(hashings),
        loads_(loads),
        report_(report),
        now_(tree.files.now()) {}

  // For an attachment that is no longer at its path: it is known wherever it has been moved.
  void expect_move(const Checkout& gone);
  // `known` is the content that it had. Gives nothing for a file that is skipped or in use, which
  // gets a notice, nor for an attachment that has yet to be hashed.
  std::optional<LocalFile> read(const FolderEntry& entry, const Digest& known);

  std::map<std::string, Skipped> skipped;

 private:
  bool read_note(LocalFile& file, const Digest& known);
  bool identify(LocalFile& file, Skipped& skip);
  void require_whole(const LocalFile& file);
  [[noreturn]] void wait_for_writer(const std::string& path);

  WorkingTree& tree_;
  Ledger& ledger_;
  Hashings& hashings_;
  Loads& loads_;
  Report& report_;
  Time now_;
  std::string bytes_;                               // Of the file in hand, where it was read whole.
  std::map<std::uint64_t, const Checkout*> moved_;  // By inode.
};

}  // namespace fugue
