#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "crdt/varint.hpp"
#include "format/damage.hpp"

namespace fugue {

// Both remove what they return from the front, and refuse bytes that run out.
inline std::uint64_t take_number(std::string_view& bytes) {
  const auto value = take_varint(bytes);
  require_sound(value.has_value(), "a number is cut short");
  return *value;
}

inline std::string_view take_bytes(std::string_view& bytes, std::uint64_t count) {
  require_sound(count <= bytes.size(), "a length passes the end");
  const std::string_view taken = bytes.substr(0, static_cast<std::size_t>(count));
  bytes.remove_prefix(taken.size());
  return taken;
}

// Varints with all first bytes before all later ones: the two kinds compress better apart.
class ColumnWriter {
 public:
  void add(std::uint64_t value) {
    if (std::max(head_count_, tail_count_ + 10) >= heads_.size()) grow();
    // Writing both bytes and then counting spares a branch that follows no pattern.
    const std::size_t is_long = value >= 0x80 ? 1 : 0;
    heads_[head_count_++] = static_cast<char>((value & 0x7F) | is_long << 7);
    for (value >>= 7; value >= 0x80; value >>= 7)
      tails_[tail_count_++] = static_cast<char>(value | 0x80);
    tails_[tail_count_] = static_cast<char>(value);
    tail_count_ += is_long;
  }

  std::string_view heads() const { return {heads_.data(), head_count_}; }
  std::string_view tails() const { return {tails_.data(), tail_count_}; }

 private:
  void grow() {
    heads_.resize(2 * heads_.size() + 64);
    tails_.resize(heads_.size());
  }

  std::string heads_;
  std::string tails_;
  std::size_t head_count_ = 0;
  std::size_t tail_count_ = 0;
};

class ColumnReader {
 public:
  ColumnReader() = default;

  ColumnReader(std::string_view& bytes, std::uint64_t count) {
    const std::string_view heads = take_bytes(bytes, count);
    std::size_t long_ones = 0;
    for (const char head : heads) long_ones += static_cast<unsigned char>(head) >> 7;
    std::size_t size = 0;
    for (; long_ones > 0 && size < bytes.size(); ++size) {
      long_ones -= 1U - (static_cast<unsigned char>(bytes[size]) >> 7);
    }
    head_ = heads.data();
    tails_ = take_bytes(bytes, size);
  }

  // Called at most `count` times. The result is below 2^40, so sums of a few cannot wrap.
  std::uint64_t next() {
    const std::uint64_t head = static_cast<unsigned char>(*head_++);
    // Most tails are one byte, which is neither 0 nor followed by more. Whether there is a tail
    // follows no pattern, so a mask is quicker than a branch.
    const std::uint64_t is_long = head >> 7;
    const std::uint64_t first = tails_.empty() ? 0 : static_cast<unsigned char>(tails_[0]);
    const std::uint64_t short_tail = first & (0 - is_long);
    if (short_tail - is_long < 0x7F) {
      tails_.remove_prefix(static_cast<std::size_t>(is_long));
      return (head & 0x7F) | short_tail << 7;
    }
    const std::uint64_t tail = take_number(tails_);
    require_sound(tail != 0, "a number is padded");
    require_sound(tail >> 33 == 0, "a counter overflows");
    return (head & 0x7F) | tail << 7;
  }

 private:
  const char* head_ = nullptr;
  std::string_view tails_;
};

}  // namespace fugue
