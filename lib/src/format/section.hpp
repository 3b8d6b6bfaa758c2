#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace fugue {

// A byte string as it is stored: in blocks, each compressed where that is smaller.
// It refers to the bytes that it was made or loaded from.
struct Section {
  static constexpr std::size_t max_block = std::size_t{4} << 20;
  static constexpr std::size_t max_blocks = 256;
  static constexpr std::size_t shared_size = 64
                                             << 10;  // From here on, text has two blocks or more.

  struct Block {
    std::size_t size = 0;  // Before compression.
    std::string_view stored;

    bool packed() const { return stored.size() != size; }
  };

  std::vector<Block> blocks;
  std::deque<std::string> buffers;  // For each block, what it refers to once compressed.

  std::size_t size() const;
};

Section pack_text(std::string_view text);

// The same in two steps, so that threads can share the blocks.
Section cut_text(std::string_view text);
void pack_text_block(Section& section, std::size_t block);

// Columns follow each other, and `ends` says where each stops. A long one is coded on its own.
Section pack_columns(std::string_view columns, std::span<const std::size_t> ends);

// Appends the section's bytes. Memory grows with what has really been decompressed.
void unpack(const Section& section, std::string& bytes);

}  // namespace fugue
