#pragma once

#include <cstring>
#include <string>
#include <string_view>
#include <utility>

namespace fugue {

// Builds a string from many short parts.
class Collector {
 public:
  explicit Collector(std::size_t expected) : bytes_(expected + block, '\0') {}

  std::size_t size() const { return size_; }

  // Adds the first `count` bytes of `source`.
  void add(std::string_view source, std::size_t count) {
    if (size_ + count + block > bytes_.size()) bytes_.resize((size_ + count) / 2 * 3 + 2 * block);
    // A copy of fixed size is several times quicker.
    if (count <= block && source.size() >= block) {
      std::memcpy(bytes_.data() + size_, source.data(), block);
    } else {
      source.copy(bytes_.data() + size_, count);
    }
    size_ += count;
  }

  std::string finish() {
    bytes_.resize(size_);
    return std::move(bytes_);
  }

 private:
  static constexpr std::size_t block = 64;

  std::string bytes_;
  std::size_t size_ = 0;
};

}  // namespace fugue
