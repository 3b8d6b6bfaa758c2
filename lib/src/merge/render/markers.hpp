#pragma once

// Open overlaps between git's conflict markers.

#include <string>
#include <string_view>
#include <vector>

#include "merge/merge.hpp"
#include "merge/render/file_text.hpp"

namespace fugue {

// A state's overlaps, each with its numbered versions.
std::string with_markers(const FileText& file, std::size_t marker_size);

// One overlap's versions between markers, and whether a text still has one of those.
std::string between_markers(const std::vector<std::string>& versions, std::size_t marker_size);
bool has_version_markers(std::string_view text, std::size_t marker_size);

// A merge of two sides, with each side's own lines at each overlap. Each overlap's line becomes
// that of its opening marker, and its excerpt the first marked line.
TextMerge with_markers(const policy::Decision& decision, Markers markers);

}  // namespace fugue
