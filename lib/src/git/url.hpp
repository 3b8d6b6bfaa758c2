#pragma once

// The names by which git knows a remote repository.

#include <string>
#include <string_view>
#include <vector>

#include "io/file_system.hpp"

namespace fugue {

// Whether a word is SCHEME://..., or [USER@]HOST:PATH with no local file of that name.
bool is_url(FileSystem& files, const std::string& word);
// Whether it starts with SCHEME://, and whether with USER@HOST:.
bool has_scheme(std::string_view word);
bool names_user_and_host(std::string_view word);
// Without its password. Over HTTP the user's name and the query go too, as those may be tokens.
std::string shown_url(std::string_view url);
// Takes what `shown_url` leaves out of a URL out of a text too.
std::string without_secrets(std::string text, std::string_view url);

}  // namespace fugue
