#pragma once

// The section of a file that holds its sights. Most sights equal their span of the list, and are
// stored as that span alone.

#include <string_view>

#include "crdt/positions.hpp"
#include "format/columns.hpp"

namespace fugue {

// Empty where the state has neither sights nor retired ones.
Columns write_sights(const State& state, const Layout& layout, const Positions& positions);

// `state` has all else that the file holds.
Sights read_sights(std::string_view bytes, const State& state, const Layout& layout,
                   const Positions& positions);

// A sight is plain where it equals its span of the list. Only the others need the state's values.
bool has_plain_sights_only(std::string_view bytes);
Sights read_plain_sights(std::string_view bytes, const Structure& structure,
                         const Positions& positions);

// Whether the section leaves no doubt that the file's text is the list.
bool leaves_list_as_is(std::string_view bytes);

}  // namespace fugue
