// Compiled in, fmt costs no shared library at start-up.
#define FMT_HEADER_ONLY 1
#include <fmt/format.h>

#include "context.hpp"

namespace fugue::cli {

std::string expand(fmt::string_view pattern, fmt::format_args values) {
  return fmt::vformat(pattern, values);
}

}  // namespace fugue::cli
