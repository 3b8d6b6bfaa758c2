#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fugue {

// Runs git, with no shell, and returns its output. Throws with git's message where it fails.
std::string run_git(std::vector<std::string> arguments);

// The value of a setting, or nothing. `scope` is as in "--global", or empty for the one in force.
std::optional<std::string> git_setting(const std::string& name, const std::string& scope = {});

// The working tree that the current folder is in.
struct WorkingTree {
  std::string top;
  std::string prefix;  // Of the current folder: empty, or ending in a slash.

  // Throws outside a repository.
  static WorkingTree find();

  // Runs git at the top, with pathspecs taken literally.
  std::string git(std::vector<std::string> arguments) const;
  // What the `merge` or another attribute is for a path.
  std::string attribute(const std::string& name, const std::string& path) const;
};

// The fields of output that git ends with zero bytes.
std::vector<std::string> split_fields(std::string_view output);

}  // namespace fugue
