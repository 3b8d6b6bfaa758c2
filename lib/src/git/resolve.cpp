#include "git/resolve.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <unordered_set>
#include <utility>

#include "crdt/hash.hpp"
#include "format/envelope.hpp"
#include "git/driver.hpp"
#include "git/repository.hpp"
#include "git/stages.hpp"
#include "io/paths.hpp"
#include "io/transaction.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

bool is_marker(std::string_view line) {
  return std::ranges::any_of(std::string_view("<|=>"),
                             [&](char sign) { return line.starts_with(std::string(3, sign)); });
}

// The lines that are no markers, without their ends.
std::vector<std::string_view> plain_lines(std::string_view text) {
  std::vector<std::string_view> lines;
  for (const std::string_view line : split_lines(text)) {
    if (!is_marker(line)) lines.push_back(line.substr(0, line.find_last_not_of("\r\n") + 1));
  }
  return lines;
}

// Whether a file holds just the conflicts that git's own merge left. Git made them before any
// working-tree-encoding or other filter, so the file is compared as git would store it.
bool is_as_git_left_it(const GitWorkingTree& tree, const std::string& path, const Stages& stages) {
  const auto blob = [&](const std::string& name) { return tree.git({"cat-file", "blob", name}); };
  const std::string file = blob(without_last_lf(tree.git({"hash-object", "-w", "--", path})));
  if (!file.starts_with("<<<") && file.find("\n<<<") == std::string::npos) return false;
  const auto lines = plain_lines(file);

  // Most of git's commands keep what they wrote. Without that, only new lines show an edit.
  const Finished left = try_git({"-C", tree.top, "cat-file", "blob", "AUTO_MERGE:" + path});
  if (left.status == 0) return lines == plain_lines(left.output);
  std::string versions;
  for (const std::string& stage : stages) versions += stage.empty() ? "" : blob(stage) + "\n";
  const auto old_lines = plain_lines(versions);
  const std::unordered_set<std::string_view> known(old_lines.begin(), old_lines.end());
  return std::ranges::all_of(lines, [&](std::string_view line) { return known.contains(line); });
}

// Makes an object of bytes, and gives its name.
std::string stored(FileSystem& files, const GitWorkingTree& tree, const std::string& bytes) {
  const std::string path = join_path(without_last_lf(tree.git({"rev-parse", "--absolute-git-dir"})),
                                     "fugue-" + hex(random_number()));
  files.create(path, bytes, {});
  const Finished git = try_git({"-C", tree.top, "hash-object", "-w", "--no-filters", "--", path});
  files.remove(path);
  if (git.status != 0) throw_git_error(git);
  return without_last_lf(git.output);
}

Resolution resolve(FileSystem& files, const GitWorkingTree& tree, const std::string& path,
                   const Stages& stages, bool is_named, bool keeps_both) {
  if (stages[1].empty() || stages[2].empty()) {
    return {path, {}, "one side removed it or made it a link; choose with `git add` or `git rm`"};
  }
  // Git holds such a file in UTF-8. Any other is merged as it would be in the working tree, since
  // a filter may store just a pointer.
  const std::string encoding = tree.attribute("working-tree-encoding", path);
  const bool is_recoded = encoding != "unspecified" && encoding != "unset";
  std::array<std::string, 3> versions;
  for (std::size_t at = 0; at < stages.size(); ++at) {
    if (stages[at].empty()) continue;
    versions[at] = is_recoded ? tree.git({"cat-file", "blob", stages[at]})
                              : tree.checked_out(path, stages[at]);
  }
  if (!is_named && !looks_like_state(versions[1]) && tree.attribute("merge", path) != "fugue") {
    return {path, {}, "fugue is not its driver; name it to merge it anyway"};
  }
  if (!is_named && is_namesake(path, versions[0], versions[1], versions[2])) {
    return {path, {}, "it is no fugue state; name it to merge it as prose"};
  }
  const policy::Rules rules = rules_in_git(path, versions[1], tree.attribute("fugue", path));
  const auto merged = [&](std::size_t size) {
    DriverResult merge = drive_merge(versions[0], versions[1], versions[2], rules,
                                     {size, configured_marker_style()});
    if (is_recoded) merge.bytes = tree.checked_out(path, stored(files, tree, merge.bytes));
    return merge;
  };
  const std::size_t marker_size = tree.marker_size(path);
  DriverResult result = merged(keeps_both ? 0 : marker_size);
  const std::string whole = join_path(tree.top, path);
  {
    Transaction transaction(files, {whole});
    transaction.guard(whole);
    const auto& present = transaction.current(whole);
    const auto has_our_markers = [&] { return *present == merged(marker_size).bytes; };
    if (present && *present != result.bytes && *present != tree.checked_out(path, stages[1]) &&
        !has_our_markers() && !is_as_git_left_it(tree, path, stages)) {
      return {path,
              {},
              "it was edited since git stopped; `git add` it, or start over with `git checkout "
              "--ours`"};
    }
    transaction.write(whole, std::move(result.bytes));
    transaction.commit();
  }
  if (result.has_markers) {
    return {path, std::move(result.overlaps), "edit the marked lines, then `git add` it",
            std::move(result.close)};
  }
  tree.git({"add", "--", path});
  return {path, std::move(result.overlaps), {}, std::move(result.close)};
}

}  // namespace

std::vector<Resolution> resolve_unmerged(FileSystem& files, const std::vector<std::string>& paths,
                                         bool keeps_both) {
  const GitWorkingTree tree = GitWorkingTree::find();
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
