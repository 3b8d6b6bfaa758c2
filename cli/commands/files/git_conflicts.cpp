#include "commands/files/git_conflicts.hpp"

#include "crdt/limits.hpp"
#include "git/conflict_markers.hpp"
#include "git/repository.hpp"
#include "git/stages.hpp"
#include "io/paths.hpp"
#include "io/system.hpp"
#include "notices.hpp"
#include "outputs.hpp"
#include "text/form.hpp"

namespace fugue::cli {
namespace {

// Empty where there is none.
std::string repository_around(FileSystem& files, std::string folder) {
  for (; files.status(join_path(folder, ".git")).kind == FileKind::missing;
       folder = parent_of(folder)) {
    if (is_top(folder)) return {};
  }
  return folder;
}

std::string chosen_lines(const MarkedConflict& conflict, const Choice& choice) {
  if (choice.text)
    return choice.text->empty() || choice.text->ends_with('\n') ? *choice.text
                                                                : *choice.text + "\n";
  if (!choice.version) return conflict.ours + conflict.theirs;
  return *choice.version == 0 ? conflict.ours : conflict.theirs;
}

Unsettled with_advice(const std::string& name, const std::string& advice) {
  Unsettled unsettled;
  unsettled.name = name;
  unsettled.advice = "it is unmerged, " + advice;
  return unsettled;
}

Unsettled without_markers(const std::string& name) {
  return with_advice(name,
                     "with no markers to choose between, and may lack their side; `fugue git "
                     "resolve " +
                         typed(name) + "` merges it");
}

Unsettled conflicts_in(Context& context, const GitWorkingTree& tree, const std::string& path,
                       const Stages& stages) {
  const std::string whole = join_path(tree.top, path);
  const std::string here = context.files.resolve(".");
  const std::string name = is_within(whole, here) ? relative_path(whole, here) : whole;
  if (stages[1].empty() || stages[2].empty() || context.files.status(whole).kind != FileKind::file)
    return with_advice(name,
                       "with no markers, as one side lacks it; choose with `git add` or `git rm`");
  const std::string bytes = context.files.read(whole, max_file_bytes);
  Text marked;
  try {
    marked = read_text(bytes);
  } catch (const Error&) {
    return without_markers(name);
  }
  const auto found = marked_conflicts(marked.content, tree.marker_size(path));
  if (!found)
    return with_advice(name,
                       "and its markers cannot be told from its text; take them out in an editor, "
                       "then `git add` it");
  if (found->empty()) return without_markers(name);
  const std::vector<MarkedConflict>& conflicts = *found;
  Unsettled unsettled{name, parent_of(whole), marked.content, {}, {}};
  for (const MarkedConflict& it : conflicts) {
    unsettled.overlaps.push_back({{Overlap::Kind::near_copies, it.line, {}},
                                  marked.content.substr(it.begin, it.end - it.begin),
                                  {it.ours, it.theirs}});
    unsettled.details.push_back({it.base, {{"ours"}, {"theirs"}}});
  }
  unsettled.settle = [=, &context](const Choices& choices) {
    std::string content = with_conflicts_replaced(marked.content, conflicts, [&](std::size_t at) {
      const MarkedConflict& it = conflicts[at];
      return choices.contains(at) ? chosen_lines(it, choices.at(at))
                                  : marked.content.substr(it.begin, it.end - it.begin);
    });
    // The last line before a marker has a line break, whether or not its side had one.
    const auto last = choices.find(conflicts.size() - 1);
    if (last != choices.end() && last->second.version &&
        conflicts.back().end == marked.content.size() && content.ends_with('\n')) {
      const std::string side = tree.checked_out(path, stages.at(1 + *last->second.version));
      if (!read_text(side).content.ends_with('\n')) content.pop_back();
    }
    {
      Outputs outputs(context, {whole});
      if (outputs.existing(whole) != bytes)
        refuse("{}: it was edited meanwhile, so it is left as it is; run this again", name);
      outputs.guard(whole);
      outputs.write(whole, bytes_and_tell(context, name, {content, marked.form}));
      outputs.commit();
    }
    if (choices.size() == conflicts.size()) {
      tree.git({"add", "--", path});
      context.say(name + ": staged; `git status` says how to go on");
    }
    return conflicts.size() - choices.size();
  };
  return unsettled;
}

}  // namespace

std::optional<std::vector<Unsettled>> git_conflicts(Context& context, const std::string& path) {
  const bool is_folder = context.files.status(path).kind == FileKind::folder;
  const std::string top = repository_around(context.files, is_folder ? path : parent_of(path));
  if (top.empty()) return {};
  const GitWorkingTree tree = GitWorkingTree::find(top);
  std::vector<Unsettled> all;
  for (const auto& [name, stages] :
       stages_in(tree.git({"ls-files", "--unmerged", "-z", "--", path})))
    all.push_back(conflicts_in(context, tree, name, stages));
  return all;
}

std::optional<Unsettled> unmerged_state(Context& context, const std::string& path) {
  if (path == "-" || is_descriptor_name(path)) return {};
  const std::string whole = context.files.resolve(path);
  if (repository_around(context.files, parent_of(whole)).empty() || !is_on_path("git")) return {};
  const Finished git = try_git(
      {"-C", parent_of(whole), "--literal-pathspecs", "ls-files", "--unmerged", "--", whole});
  return git.output.empty() ? std::nullopt : std::optional(without_markers(path));
}

}  // namespace fugue::cli
