#pragma once

#include <string>
#include <string_view>

namespace fugue {

// Any bytes as UTF-8 that is safe for a terminal: control characters, bidirectional overrides and
// stray bytes become escapes. Those in `allowed` stay.
std::string printable(std::string_view bytes, std::string_view allowed = {});

// The start of a text, short and printable.
std::string excerpt_of(std::string_view text);

}  // namespace fugue
