#include "git/setup.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "crdt/hash.hpp"
#include "crdt/limits.hpp"
#include "git/attributes.hpp"
#include "git/patterns.hpp"
#include "git/repository.hpp"
#include "io/paths.hpp"
#include "io/private_folder.hpp"
#include "io/process.hpp"
#include "io/safe_write.hpp"
#include "io/system.hpp"
#include "io/transaction.hpp"

namespace fugue {
namespace {

struct Setting {
  const char* name;
  const char* value;
};

// Git quotes %P for the shell itself, and the other three are its own temporary files. Were the
// command not found, git would leave our side alone in the file, with no markers.
constexpr Setting driver{
    "merge.fugue.driver",
    "if command -v fugue >/dev/null; then exec fugue merge-driver --marker-size %L --path %P -- %O "
    "%A %B; "
    "fi; git merge-file --marker-size=%L -L ours -L base -L theirs %A %O %B || exit 1"};
// What releases 1 and 2 set.
constexpr std::string_view first_driver =
    "fugue merge-driver --marker-size %L --path %P -- %O %A %B";
constexpr Setting textconv{"diff.fugue.textconv", "fugue git textconv --"};
constexpr std::array settings{Setting{"merge.fugue.name", "fugue: merges text by words"}, driver,
                              textconv};
// What release 1.0 set. It fails on a file that is no sound state.
constexpr std::string_view first_textconv = "fugue export --text --utf8 --";

std::string scope_flag(bool global) {
  return global ? "--global" : "--local";
}

std::optional<std::string> own_setting(const char* name, bool global) {
  return git_setting(name, global ? Scope::global : Scope::local);
}

std::string users_attributes_file(Scope scope) {
  if (auto path = git_setting("core.attributesFile", scope)) return *path;
  const std::string home = join_path(home_folder(), ".config");
  return join_path(environment("XDG_CONFIG_HOME").value_or(home), "git/attributes");
}

// The least that git takes for a repository, in which to ask what holds for any.
class EmptyRepository {
 public:
  explicit EmptyRepository(FileSystem& files) : folder_(files) {
    for (const char* folder : {"/.git", "/.git/objects", "/.git/refs"})
      files.make_folder(folder_.path + folder);
    files.create(folder_.path + "/.git/HEAD", "ref: refs/heads/main\n", {});
  }

  GitWorkingTree tree() const { return {folder_.path, {}}; }

 private:
  PrivateFolder folder_;
};

std::string no_effect(const std::string& pattern, const std::string& file, const Effect& effect) {
  return pattern + " has no effect in " + file +
         (effect.exception.empty() ? "" : ": " + effect.exception);
}

// Throws for a pattern that was asked for and has no effect.
void check_effects(const GitWorkingTree& tree, SetupChange& change) {
  std::vector<std::string> patterns = change.patterns;
  patterns.emplace_back(state_pattern);
  for (const std::string& pattern : patterns) {
    const Effect effect = effect_of(tree, pattern);
    if (effect.is_felt) {
      if (effect.exception.empty()) continue;
      change.warnings.push_back(pattern + " does not hold everywhere: " + effect.exception);
    } else if (&pattern == &patterns.back() && patterns.size() > 1) {
      change.warnings.push_back(no_effect(pattern, change.attributes_file, effect));
    } else {
      throw Error(Error::Code::bad_argument,
                  no_effect(pattern, change.attributes_file, effect) +
                      "; check the pattern, and any other line that sets `merge` for those files");
    }
  }
}

void add_attributes(FileSystem& files, const GitWorkingTree& tree, SetupChange& change) {
  const std::string& path = change.attributes_file;
  std::optional<std::string> before;
  {
    Transaction transaction(files, {path});
    before = transaction.current(path);
    std::string after = with_fugue_attributes(before.value_or(""), change.patterns);
    change.changed_attributes = after != before;
    transaction.write(path, std::move(after));
    transaction.commit();
  }
  try {
    check_effects(tree, change);
  } catch (const Error&) {
    if (before) write_file(files, path, *before);
    if (!before && files.status(path).kind == FileKind::file) files.remove(path);
    throw;
  }
}

// Each attributes file that git may read here, with the folder from which its patterns count.
std::vector<std::pair<std::string, std::string>> attributes_files(const GitWorkingTree& tree) {
  const std::string own = without_last_lf(tree.git({"rev-parse", "--git-path", "info/attributes"}));
  std::vector<std::pair<std::string, std::string>> all{
      {".gitattributes", ""}, {own, ""}, {users_attributes_file(Scope::in_force), ""}};
  for (const std::string& path :
       split_fields(run_git({"-C", tree.top, "ls-files", "-z", "--cached", "--others",
                             "--exclude-standard", "--", "*/.gitattributes"}))) {
    all.emplace_back(path, parent_of(path) + "/");
  }
  return all;
}

}  // namespace

SetupChange install_driver(FileSystem& files, const std::vector<std::string>& patterns,
                           bool global) {
  SetupChange change;
  const GitWorkingTree tree = global ? GitWorkingTree{} : GitWorkingTree::find();
  for (const std::string& typed : patterns) {
    change.patterns.push_back(pattern_from_top(files, tree, typed));
  }
  if (global) {
    change.attributes_file = users_attributes_file(Scope::outside);
    make_folders(files, parent_of(change.attributes_file));
    add_attributes(files, EmptyRepository(files).tree(), change);
  } else {
    change.attributes_file = join_path(tree.top, ".gitattributes");
    if (files.status(change.attributes_file).kind == FileKind::link) {
      throw Error(Error::Code::bad_argument,
                  change.attributes_file +
                      ": it is a link, which git does not follow; put a copy in its place");
    }
    add_attributes(files, tree, change);
  }

  for (const auto& [name, value] : settings) {
    // A setting that is there may be the user's own variant, such as one with --keep-both.
    const std::string present = own_setting(name, global).value_or("");
    if (present.find("fugue") != std::string::npos && present != first_textconv &&
        present != first_driver)
      continue;
    run_git({"config", scope_flag(global), "--replace-all", name, value});
    change.changed_config = true;
  }
  const std::string in_force = git_setting(driver.name).value_or("");
  if (in_force.find("fugue") == std::string::npos) {
    change.warnings.push_back("another config file sets " + std::string(driver.name) + " to '" +
                              in_force + "'; `git config --show-origin --list` names it");
  }
  return change;
}

SetupChange uninstall_driver(FileSystem& files, bool global) {
  SetupChange change;
  change.attributes_file = global ? users_attributes_file(Scope::outside)
                                  : join_path(GitWorkingTree::find().top, ".gitattributes");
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
    if (!own_setting(name, global)) continue;
    run_git({"config", scope_flag(global), "--unset-all", name});
    change.changed_config = true;
  }
  return change;
}

SetupStatus driver_status(FileSystem& files) {
  const GitWorkingTree tree = GitWorkingTree::find();
  const std::optional<std::string> converter = git_setting(textconv.name);
  SetupStatus status;
  status.has_driver = !git_setting(driver.name).value_or("").empty();
  status.has_textconv = converter.has_value();
  status.is_outdated = converter == first_textconv;
  status.lacks_fallback = git_setting(driver.name) == first_driver;
  for (const auto& [name, folder] : attributes_files(tree)) {
    const std::string path = join_path(tree.top, name);
    const FileKind kind = files.status(files.resolve(path)).kind;
    if (kind != FileKind::file) continue;
    for (const auto& [written, pattern] : fugue_patterns(files.read(path, max_value_bytes))) {
      const std::string shown = pattern_below(folder, written);
      if (std::ranges::count(status.patterns, shown) > 0) continue;
      const Effect effect = effect_of(tree, pattern_below(folder, pattern));
      if (effect.is_felt) {
        status.patterns.push_back(shown);
        continue;
      }
      const bool is_link = files.status(path).kind == FileKind::link;
      status.faults.push_back(
          no_effect(written, name, effect) +
          (is_link && name.ends_with(".gitattributes")
               ? "; git does not follow a link there, so put a copy in its place"
               : "; take that line out, and give the pattern to `fugue git install`"));
    }
  }
  return status;
}

}  // namespace fugue
