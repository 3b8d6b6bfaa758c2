#pragma once

// Brings back earlier versions of files. Paths count from the place. The next sync sends the
// result on, as any edit, and `undo` takes it back.

#include <optional>
#include <string>

#include "sync/plan/targets.hpp"

namespace fugue {

// Of the versions that `path` has had, the one with this number. Without a number, the last that a
// sync replaced or removed, and failing that the last that was edited.
std::optional<Revision> find_version(History& history, const std::string& path,
                                     std::optional<std::uint64_t> number);
// A file's version at a time. Throws where there is none.
Version version_at(Ledger& ledger, History& history, const std::string& path, Time time);
[[noreturn]] void throw_no_such_version(const std::string& name);

// All documents must be loaded for these two.
// Puts that version back in its file. After a stale save, it puts back only what that save took
// out. Gives the time at which the version was replaced; nothing where there is no such version.
std::optional<Time> restore_version(Ledger& ledger, TreeView& tree, const std::string& path,
                                    std::optional<std::uint64_t> number, const IsAtHand& is_at_hand,
                                    Report& report);
// Makes a file or a folder what it was at a time, and touches nothing outside it.
void restore_to_time(Ledger& ledger, TreeView& tree, const std::string& path, Time time,
                     const IsAtHand& is_at_hand, Report& report);

}  // namespace fugue
