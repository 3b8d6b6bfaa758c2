#include "git/caller.hpp"

#include <utility>

#include "git/repository.hpp"

namespace fugue {
namespace {

// Git sets this for every program that it starts.
bool is_run_by_git() {
  return environment("GIT_EXEC_PATH").has_value();
}

}  // namespace

bool is_scratch_of_git(const std::string& path) {
  return path.starts_with(".merge_file_") && path.find('/') == std::string::npos;
}

bool is_making_a_base(const std::string& path, std::size_t marker_size) {
  if (!is_run_by_git()) return false;
  try {
    // A driver runs at the top, or in a bare repository. One more marks a merge within a rename.
    return marker_size >= GitWorkingTree{".", {}}.marker_size(path) + 2;
  } catch (const Error&) {
    return false;  // A script that git started runs the driver, on files of its own.
  }
}

MarkerStyle callers_marker_style() {
  return is_run_by_git() ? configured_marker_style() : MarkerStyle::merge;
}

std::string callers_attribute(FileSystem& files, const std::string& path) {
  if (path.empty() || (!is_run_by_git() && files.status(".git").kind == FileKind::missing))
    return {};
  try {
    return GitWorkingTree{".", {}}.attribute("fugue", path);
  } catch (const Error&) {
    return {};  // The path is none of a repository's.
  }
}

DriverResult merge_by_git(const std::string& base, const std::string& ours,
                          const std::string& theirs, std::size_t marker_size) {
  Finished git = try_git({"merge-file", "--stdout", "--marker-size=" + std::to_string(marker_size),
                          "-L", "ours", "-L", "base", "-L", "theirs", "--", ours, base, theirs});
  // Up to 127, the status counts the conflicts.
  if (git.status > 127) {
    throw Error(Error::Code::binary, "it is no fugue state, and git cannot merge it either (" +
                                         git.messages.substr(0, git.messages.find('\n')) + ")");
  }
  return {std::move(git.output), {}, git.status > 0};
}

}  // namespace fugue
