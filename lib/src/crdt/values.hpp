#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "crdt/ranges.hpp"

namespace fugue {

// Values lie end to end in a byte string. The payload says where one ends.
enum class Payload : std::uint8_t {
  text,   // A code point in UTF-8, or one of the escapes below.
  items,  // A varint length, then that many bytes.
};

// Text may hold two kinds of lone surrogate, which no valid file decodes to.
inline constexpr char32_t stray_byte_base = 0xDC00;  // Plus a byte, from 0x80, that is no UTF-8.
inline constexpr char32_t bare_lf_mark = 0xDC0A;     // Before an LF that stays one in a CRLF file.

constexpr bool is_stray_byte(char32_t value) {
  return value >= stray_byte_base + 0x80 && value <= stray_byte_base + 0xFF;
}
constexpr bool is_surrogate(char32_t value) {
  return value >= 0xD800 && value <= 0xDFFF;
}

// The value that `bytes` starts with; size 0 where that is no UTF-8. Surrogates pass.
struct CodePoint {
  char32_t value = 0;
  std::size_t size = 0;
};
CodePoint first_code_point(std::string_view bytes);
void append_code_point(std::string& text, char32_t value);
std::size_t ascii_prefix(std::string_view bytes);

void append_item(std::string& values, std::string_view item);
std::string_view first_item(std::string_view values);

// How many values there are, or nothing where the bytes are not a whole number of valid ones.
std::optional<std::size_t> count_valid(Payload payload, std::string_view values);

// The remaining functions trust the values to be valid and to be enough.
std::size_t count_code_points(std::string_view text);
std::size_t bytes_of_first(Payload payload, std::string_view values, std::size_t count);

// Reads the values of a set of keys, which lie in the keys' order, going forward only.
class ValueReader {
 public:
  ValueReader(Payload payload, Ranges keys, std::string_view values);

  // Skips the values before `key`.
  Membership seek(Key key);
  // Takes values at the key last sought, which has that many from there on.
  std::string_view take(std::uint32_t count);

 private:
  Payload payload_;
  Ranges keys_;
  std::size_t next_ = 0;
  std::string_view values_;
  bool narrow_;
};

}  // namespace fugue
