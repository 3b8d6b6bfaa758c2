#pragma once

// Signs that a carrier has written only the start of a conflict copy, or of the version that has
// won its note's name.

#include <string_view>

#include "text/form.hpp"

namespace fugue {

// Whether either is empty, or ends inside a character or inside one of the other's lines.
bool is_half_written(const Text& note, std::string_view copy_bytes);

// Whether a note ends otherwise than its base and its copy do. A person's edit may look so too.
bool lacks_end(std::string_view note, std::string_view base, std::string_view copy);

}  // namespace fugue
