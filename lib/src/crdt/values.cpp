#include "crdt/values.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "crdt/varint.hpp"

namespace fugue {
namespace {

constexpr std::uint64_t high_bits = 0x8080808080808080;

std::uint64_t word_at(std::string_view bytes, std::size_t at) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes.data() + at, sizeof word);
  return word;
}

bool is_continuation(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0) == 0x80;
}

// How many code points start within eight bytes.
std::size_t starts_in(std::uint64_t word) {
  const std::uint64_t continuations = (word & ~(word << 1) & high_bits) >> 7;
  return 8 - static_cast<std::size_t>(continuations * 0x0101010101010101 >> 56);
}

std::optional<std::size_t> count_valid_text(std::string_view text) {
  std::size_t count = 0;
  while (true) {
    const std::size_t ascii = ascii_prefix(text);
    count += ascii;
    text.remove_prefix(ascii);
    if (text.empty()) return count;
    const auto [value, size] = first_code_point(text);
    if (size == 0) return {};
    if (is_surrogate(value) && !is_stray_byte(value) && value != bare_lf_mark) return {};
    text.remove_prefix(size);
    ++count;
  }
}

}  // namespace

CodePoint first_code_point(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  if (lead < 0x80) return {lead, 1};
  if (lead < 0xC2 || lead > 0xF4) return {};
  const std::size_t size = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (bytes.size() < size) return {};
  char32_t value = lead & (0x7FU >> size);
  for (const char byte : bytes.substr(1, size - 1)) {
    if (!is_continuation(byte)) return {};
    value = value << 6 | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  const bool overlong = (size == 3 && value < 0x800) || (size == 4 && value < 0x10000);
  return overlong || value > 0x10FFFF ? CodePoint{} : CodePoint{value, size};
}

void append_code_point(std::string& text, char32_t value) {
  if (value < 0x80) {
    text += static_cast<char>(value);
    return;
  }
  unsigned trailing = 1U + (value >= 0x800 ? 1U : 0U) + (value >= 0x10000 ? 1U : 0U);
  text += static_cast<char>(0xFF80U >> trailing | value >> (6 * trailing));
  while (trailing-- > 0) text += static_cast<char>(0x80 | (value >> (6 * trailing) & 0x3F));
}

std::size_t ascii_prefix(std::string_view bytes) {
  std::size_t at = 0;
  for (; at + 32 <= bytes.size(); at += 32) {
    const std::uint64_t all = word_at(bytes, at) | word_at(bytes, at + 8) |
                              word_at(bytes, at + 16) | word_at(bytes, at + 24);
    if ((all & high_bits) != 0) break;
  }
  while (at < bytes.size() && static_cast<unsigned char>(bytes[at]) < 0x80) ++at;
  return at;
}

void append_item(std::string& values, std::string_view item) {
  append_varint(values, item.size());
  values += item;
}

std::string_view first_item(std::string_view values) {
  const auto size = static_cast<std::size_t>(take_varint(values).value_or(0));
  return values.substr(0, size);
}

std::optional<std::size_t> count_valid(Payload payload, std::string_view values) {
  if (payload == Payload::text) return count_valid_text(values);
  std::size_t count = 0;
  for (; !values.empty(); ++count) {
    const auto size = take_varint(values);
    if (!size || *size > values.size()) return {};
    values.remove_prefix(static_cast<std::size_t>(*size));
  }
  return count;
}

std::size_t count_code_points(std::string_view text) {
  std::size_t count = 0;
  std::size_t at = 0;
  for (; at + 8 <= text.size(); at += 8) count += starts_in(word_at(text, at));
  for (; at < text.size(); ++at) count += is_continuation(text[at]) ? 0U : 1U;
  return count;
}

std::size_t bytes_of_first(Payload payload, std::string_view values, std::size_t count) {
  std::size_t at = 0;
  if (payload == Payload::items) {
    for (; count > 0; --count) {
      const std::string_view item = first_item(values.substr(at));
      at = static_cast<std::size_t>(item.data() - values.data()) + item.size();
    }
    return at;
  }
  for (; count >= 8; at += 8) count -= starts_in(word_at(values, at));
  for (; at < values.size(); ++at) {
    if (!is_continuation(values[at]) && count-- == 0) break;
  }
  return at;
}

ValueReader::ValueReader(Payload payload, Ranges keys, std::string_view values)
    : payload_(payload),
      keys_(std::move(keys)),
      values_(values),
      narrow_(count_keys(keys_) == values.size()) {}

Membership ValueReader::seek(Key key) {
  for (; next_ < keys_.size(); ++next_) {
    const Range range = keys_[next_];
    if (key < range.begin) return {false, range.begin};
    take(Range{range.begin, std::min(key, range.end)}.size());
    if (key < range.end) return {true, range.end};
  }
  return {};
}

std::string_view ValueReader::take(std::uint32_t count) {
  const std::size_t size = narrow_ ? count : bytes_of_first(payload_, values_, count);
  const std::string_view taken = values_.substr(0, size);
  values_.remove_prefix(size);
  keys_[next_].begin += count;
  return taken;
}

}  // namespace fugue
