#pragma once

#include <string>
#include <string_view>

#include "command.hpp"
#include "format/codec.hpp"

namespace fugue::cli {

// Both name the file in their errors, and the right command where it is of the other kind.
Decoded decode_state(const std::string& path, std::string_view bytes);
void require_no_state(const std::string& path, std::string_view bytes);

// Whether a file that stands where a state belongs is plain text.
bool is_text_file(const std::string& path, std::string_view bytes);

Decoded read_state(Context& context, const std::string& path);
std::string read_text_file(Context& context, const std::string& path);

// The state's name for a text file: notes.txt gives notes.fst.
std::string state_name_for(const std::string& path);

// Throws, naming both files, where two states do not join.
void require_joinable(const std::string& first, const Identity& a, const std::string& second,
                      const Identity& b);

Option order_option();
Order order_in(const Arguments& arguments);

}  // namespace fugue::cli
