#pragma once

// Runs git, and asks it about its settings and its working tree.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/process.hpp"
#include "merge/merge.hpp"

namespace fugue {

// Runs git, with no shell, whatever comes of it.
Finished try_git(std::vector<std::string> arguments);
[[noreturn]] void throw_git_error(const Finished& git);

// For a git in a repository of fugue's own. One that runs fugue from a hook has set variables that
// name the person's.
Surroundings apart_from_caller(Surroundings surroundings);

// Runs git, with no shell, and returns its output. Throws with git's message where it fails.
std::string run_git(std::vector<std::string> arguments);

// Arguments for a git that commits under fugue's name, as git may know none for the person.
std::vector<std::string> with_own_name(std::vector<std::string> arguments);

enum class Scope {
  in_force,  // Here, from whichever file.
  outside,   // In force outside any repository.
  global,    // In the user's own file, and not in one that it includes.
  local,     // The same for the clone.
};

// The value of a setting, or nothing.
std::optional<std::string> git_setting(const std::string& name, Scope scope = Scope::in_force);

MarkerStyle configured_marker_style();

// The working tree that the current folder is in.
struct GitWorkingTree {
  std::string top;
  std::string prefix;  // Of the current folder: empty, or ending in a slash.

  // Throws outside a repository.
  static GitWorkingTree find(const std::string& folder = ".");

  // Runs git at the top, with pathspecs taken literally.
  std::string git(std::vector<std::string> arguments) const;
  // An object's bytes as they would be at a path.
  std::string checked_out(const std::string& path, const std::string& name) const {
    return git({"cat-file", "--filters", "--path=" + path, name});
  }
  // What the `merge` or another attribute is for a path.
  std::string attribute(const std::string& name, const std::string& path) const;
  // The length of conflict markers that a path's attributes ask for.
  std::size_t marker_size(const std::string& path) const;
};

std::string without_last_lf(std::string text);

// The fields of output that git ends with zero bytes.
std::vector<std::string> split_fields(std::string_view output);

}  // namespace fugue
