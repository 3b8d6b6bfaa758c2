#pragma once

// Judges files that are gone. One removal is believed; a slow save, an emptied tree and a missing
// mount look the same at first, and are not.

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// Since when a watch has found each document's file gone or empty.
using MissingSince = std::map<std::uint64_t, Time>;

struct RemovalGuard {
  bool allows_removals = false;         // Even of every file.
  std::optional<MissingSince> earlier;  // A watch's, from its last pass.
  MissingSince missing{};

  // Whether a watch should wait before it believes that these documents' files are gone or empty.
  // If so, they are held for this pass.
  bool is_too_soon(Ledger& ledger, const Ledger::Ids& documents, Report& report);
};

// Whether so many removals, of so many files, deserve a warning.
bool are_many(std::size_t removed, std::size_t files);
// Remembers the mounts of a whole scan. One is missing where it is none now, and all the files that
// it held are `gone`.
void note_mounts(Ledger& ledger, TreeView& tree, std::vector<std::string> mounts,
                 const Ledger::Ids& gone, const RemovalGuard& guard);
// Records the removal of the files that are `gone`, or holds it back. `files` is how many there
// were.
void record_removals(Ledger& ledger, TreeView& tree, Ledger::Ids gone, std::size_t files,
                     RemovalGuard& guard, Report& report);
// Warns where the events from `first` on removed many of the `files` that there were.
void warn_of_received_removals(Bookkeeping& books, const Place& place, std::size_t first,
                               std::size_t files, Report& report);
// Has the checkout write again the files, at or below a path, whose removal is held back. Gives
// their number. Those of a missing mount wait for it.
std::size_t bring_back_withheld(Ledger& ledger, const TreeView& tree, const std::string& path,
                                Report& report);

}  // namespace fugue
