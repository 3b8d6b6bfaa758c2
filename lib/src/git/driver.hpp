#pragma once

// What the merge driver makes of three versions of a file.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "merge/merge.hpp"

namespace fugue {

inline constexpr std::size_t usual_marker_size = 7;
inline constexpr std::size_t max_marker_size = 1000;

struct DriverResult {
  std::string bytes;
  std::vector<Overlap> overlaps;
  bool has_markers = false;
  bool left_encoding = false;  // The text no longer fits it, and is UTF-8.
  std::vector<CloseMerge> close{};
};

// Nothing for a name that is none of git's.
std::optional<MarkerStyle> marker_style_named(std::string_view name);

// Whether a file only shares the suffix of states, as an F* source does. It is git's to merge.
bool is_namesake(std::string_view path, std::string_view base, std::string_view ours,
                 std::string_view theirs);

// Merges three versions of a file as git's merge driver, telling states from text by their
// content. With `markers`, overlaps in plain text stand between them.
DriverResult drive_merge(std::string_view base, std::string_view ours, std::string_view theirs,
                         const policy::Rules& rules, Markers markers);

// Those of a file's name and first bytes, with a value of the attribute `fugue` as git gives it.
policy::Rules rules_in_git(std::string_view path, std::string_view bytes,
                           std::string_view attribute);

}  // namespace fugue
