#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace fugue {

// An attributes file with fugue's lines added: one for *.fst, and one for each pattern.
std::string with_fugue_attributes(std::string file, const std::vector<std::string>& patterns);

// An attributes file without fugue's attributes. Others on the same lines stay.
std::string without_fugue_attributes(std::string_view file);

// The patterns, as they are written there, that an attributes file merges with fugue.
std::vector<std::string> fugue_patterns(std::string_view file);

}  // namespace fugue
