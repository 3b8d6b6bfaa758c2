#pragma once

#include <string>
#include <string_view>

#include "text/form.hpp"

namespace fugue {

// The ending of most lines. Other endings stay in the text: "\r\n" as it is, and a bare LF in a
// CRLF file behind bare_lf_mark. Both keep their meaning under any form.
LineEnds detect_line_ends(std::string_view text, LineEnds previous);

std::string to_lf(std::string text, LineEnds line_ends);
std::string from_lf(std::string text, LineEnds line_ends);

inline constexpr std::string_view bare_lf_bytes = "\xED\xB0\x8A";

}  // namespace fugue
