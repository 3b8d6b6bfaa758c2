#pragma once

#include <string_view>

namespace fugue {

[[noreturn]] void throw_damaged(std::string_view cause);

inline void require_sound(bool condition, std::string_view cause) {
  if (!condition) throw_damaged(cause);
}

}  // namespace fugue
