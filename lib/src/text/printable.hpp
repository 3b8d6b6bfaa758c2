#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace fugue {

// Any bytes as UTF-8 that is safe for a terminal: control characters, bidirectional overrides and
// stray bytes become escapes. Those in `allowed` stay.
std::string printable(std::string_view bytes, std::string_view allowed = {});

// The start of a text, short and printable.
std::string excerpt_of(std::string_view text);

// As in "900 B" and "12.5 MB".
std::string size_text(std::uint64_t bytes);

}  // namespace fugue
