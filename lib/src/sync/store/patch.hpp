#pragma once

// The difference between two files' bytes, in any encoding, as the history stores it.

#include <string>
#include <string_view>

namespace fugue {

std::string make_patch(std::string_view from, std::string_view to);

// Throws where the patch does not fit.
std::string apply_patch(std::string_view from, std::string_view patch);

}  // namespace fugue
