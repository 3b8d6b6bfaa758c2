#include "io/shadow_file.hpp"

#include <algorithm>
#include <array>
#include <map>

namespace fugue {
namespace {

class ShadowFile : public OpenFile {
 public:
  explicit ShadowFile(std::unique_ptr<OpenFile> base)
      : base_(std::move(base)), size_(base_ ? base_->size() : 0), base_size_(size_) {}

  std::uint64_t size() override { return size_; }

  std::size_t read(std::uint64_t offset, std::span<char> buffer) override {
    buffer = buffer.first(static_cast<std::size_t>(
        std::min<std::uint64_t>(buffer.size(), size_ - std::min(offset, size_))));
    for (std::span<char> rest = buffer; !rest.empty();) {
      const auto start = static_cast<std::size_t>(offset % block_size);
      const std::span<char> part = rest.first(std::min(rest.size(), block_size - start));
      if (const auto block = blocks_.find(offset / block_size); block != blocks_.end()) {
        std::copy_n(block->second.data() + start, part.size(), part.data());
      } else {
        read_base(offset, part);
      }
      offset += part.size();
      rest = rest.subspan(part.size());
    }
    return buffer.size();
  }

  void write(std::uint64_t offset, std::string_view bytes) override {
    size_ = std::max(size_, offset + bytes.size());
    while (!bytes.empty()) {
      const auto start = static_cast<std::size_t>(offset % block_size);
      const auto [block, is_new] = blocks_.try_emplace(offset / block_size);
      if (is_new) read_base(offset - start, block->second);
      const std::size_t count = bytes.copy(block->second.data() + start, block_size - start);
      offset += count;
      bytes.remove_prefix(count);
    }
  }

  void truncate(std::uint64_t size) override {
    size_ = size;
    base_size_ = std::min(base_size_, size);
    blocks_.erase(blocks_.upper_bound(size / block_size), blocks_.end());
    if (const auto last = blocks_.find(size / block_size); last != blocks_.end())
      std::fill(last->second.data() + size % block_size, last->second.data() + block_size, 0);
  }

  void sync() override {}

 private:
  static constexpr std::size_t block_size = 4096;

  void read_base(std::uint64_t offset, std::span<char> buffer) {
    std::ranges::fill(buffer, 0);
    if (offset < base_size_)
      base_->read(offset, buffer.first(static_cast<std::size_t>(
                              std::min<std::uint64_t>(buffer.size(), base_size_ - offset))));
  }

  std::unique_ptr<OpenFile> base_;
  std::uint64_t size_;
  std::uint64_t base_size_;  // So much of the base has not been cut off.
  std::map<std::uint64_t, std::array<char, block_size>> blocks_;
};

}  // namespace

std::unique_ptr<OpenFile> shadow_of(std::unique_ptr<OpenFile> base) {
  return std::make_unique<ShadowFile>(std::move(base));
}

}  // namespace fugue
