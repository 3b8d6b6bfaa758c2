#pragma once

// Open files, for the POSIX side of the seam.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace fugue {

// Owns a POSIX file descriptor, or holds -1.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(other.release()) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int get() const { return number_; }
  int release() { return std::exchange(number_, -1); }
  explicit operator bool() const { return number_ >= 0; }

 private:
  int number_;
};

// Each names the file as `path` in its errors.
std::size_t read_at(int descriptor, std::string_view path, std::uint64_t offset,
                    std::span<char> buffer);
std::string read_to_end(int descriptor, std::string_view path, std::size_t limit);
void write_fully(int descriptor, std::string_view path, std::string_view bytes);

}  // namespace fugue
