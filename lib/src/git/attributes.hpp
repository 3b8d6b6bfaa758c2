#pragma once

// Reads and edits the text of git's attributes files.

#include <string>
#include <string_view>
#include <vector>

namespace fugue {

inline constexpr std::string_view state_pattern = "*.fst";

// An attributes file with fugue's lines added: one for *.fst, and one for each pattern.
std::string with_fugue_attributes(std::string file, const std::vector<std::string>& patterns);

// An attributes file without fugue's attributes. Others on the same lines stay.
std::string without_fugue_attributes(std::string_view file);

// Whether the last line on text for a pattern, or for all files, turns off conversions.
bool keeps_line_ends(std::string_view file, std::string_view pattern);

struct WrittenPattern {
  std::string written;
  std::string pattern;  // Without the quotes.
};

// The patterns that an attributes file merges with fugue.
std::vector<WrittenPattern> fugue_patterns(std::string_view file);

}  // namespace fugue
