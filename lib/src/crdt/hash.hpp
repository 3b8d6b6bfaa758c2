#pragma once

#include <compare>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace fugue {

// XXH3 of 128 bits.
struct Digest {
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  explicit operator bool() const { return high != 0 || low != 0; }
  friend auto operator<=>(const Digest&, const Digest&) = default;
};

Digest hash128(std::string_view bytes);

// XXH3 of 64 bits.
std::uint64_t hash64(std::string_view bytes, std::uint64_t seed = 0);

// The hash of `bytes`, seeded with the hash of `numbers` as eight bytes each.
std::uint64_t hash64(std::initializer_list<std::uint64_t> numbers, std::string_view bytes);

std::string hex(std::uint64_t value);
std::string hex(const Digest& digest);

}  // namespace fugue
