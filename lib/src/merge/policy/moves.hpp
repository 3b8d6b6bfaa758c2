#pragma once

// Lines that one side moved, and that the other changed at their old place.

#include <span>

#include "merge/policy/changes.hpp"

namespace fugue::policy {

// base "a\nb\n", ours "b\na\n", theirs "a!\nb\n" -> "b\na!\n"
//
// Makes such a change part of the one that brings its lines to their new place. That one is marked
// as an overlap where the other side removed a line, or moved it elsewhere.
void follow_moves(std::span<Changed> parts, const Rules& rules);

}  // namespace fugue::policy
