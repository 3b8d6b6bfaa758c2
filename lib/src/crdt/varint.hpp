#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace fugue {

// Unsigned LEB128: seven bits a byte, low bits first.
inline void append_varint(std::string& bytes, std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes += static_cast<char>(value | 0x80);
  bytes += static_cast<char>(value);
}

// Removes a varint from the front. Gives nothing where it is cut short, padded or too large.
inline std::optional<std::uint64_t> take_varint(std::string_view& bytes) {
  std::uint64_t value = 0;
  for (unsigned shift = 0; !bytes.empty(); shift += 7) {
    const std::uint64_t byte = static_cast<unsigned char>(bytes.front());
    bytes.remove_prefix(1);
    if ((shift > 0 && byte == 0) || (shift == 63 && byte > 1)) break;
    value |= (byte & 0x7F) << shift;
    if (byte < 0x80) return value;
  }
  return {};
}

// The low `size` bytes of a number, low byte first.
inline void append_fixed(std::string& bytes, std::uint64_t value, std::size_t size = 8) {
  for (; size > 0; --size, value >>= 8) bytes += static_cast<char>(value);
}

inline std::uint64_t read_fixed(std::string_view bytes) {
  std::uint64_t value = 0;
  for (std::size_t at = bytes.size(); at-- > 0;) {
    value = value << 8 | static_cast<unsigned char>(bytes[at]);
  }
  return value;
}

constexpr std::uint64_t zigzag(std::int64_t value) {
  return static_cast<std::uint64_t>(value) << 1 ^ static_cast<std::uint64_t>(value >> 63);
}
constexpr std::int64_t unzigzag(std::uint64_t value) {
  return static_cast<std::int64_t>(value >> 1 ^ (0 - (value & 1)));
}

}  // namespace fugue
