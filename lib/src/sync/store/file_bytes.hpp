#pragma once

// The bytes that a checkout stands for. Where sights meet, rules draw a state's text, and a new
// name or a later release can draw it otherwise. So a checkout keeps the bytes that its file had.

#include <string>
#include <string_view>

#include "sync/store/objects.hpp"

namespace fugue {

// Of the file that a state is written as; empty for an attachment, which no state holds.
std::string bytes_of(Objects& objects, const Digest& state);
// What the file held when it was last read or written; empty for none, and for an attachment.
std::string bytes_in(Objects& objects, const Checkout& file);
// Makes a checkout stand for a note's bytes, which were read into `base` or written from it.
void set_bytes(Objects& objects, Checkout& file, const Digest& base, std::string_view bytes);

}  // namespace fugue
