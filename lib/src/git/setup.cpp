#include "git/setup.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "crdt/limits.hpp"
#include "git/attributes.hpp"
#include "git/repository.hpp"
#include "io/paths.hpp"
#include "io/process.hpp"
#include "io/safe_write.hpp"
#include "io/transaction.hpp"

namespace fugue {
namespace {

struct Setting {
  const char* name;
  const char* value;
};

// Git quotes %P for the shell itself, and the other three are its own temporary files.
constexpr Setting driver{"merge.fugue.driver",
                         "fugue merge-driver --marker-size %L --path %P -- %O %A %B"};
constexpr Setting textconv{"diff.fugue.textconv", "fugue export --text --utf8 --"};
constexpr std::array settings{Setting{"merge.fugue.name", "fugue: merges text by words"}, driver,
                              textconv};

std::string scope_flag(bool global) {
  return global ? "--global" : "--local";
}

std::string users_attributes_file(const std::string& scope) {
  if (auto path = git_setting("core.attributesFile", scope)) return *path;
  const std::string home = join_path(environment("HOME").value_or("/"), ".config");
  return join_path(environment("XDG_CONFIG_HOME").value_or(home), "git/attributes");
}

// A folder's name as a pattern that matches only itself.
std::string literal_pattern(std::string_view folder) {
  std::string pattern;
  for (const char c : folder) {
    if (std::string_view("*?[\\").find(c) != std::string_view::npos) pattern += '\\';
    pattern += c;
  }
  return pattern;
}

void anchor_at(std::string& pattern, const std::string& prefix) {
  if (pattern.find('/') == std::string::npos) return;
  if (pattern.starts_with("./")) pattern.erase(0, 1);
  if (!prefix.empty())
    pattern = literal_pattern(prefix) + pattern.substr(pattern.starts_with('/') ? 1 : 0);
}

}  // namespace

SetupChange install_driver(FileSystem& files, std::vector<std::string> patterns, bool global) {
  SetupChange change;
  if (global) {
    change.attributes_file = users_attributes_file("--global");
    make_folders(files, parent_of(change.attributes_file));
  } else {
    const WorkingTree tree = WorkingTree::find();
    change.attributes_file = join_path(tree.top, ".gitattributes");
    for (std::string& pattern : patterns) anchor_at(pattern, tree.prefix);
  }
  Transaction transaction(files, {change.attributes_file});
  const std::string before = transaction.current(change.attributes_file).value_or("");
  std::string after = with_fugue_attributes(before, patterns);
  change.changed_attributes = after != before;
  transaction.write(change.attributes_file, std::move(after));
  transaction.commit();

  for (const auto& [name, value] : settings) {
    // A setting that is there may be the user's own variant, such as one with --keep-both.
    if (git_setting(name, scope_flag(global)).value_or("").find("fugue") != std::string::npos)
      continue;
    run_git({"config", scope_flag(global), "--replace-all", name, value});
    change.changed_config = true;
  }
  return change;
}

SetupChange uninstall_driver(FileSystem& files, bool global) {
  SetupChange change;
  change.attributes_file = global ? users_attributes_file("--global")
                                  : join_path(WorkingTree::find().top, ".gitattributes");
  if (files.status(change.attributes_file).kind != FileKind::missing) {
    Transaction transaction(files, {change.attributes_file});
    const std::string before = transaction.current(change.attributes_file).value_or("");
    const std::string after = without_fugue_attributes(before);
    change.changed_attributes = after != before;
    transaction.write(change.attributes_file, after);
    transaction.commit();
    if (change.changed_attributes && after.empty() &&
        files.status(change.attributes_file).kind == FileKind::file) {
      files.remove(change.attributes_file);
    }
  }
  for (const auto& [name, value] : settings) {
    if (!git_setting(name, scope_flag(global))) continue;
    run_git({"config", scope_flag(global), "--unset-all", name});
    change.changed_config = true;
  }
  return change;
}

SetupStatus driver_status(FileSystem& files) {
  const WorkingTree tree = WorkingTree::find();
  SetupStatus status{
      git_setting(driver.name).has_value(), git_setting(textconv.name).has_value(), {}};
  std::string own = tree.git({"rev-parse", "--git-path", "info/attributes"});
  own.pop_back();
  for (const std::string& path : {join_path(tree.top, ".gitattributes"), join_path(tree.top, own),
                                  users_attributes_file({})}) {
    if (files.status(path).kind == FileKind::missing) continue;
    for (std::string& pattern : fugue_patterns(files.read(path, max_value_bytes))) {
      if (std::ranges::count(status.patterns, pattern) == 0)
        status.patterns.push_back(std::move(pattern));
    }
  }
  return status;
}

}  // namespace fugue
