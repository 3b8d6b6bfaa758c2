#pragma once

// What the driver asks of the git that runs it. Each question costs a process, so they are for
// merges that went wrong or have overlaps.

#include <cstddef>
#include <string>

#include "git/driver.hpp"
#include "io/file_system.hpp"

namespace fugue {

// Whether git is merging two common ancestors into the base for another merge. It tells so only by
// asking for longer markers than the path's attributes do.
bool is_making_a_base(const std::string& path, std::size_t marker_size);

// Whether a file is one that git made for the driver, and will read back and remove at once.
bool is_scratch_of_git(const std::string& path);

// What merge.conflictStyle asks for; the plain style where git is not the caller.
MarkerStyle callers_marker_style();

// A path's attribute `fugue`, where git runs the driver or the current folder is a clone's top.
std::string callers_attribute(FileSystem& files, const std::string& path);

// Git's own merge of three files, by lines.
DriverResult merge_by_git(const std::string& base, const std::string& ours,
                          const std::string& theirs, std::size_t marker_size);

}  // namespace fugue
