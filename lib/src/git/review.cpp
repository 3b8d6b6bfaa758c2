#include "git/review.hpp"

#include <algorithm>
#include <array>
#include <optional>

#include "crdt/limits.hpp"
#include "diff/diff.hpp"
#include "format/codec.hpp"
#include "format/envelope.hpp"
#include "git/conflict_markers.hpp"
#include "git/line_merge.hpp"
#include "git/repository.hpp"
#include "git/stages.hpp"
#include "io/paths.hpp"
#include "merge/render/file_text.hpp"
#include "text/form.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

// No line of a text is such a marker.
constexpr std::size_t long_marker = 97;

struct ReviewedMerge {
  std::string name;
  std::string ours;
  std::string theirs;
  std::string result{};  // Empty for the working tree.
};

std::optional<std::string> commit_named(const std::string& name) {
  const Finished git =
      try_git({"rev-parse", "--verify", "--quiet", "--end-of-options", name + "^{commit}"});
  return git.status == 0 ? std::optional(without_last_lf(git.output)) : std::nullopt;
}

std::string path_in_git(const char* name) {
  return without_last_lf(run_git({"rev-parse", "--git-path", name}));
}

// REBASE_HEAD may outlast its rebase.
std::optional<std::string> commit_being_picked(FileSystem& files) {
  if (auto picked = commit_named("CHERRY_PICK_HEAD")) return picked;
  for (const char* name : {"rebase-merge", "rebase-apply"}) {
    if (files.status(path_in_git(name)).kind == FileKind::folder)
      return commit_named("REBASE_HEAD");
  }
  return {};
}

// Only the prepared message names it, as its first commit.
std::optional<std::string> commit_being_squashed(FileSystem& files) {
  constexpr std::string_view label = "\ncommit ";
  const std::string path = path_in_git("SQUASH_MSG");
  if (files.status(path).kind != FileKind::file) return {};
  const std::string head = files.read_part(path, 0, 1024);
  const std::size_t found = head.find(label);
  if (found == std::string::npos) return {};
  const std::string rest = head.substr(found + label.size());
  return commit_named(rest.substr(0, rest.find_first_of(" \r\n")));
}

// A commit with the files of another, after a parent that is to be the base of a merge.
std::string commit_after(const std::string& parent, const std::string& like) {
  return without_last_lf(run_git(with_own_name(
      {"commit-tree", "--no-gpg-sign", "-m", "Review", "-p", parent, like + "^{tree}"})));
}

std::optional<ReviewedMerge> merge_under_way(FileSystem& files) {
  if (const auto theirs = commit_named("MERGE_HEAD")) return {{"this merge", "HEAD", *theirs}};
  if (const auto theirs = commit_being_squashed(files)) return {{"this squash", "HEAD", *theirs}};
  if (const auto picked = commit_being_picked(files))
    return {{"this pick", commit_after(*picked + "^", "HEAD"), *picked}};
  if (const auto undone = commit_named("REVERT_HEAD"))
    return {{"this revert", commit_after(*undone, "HEAD"), commit_after(*undone, *undone + "^")}};
  return {};
}

ReviewedMerge merge_named(FileSystem& files, const std::string& given) {
  if (auto merge = given.empty() ? merge_under_way(files) : std::nullopt) return std::move(*merge);
  const std::string name = given.empty() ? "HEAD" : given;
  const std::optional<std::string> commit = commit_named(name);
  if (!commit) throw Error(Error::Code::bad_argument, name + ": git knows no such commit");
  if (!commit_named(*commit + "^2") || commit_named(*commit + "^3"))
    throw Error(Error::Code::bad_argument,
                name + ": it is no merge of two commits; `git log --merges` lists those that are");
  return {"merge " + commit->substr(0, 7), *commit + "^1", *commit + "^2", *commit};
}

// Git lists the files at which it stops by itself. With a driver that always fails, it also lists
// each that it would hand to fugue.
StagesByPath stopped_files(const GitWorkingTree& tree, const ReviewedMerge& merge,
                           const std::string& driver) {
  const Finished git =
      try_git({"-C", tree.top, "-c", "merge.fugue.driver=" + driver, "-c",
               "merge.fugue.recursive=text", "merge-tree", "--write-tree", "--no-messages",
               "--allow-unrelated-histories", "-z", merge.ours, merge.theirs});
  if (git.status > 1 || git.output.empty()) throw_git_error(git);
  return stages_in(std::string_view(git.output).substr(git.output.find('\0') + 1));
}

std::string text_in(std::string_view bytes) {
  return (looks_like_state(bytes) ? text_of(decode(bytes).state) : read_text(bytes)).content;
}

// What stands for a conflict is what the result has between the lines around it.
void add_places(const std::string& path, std::string_view marked, std::string_view result,
                std::vector<ReviewedPlace>& places) {
  const auto conflicts =
      marked_conflicts(marked, long_marker).value_or(std::vector<MarkedConflict>());
  const std::string gap = std::string(long_marker, '=') + "\n";
  const std::string around = with_conflicts_replaced(
      marked, conflicts, [&](std::size_t) -> const auto& { return gap; });
  const std::vector<Hunk> hunks = diff_whole_lines(around, result);
  std::size_t offset = 0;
  for (const MarkedConflict& conflict : conflicts) {
    offset = around.find(gap, offset) + 1;
    const auto hunk = std::ranges::lower_bound(hunks, offset, {}, &Hunk::old_end);
    if (hunk == hunks.end()) return;
    const auto before = std::ranges::count(result.substr(0, hunk->new_begin), '\n');
    places.push_back({path, ReviewedPlace::Kind::lines, static_cast<std::size_t>(before) + 1,
                      conflict.base.value_or(""), conflict.ours, conflict.theirs,
                      std::string(result.substr(hunk->new_begin, hunk->added()))});
  }
}

}  // namespace

Review review_merge(FileSystem& files, const std::string& commit) {
  const GitWorkingTree tree = GitWorkingTree::find();
  const ReviewedMerge merge = merge_named(files, commit);
  std::vector<ReviewedPlace> places;
  LineMerge line_merge(files, long_marker);
  std::optional<StagesByPath> beyond_driver;
  const auto stops_despite_driver = [&](const std::string& path) {
    if (!beyond_driver) beyond_driver = stopped_files(tree, merge, "true");
    return beyond_driver->contains(path);
  };
  for (const auto& [path, stages] : stopped_files(tree, merge, "false")) {
    if (stages[1].empty() || stages[2].empty()) {
      places.push_back({path, ReviewedPlace::Kind::missing});
      continue;
    }
    const std::string whole = join_path(tree.top, path);
    // A merge may have removed the file.
    const std::string result =
        !merge.result.empty()
            ? try_git({"-C", tree.top, "cat-file", "--filters", merge.result + ":" + path}).output
        : files.status(whole).kind == FileKind::file ? files.read(whole, max_file_bytes)
                                                     : "";
    const std::size_t earlier = places.size();
    bool is_binary = false;
    try {
      std::array<std::string, 3> texts;
      for (std::size_t at = 0; at < texts.size(); ++at) {
        if (stages.at(at).empty()) continue;
        const std::string bytes = tree.checked_out(path, stages.at(at));
        is_binary = is_binary || bytes.find('\0') != std::string::npos;
        texts.at(at) = text_in(bytes);
      }
      add_places(path, line_merge.merged(texts), text_in(result), places);
    } catch (const Error& error) {
      if (error.code() == Error::Code::system) throw;
      is_binary = true;
    }
    if (places.size() == earlier && (is_binary || stops_despite_driver(path)))
      places.push_back(
          {path, is_binary ? ReviewedPlace::Kind::binary : ReviewedPlace::Kind::whole});
  }
  return {merge.name, std::move(places)};
}

}  // namespace fugue
