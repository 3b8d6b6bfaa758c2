#pragma once

#include <string_view>

namespace fugue {

/// The library's release, as in "1.0.0".
std::string_view version();

}  // namespace fugue
