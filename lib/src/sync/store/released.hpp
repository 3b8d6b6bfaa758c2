#pragma once

// Reads the stores of formats 1 and 2: an index, a file for each state, and files of history.

#include <string>
#include <string_view>

#include "sync/store/store.hpp"

namespace fugue {

// `index` was decoded from `bytes`. The folder stays as it is.
void copy_released_store(FileSystem& files, const std::string& folder, Index index,
                         std::string_view bytes, Store& store);
// Removes all of those files but the index.
void remove_released_store(FileSystem& files, const std::string& folder);

}  // namespace fugue
