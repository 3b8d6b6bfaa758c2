#include "git/repository.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "git/driver.hpp"

namespace fugue {

std::string without_last_lf(std::string text) {
  if (text.ends_with('\n')) text.pop_back();
  return text;
}

Finished try_git(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), "git");
  return run_program(arguments);
}

void throw_git_error(const Finished& git) {
  throw Error(Error::Code::system,
              "git failed: " + git.messages.substr(0, git.messages.find('\n')));
}

std::vector<std::string> with_own_name(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(),
                   {"-c", "user.name=fugue", "-c", "user.email=fugue@localhost"});
  return arguments;
}

Surroundings apart_from_caller(Surroundings surroundings) {
  for (const char* name :
       {"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_OBJECT_DIRECTORY",
        "GIT_NAMESPACE", "GIT_ALTERNATE_OBJECT_DIRECTORIES", "GIT_QUARANTINE_PATH"})
    surroundings.variables[name].reset();
  return surroundings;
}

std::string run_git(std::vector<std::string> arguments) {
  Finished git = try_git(std::move(arguments));
  if (git.status != 0) throw_git_error(git);
  return std::move(git.output);
}

std::optional<std::string> git_setting(const std::string& name, Scope scope) {
  std::vector<std::string> arguments{"config", "--type=path", "--get", name};
  if (scope == Scope::outside) arguments.insert(arguments.begin(), "--git-dir=/dev/null");
  if (scope == Scope::global) arguments.insert(arguments.begin() + 1, "--global");
  if (scope == Scope::local) arguments.insert(arguments.begin() + 1, "--local");
  const Finished git = try_git(std::move(arguments));
  if (git.status == 1) return {};
  if (git.status != 0) throw_git_error(git);
  return without_last_lf(git.output);
}

MarkerStyle configured_marker_style() {
  return marker_style_named(git_setting("merge.conflictStyle").value_or(""))
      .value_or(MarkerStyle::merge);
}

GitWorkingTree GitWorkingTree::find(const std::string& folder) {
  const Finished git = try_git({"-C", folder, "rev-parse", "--show-toplevel"});
  // Git translates its message, but not the name of that setting.
  if (git.status != 0 && git.messages.find("safe.directory") != std::string::npos) {
    throw Error(
        Error::Code::bad_argument,
        "another user owns this repository (" + git.messages.substr(0, git.messages.find('\n')) +
            "); if you trust it, run `git config --global --add safe.directory` with that folder");
  }
  if (git.status != 0) {
    throw Error(Error::Code::bad_argument,
                "this folder is not in a git repository's working tree (" +
                    git.messages.substr(0, git.messages.find('\n')) +
                    "); go to one, or run `git init`");
  }
  return {without_last_lf(git.output),
          without_last_lf(run_git({"-C", folder, "rev-parse", "--show-prefix"}))};
}

std::string GitWorkingTree::git(std::vector<std::string> arguments) const {
  arguments.insert(arguments.begin(), {"-C", top, "--literal-pathspecs"});
  return run_git(std::move(arguments));
}

std::string GitWorkingTree::attribute(const std::string& name, const std::string& path) const {
  return split_fields(git({"check-attr", "-z", name, "--", path})).at(2);
}

std::size_t GitWorkingTree::marker_size(const std::string& path) const {
  const std::string value = attribute("conflict-marker-size", path);
  std::size_t size = 0;
  std::from_chars(value.data(), value.data() + value.size(), size);
  return size == 0 ? usual_marker_size : std::min(size, max_marker_size);
}

std::vector<std::string> split_fields(std::string_view output) {
  std::vector<std::string> fields;
  while (!output.empty()) {
    fields.emplace_back(output.substr(0, output.find('\0')));
    output.remove_prefix(std::min(fields.back().size() + 1, output.size()));
  }
  return fields;
}

}  // namespace fugue
