#include "io/posix/descriptor.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>

#include "io/file_system.hpp"

namespace fugue {

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

std::size_t read_at(int descriptor, std::string_view path, std::uint64_t offset,
                    std::span<char> buffer) {
  std::size_t filled = 0;
  for (ssize_t count = -1; filled < buffer.size() && count != 0;) {
    count = ::pread(descriptor, buffer.data() + filled, buffer.size() - filled,
                    static_cast<off_t>(offset + filled));
    if (count < 0 && errno != EINTR) throw_system_error(path, "read", errno);
    filled += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
  }
  return filled;
}

std::string read_to_end(int descriptor, std::string_view path, std::size_t limit) {
  struct stat status {};
  const bool has_size = ::fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
  if (has_size && static_cast<std::uint64_t>(status.st_size) > limit) {
    throw_file_too_large(path, limit);
  }
  // One byte more than expected, so that the end shows without growing.
  std::string bytes(has_size ? static_cast<std::size_t>(status.st_size) + 1 : 65536, '\0');
  for (std::size_t size = 0;;) {
    if (size > limit) throw_file_too_large(path, limit);
    if (size == bytes.size()) bytes.resize(4 * size > limit ? limit + 1 : 2 * size);
    const ssize_t count = ::read(descriptor, bytes.data() + size, bytes.size() - size);
    if (count < 0 && errno != EINTR) throw_system_error(path, "read", errno);
    if (count == 0) {
      bytes.resize(size);
      return bytes;
    }
    size += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
  }
}

void write_fully(int descriptor, std::string_view path, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw_system_error(path, "write", errno);
    bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
}

}  // namespace fugue
