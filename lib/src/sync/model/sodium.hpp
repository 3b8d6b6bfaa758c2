#pragma once

// What blobs and keys both need of libsodium.

#include <sodium.h>

#include <string>
#include <string_view>

#include "fugue/error.hpp"

namespace fugue {

// Before any other use of libsodium. It also picks the fastest code for this processor.
inline void start_sodium() {
  static const bool is_ready = sodium_init() >= 0;
  if (!is_ready) throw Error(Error::Code::system, "libsodium cannot start on this system");
}

inline std::string hex_of(std::string_view bytes) {
  std::string digits(2 * bytes.size() + 1, '\0');
  sodium_bin2hex(digits.data(), digits.size(), reinterpret_cast<const unsigned char*>(bytes.data()),
                 bytes.size());
  digits.pop_back();
  return digits;
}

}  // namespace fugue
