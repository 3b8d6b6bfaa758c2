#pragma once

// The patterns of gitignore(5).

#include <string_view>

namespace fugue {

// `*`, `?` and `[...]` stop at slashes, and `**` between slashes stands for any folders. As in git,
// they count bytes, and a malformed pattern matches nothing. Time is at most size times size.
bool matches_glob(std::string_view pattern, std::string_view path);

}  // namespace fugue
