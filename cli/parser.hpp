#pragma once

#include <span>
#include <string>
#include <vector>

#include "command.hpp"

namespace fugue::cli {

// Reads the words after a command's name. With --help among them, the result has only that.
Arguments parse(const Command& command, std::span<const std::string> words);

}  // namespace fugue::cli
