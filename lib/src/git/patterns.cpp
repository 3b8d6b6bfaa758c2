#include "git/patterns.hpp"

#include <utility>
#include <vector>

#include "io/paths.hpp"

namespace fugue {
namespace {

// A folder's name as a pattern that matches only itself.
std::string literal_pattern(std::string_view folder) {
  std::string pattern;
  for (const char c : folder) {
    if (std::string_view("*?[\\").find(c) != std::string_view::npos) pattern += '\\';
    pattern += c;
  }
  return pattern;
}

// Where the set that opens at `at` closes, as in "[]a[:digit:]]".
std::size_t end_of_set(std::string_view pattern, std::size_t at) {
  at += pattern.substr(at + 1).find_first_of("!^") == 0 ? 2U : 1U;
  for (const std::size_t first = at; at < pattern.size(); ++at) {
    if (pattern[at] == ']' && at > first) return at;
    const std::size_t named = pattern.find(":]", at + 2);
    if (pattern.substr(at).starts_with("[:") && named != std::string_view::npos) at = named + 1;
  }
  return pattern.size();
}

// A character of a set, given without its brackets.
char member_of(std::string_view set) {
  if (set.find_first_of("!^") == 0) return set.find('_') == std::string_view::npos ? '_' : '+';
  if (set.starts_with("[:")) {
    return set.starts_with("[:upper") ? 'X' : set.find("digit") < 4 ? '0' : 'x';
  }
  return set.size() > 1 && set[0] == '\\' ? set[1] : set[0];
}

// A path that the pattern is meant for.
std::string example_of(std::string_view pattern) {
  constexpr char filler = 'x';
  std::string path;
  for (std::size_t at = pattern.starts_with('/') ? 1 : 0; at < pattern.size(); ++at) {
    const std::string_view rest = pattern.substr(at + 1);
    if (pattern[at] == '\\' && !rest.empty()) {
      path += pattern[++at];
    } else if (pattern[at] == '[' && !rest.empty()) {
      const std::size_t first = std::exchange(at, end_of_set(pattern, at)) + 1;
      path += member_of(pattern.substr(first, at - first));
    } else if (pattern[at] == '*' || pattern[at] == '?') {
      if (pattern[at] == '?' || !rest.starts_with('*')) path += filler;
    } else {
      path += pattern[at];
    }
  }
  return path.empty() || path.ends_with('/') ? path + filler : path;
}

bool has_slash(std::string_view pattern) {
  return pattern.find('/') != std::string_view::npos;
}

std::vector<std::string> paths_named_by(const GitWorkingTree& tree, const std::string& pattern) {
  constexpr std::size_t most_paths = 200;
  const std::string glob = ":(glob)" + (has_slash(pattern) ? "" : std::string("**/")) +
                           pattern.substr(pattern.starts_with('/') ? 1 : 0);
  const std::vector<std::string> all =
      split_fields(run_git({"-C", tree.top, "ls-files", "-z", "--cached", "--others",
                            "--exclude-standard", "--", glob, glob + "/**"}));
  std::vector<std::string> paths;
  for (std::size_t at = 0; at < all.size(); at += all.size() / most_paths + 1) {
    paths.push_back(all[at]);
  }
  if (paths.empty()) paths.push_back(example_of(pattern));
  return paths;
}

}  // namespace

std::string pattern_from_top(FileSystem& files, const GitWorkingTree& tree, std::string typed) {
  const auto refuse = [given = typed](const std::string& why) {
    throw Error(Error::Code::bad_argument, given + ": " + why);
  };
  if (typed.empty()) {
    throw Error(Error::Code::bad_argument, "a pattern is empty; write one such as '*.md'");
  }
  if (const std::size_t brace = typed.find('{');
      brace != std::string::npos && typed.find('}', typed.find(',', brace)) != std::string::npos) {
    refuse("git does not expand braces; give each pattern by itself");
  }
  std::string folder = literal_pattern(tree.prefix);
  bool is_folder = typed.ends_with('/') || typed == "." || typed == "..";
  if (!tree.top.empty()) {
    if (typed.starts_with('/') && is_within(typed, tree.top)) {
      typed = "/" + typed.substr(tree.top.size());
      folder.clear();
    }
    const std::string named = tree.top + "/" + (folder.empty() ? "" : tree.prefix) + typed;
    is_folder = is_folder || files.status(named).kind == FileKind::folder;
  }
  if (!is_folder && !has_slash(typed)) return typed;

  const std::string whole = folder + typed + (is_folder ? "/**" : "");
  std::string pattern;
  for (const std::string_view part : parts_of(whole)) {
    if (part == "..") {
      if (pattern.empty()) refuse("it leads out of the repository");
      pattern.erase(pattern.rfind('/'));
    } else if (!part.empty() && part != ".") {
      pattern.append("/").append(part);
    }
  }
  // Any slash ties a pattern to the top.
  const bool keeps_first = pattern.rfind('/') == 0 || whole.starts_with('/');
  return pattern.substr(keeps_first ? 0 : 1);
}

std::string pattern_below(std::string_view folder, const std::string& pattern) {
  if (folder.empty()) return pattern;
  return literal_pattern(folder) + (has_slash(pattern) ? "" : "**/") +
         pattern.substr(pattern.starts_with('/') ? 1 : 0);
}

Effect effect_of(const GitWorkingTree& tree, const std::string& pattern) {
  // No path in git has such a part, and git refuses to be asked about some.
  for (const char* part : {"/./", "/../", "//"}) {
    const std::string whole = (pattern.starts_with('/') ? "" : "/") + pattern;
    if ((whole.ends_with('/') ? whole : whole + "/").find(part) != std::string::npos) return {};
  }
  std::vector<std::string> arguments = paths_named_by(tree, pattern);
  arguments.insert(arguments.begin(), {"check-attr", "-z", "merge", "--"});
  // Each answer is a path, the attribute's name, and its value.
  const std::vector<std::string> fields = split_fields(tree.git(arguments));
  Effect effect;
  for (std::size_t at = 0; at + 2 < fields.size(); at += 3) {
    const std::string& value = fields[at + 2];
    effect.is_felt = effect.is_felt || value == "fugue";
    if (value != "fugue" && effect.exception.empty()) {
      effect.exception = "`git check-attr merge` says \"" + value + "\" for " + fields[at];
    }
  }
  return effect;
}

}  // namespace fugue
