#pragma once

// Patterns of paths: from what a person types to what git's attributes need, and whether git then
// gives those paths to fugue.

#include <string>
#include <string_view>

#include "git/repository.hpp"
#include "io/file_system.hpp"

namespace fugue {

// A pattern that was typed in the tree's current folder, for the attributes file at its top. A
// folder stands for all in it. Throws for one that leads out of the tree. With an empty `top`, it
// is for any repository.
std::string pattern_from_top(FileSystem& files, const GitWorkingTree& tree, std::string typed);

// A pattern from the attributes file in `folder`, which is empty or ends in a slash, as the top's
// would have to say it.
std::string pattern_below(std::string_view folder, const std::string& pattern);

struct Effect {
  bool is_felt = false;   // Git merges some path that it names with fugue.
  std::string exception;  // What git says of one that it merges otherwise, or empty.
};

// Asks about the files that a pattern names, or about a made-up one where there are none yet.
Effect effect_of(const GitWorkingTree& tree, const std::string& pattern);

}  // namespace fugue
