#pragma once

#include <array>
#include <cstddef>
#include <string>

#include "io/file_system.hpp"

namespace fugue {

// What `git merge` makes of a base, ours and theirs with no driver, with conflicts in the style
// diff3. `git merge-file` aligns lines in another way, so it finds other conflicts.
std::string merged_by_git(FileSystem& files, const std::array<std::string, 3>& texts,
                          std::size_t marker_size);

}  // namespace fugue
