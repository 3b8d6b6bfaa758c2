#pragma once

// Reads and writes files in blocks, so that their size costs no memory.

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "io/file_system.hpp"

namespace fugue {

using Sink = std::function<void(std::string_view bytes)>;

void stream_file(FileSystem& files, const std::string& path, const Sink& sink);
// Writes what `source` gives its sink under a temporary name, and then in place of `path`, to last.
void replace_with_stream(FileSystem& files, const std::string& path,
                         const std::optional<Access>& like,
                         const std::function<void(const Sink&)>& source);

}  // namespace fugue
