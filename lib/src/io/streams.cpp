#include "io/streams.hpp"

#include "io/paths.hpp"
#include "io/safe_write.hpp"

namespace fugue {

void stream_file(FileSystem& files, const std::string& path, const Sink& sink) {
  constexpr std::size_t block_size = std::size_t{256} << 10;
  for (std::uint64_t offset = 0;; offset += block_size) {
    const std::string block = files.read_part(path, offset, block_size);
    if (!block.empty()) sink(block);
    if (block.size() < block_size) return;
  }
}

void replace_with_stream(FileSystem& files, const std::string& path,
                         const std::optional<Access>& like,
                         const std::function<void(const Sink&)>& source) {
  const std::string temporary = temporary_for(path);
  // It may be private, and it may be read-only, so it gets its access last.
  draft_file(files, temporary, {}, like ? std::optional(Access{0600}) : std::nullopt, path);
  try {
    std::uint64_t offset = 0;
    source([&](std::string_view bytes) {
      files.write_from(temporary, offset, bytes);
      offset += bytes.size();
    });
    if (like) files.set_access(temporary, *like);
    files.sync_file(temporary);
    files.move(temporary, path, FileSystem::Move::replace);
  } catch (const Error&) {
    try_remove(files, temporary);
    throw;
  }
  files.sync_folder(parent_of(path));
}

}  // namespace fugue
