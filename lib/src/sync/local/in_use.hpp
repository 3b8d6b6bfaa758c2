#pragma once

// Files that a sync must leave alone for now: it neither records, replaces nor removes them.

#include <string>
#include <vector>

#include "sync/device.hpp"
#include "sync/scan.hpp"

namespace fugue {

// Takes cloud drives' placeholders and databases' side files out of a scan, and marks the files
// that they hold up as in use.
void find_files_in_use(Device& device, Tree& tree);

// The names beside a file that would hold it up.
std::vector<std::string> names_that_hold_up(const std::string& name);

// Whether a path, or a folder above it, is marked.
bool is_in_use(const Device& device, const std::string& path);

// Marks a file where a program has it open for writing, and says that it waits.
bool is_being_written(Device& device, const std::string& path);
void mark_being_written(Device& device, const std::string& path);

// Whether a file that is gone may be one that is in use under another path.
bool may_have_moved_into_use(Device& device, const Checkout& gone);

// Whether a path is that of a database's -wal, -shm or -journal file. None is ever synced.
bool is_side_file(const Device& device, const std::string& path);

}  // namespace fugue
