#include "git/resolve.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <optional>
#include <unordered_set>
#include <utility>

#include "format/envelope.hpp"
#include "git/driver.hpp"
#include "git/repository.hpp"
#include "io/paths.hpp"
#include "io/transaction.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

// The object names of a file's base, ours and theirs; empty where it has no such regular file.
using Stages = std::array<std::string, 3>;

std::map<std::string, Stages> unmerged_files(const std::vector<std::string>& paths) {
  std::vector<std::string> arguments{"--literal-pathspecs", "ls-files", "--unmerged",
                                     "--full-name",         "-z",       "--"};
  arguments.insert(arguments.end(), paths.begin(), paths.end());
  if (paths.empty()) arguments.push_back(WorkingTree::find().top);
  std::map<std::string, Stages> files;
  // Each is "MODE OBJECT STAGE", a tab, and the path.
  for (const std::string& entry : split_fields(run_git(arguments))) {
    const std::size_t tab = entry.find('\t');
    Stages& stages = files[entry.substr(tab + 1)];
    if (!entry.starts_with("100")) continue;
    stages.at(static_cast<std::size_t>(entry[tab - 1] - '1')) = entry.substr(7, tab - 9);
  }
  return files;
}

bool is_marker(std::string_view line) {
  return std::ranges::any_of(std::string_view("<|=>"),
                             [&](char sign) { return line.starts_with(std::string(3, sign)); });
}

// Whether a file is as git's own merge left it: ours, or conflicts made of the versions' lines.
bool is_untouched(std::string_view file, const std::array<std::string, 3>& versions) {
  if (file == versions[1]) return true;
  const auto bare = [](std::string_view line) {
    return line.substr(0, line.find_last_not_of("\r\n") + 1);
  };
  std::unordered_set<std::string_view> known;
  for (const std::string& version : versions) {
    for (const std::string_view line : split_lines(version)) known.insert(bare(line));
  }
  const auto lines = split_lines(file);
  return std::ranges::any_of(lines,
                             [](std::string_view line) { return line.starts_with("<<<"); }) &&
         std::ranges::all_of(lines, [&](std::string_view line) {
           return known.contains(bare(line)) || is_marker(line);
         });
}

std::size_t marker_size_for(const WorkingTree& tree, const std::string& path) {
  const std::string value = tree.attribute("conflict-marker-size", path);
  std::size_t size = usual_marker_size;
  std::from_chars(value.data(), value.data() + value.size(), size);
  return std::clamp<std::size_t>(size, 1, max_marker_size);
}

Resolution resolve(FileSystem& files, const WorkingTree& tree, const std::string& path,
                   const Stages& stages, bool is_named, bool keeps_both) {
  if (stages[1].empty() || stages[2].empty()) {
    return {path, {}, "one side removed it or made it a link; choose with `git add` or `git rm`"};
  }
  std::array<std::string, 3> versions;
  for (std::size_t at = 0; at < stages.size(); ++at) {
    // With the filters, each is as it would be in the working tree.
    if (!stages[at].empty())
      versions[at] = tree.git({"cat-file", "--filters", "--path=" + path, stages[at]});
  }
  if (!is_named && !looks_like_state(versions[1]) && tree.attribute("merge", path) != "fugue") {
    return {path, {}, "fugue is not its driver; name it to merge it anyway"};
  }
  const auto merged = [&](std::size_t size) {
    return drive_merge(versions[0], versions[1], versions[2], size);
  };
  const std::size_t marker_size = marker_size_for(tree, path);
  DriverResult result = merged(keeps_both ? 0 : marker_size);
  const std::string whole = join_path(tree.top, path);
  {
    Transaction transaction(files, {whole});
    const auto& present = transaction.current(whole);
    const auto has_our_markers = [&] { return *present == merged(marker_size).bytes; };
    if (present && *present != result.bytes && !is_untouched(*present, versions) &&
        !has_our_markers()) {
      return {path,
              {},
              "it was edited since git stopped; `git add` it, or start over with `git checkout "
              "--merge`"};
    }
    transaction.write(whole, std::move(result.bytes));
    transaction.commit();
  }
  if (result.has_markers) {
    return {path, std::move(result.overlaps), "edit the marked lines, then `git add` it"};
  }
  tree.git({"add", "--", path});
  return {path, std::move(result.overlaps), {}};
}

}  // namespace

std::vector<Resolution> resolve_unmerged(FileSystem& files, const std::vector<std::string>& paths,
                                         bool keeps_both) {
  const WorkingTree tree = WorkingTree::find();
  std::vector<Resolution> resolutions;
  for (const auto& [path, stages] : unmerged_files(paths)) {
    try {
      resolutions.push_back(resolve(files, tree, path, stages, !paths.empty(), keeps_both));
    } catch (const Error& error) {
      resolutions.push_back({path, {}, error.what()});
    }
  }
  return resolutions;
}

}  // namespace fugue
