#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace fugue {

// For searches through long lines, where find_first_of would search its set anew for each byte.
class ByteSet {
 public:
  constexpr explicit ByteSet(std::string_view bytes) {
    for (const char byte : bytes) members_[static_cast<unsigned char>(byte)] = true;
  }

  constexpr bool has(char byte) const { return members_[static_cast<unsigned char>(byte)]; }

  // The first member in a text, from a byte on; npos where there is none.
  constexpr std::size_t find_in(std::string_view text, std::size_t from = 0) const {
    while (from < text.size() && !has(text[from])) ++from;
    return from < text.size() ? from : std::string_view::npos;
  }

 private:
  std::array<bool, 256> members_{};
};

}  // namespace fugue
