#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fugue/document.hpp"

namespace fugue::test {

// The code of the Error that a job throws; nothing where it throws none.
std::optional<Error::Code> refusal(const std::function<void()>& job);

bool has(std::string_view text, std::string_view part);
std::size_t occurrences(std::string_view text, std::string_view part);
std::string replaced(std::string text, std::string_view old_part, std::string_view new_part);

// A file's bytes, and the path of one in fixtures/.
std::string bytes_of(const std::string& path);
std::string fixture(const std::string& name);

// Both sides recorded on the base as states, and joined.
MergedText merged_states(std::string_view base, std::string_view ours, std::string_view theirs);

}  // namespace fugue::test
