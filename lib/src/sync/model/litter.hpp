#pragma once

// The names of what systems, servers, cloud drives and browsers put among a person's files.

#include <string>
#include <string_view>
#include <vector>

namespace fugue {

// Thumbnails, folder settings, bins and snapshots.
bool is_system_litter(std::string_view name);

bool is_unfinished_download(std::string_view name);

// The name that a cloud drive's placeholder stands for; empty for any other name.
std::string_view behind_placeholder(std::string_view name);
std::vector<std::string> placeholders_for(const std::string& name);

}  // namespace fugue
