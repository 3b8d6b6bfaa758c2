#include "git/stages.hpp"

#include "git/repository.hpp"

namespace fugue {

StagesByPath stages_in(std::string_view listed) {
  StagesByPath files;
  // Each is "MODE OBJECT STAGE", a tab, and the path.
  for (const std::string& entry : split_fields(listed)) {
    if (entry.empty()) break;
    const std::size_t tab = entry.find('\t');
    Stages& stages = files[entry.substr(tab + 1)];
    if (!entry.starts_with("100")) continue;
    stages.at(static_cast<std::size_t>(entry[tab - 1] - '1')) = entry.substr(7, tab - 9);
  }
  return files;
}

StagesByPath unmerged_files(const std::vector<std::string>& paths) {
  std::vector<std::string> arguments{"--literal-pathspecs", "ls-files", "--unmerged",
                                     "--full-name",         "-z",       "--"};
  arguments.insert(arguments.end(), paths.begin(), paths.end());
  if (paths.empty()) arguments.push_back(GitWorkingTree::find().top);
  return stages_in(run_git(arguments));
}

}  // namespace fugue
