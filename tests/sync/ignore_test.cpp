#include <set>

#include "support/catch.hpp"
#include "support/random.hpp"
#include "support/sandbox.hpp"
#include "sync/tree/glob.hpp"
#include "sync/tree/ignore.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

std::string some_rule(Random& random) {
  const std::vector<std::string> parts{
      "a",    "b",     "*",     "**",   "***",   "?",  "*.md", "a*",          "*b",
      "a?md", "[a-b]", "[!a]*", "[]a]", "[a-]",  "[a", "\\a",  "[[:alpha:]]", "[[:no:]]",
      "x\\ ", "x ",    "\\#*",  "\\!a", "**.md", "é",  "?*\\", "[^b].md",     "[b-a]"};
  std::string rule = random.string({"", "", "", "!", "/", "!/", "#"}, 1) + random.pick(parts);
  while (random.percent(45)) rule += "/" + random.pick(parts);
  return rule + random.string({"\n", "\n", "\n", "/\n", "  \n", "\r\n"}, 1);
}

TEST_CASE("a .fugueignore passes over the files that git check-ignore names", "[carriers]") {
  const Sandbox box;
  std::vector<std::string> paths;
  for (const std::string folder : {"", "a/", "b/", "a/b/", "a/a/b/", "b/x/"}) {
    for (const std::string name : {"a.md", "b.md", "ab", "x ", "#a", "!a", "é", "]", "-", "c"})
      paths.push_back(folder + name);
  }
  constexpr int cases = 300;
  Random random(1);
  std::vector<std::string> rules(cases);
  std::string asked;
  for (int number = 0; number < cases; ++number) {
    std::string& file = rules[static_cast<std::size_t>(number)];
    if (number == 0) file = "a/**/*.md\n";
    for (std::size_t left = 1 + random.below(4); left > 0; --left) file += some_rule(random);
    box.put(std::to_string(number) + "/.gitignore", file);
    for (const std::string& path : paths) asked += std::to_string(number) + "/" + path + '\0';
  }
  box.put("asked", asked);
  const std::string answer =
      box.ok("git init -q; git check-ignore -z --stdin < asked | tr '\\0' '\\n'");
  const auto lines = split_lines(answer);
  const std::set<std::string_view> ignored(lines.begin(), lines.end());
  REQUIRE(ignored.size() > 1000);
  for (std::size_t number = 0; number < rules.size(); ++number) {
    const IgnoreRules ours(rules[number]);
    for (const std::string& path : paths) {
      CAPTURE(rules[number], path);
      REQUIRE(ours.ignores_file(path) ==
              ignored.contains(std::to_string(number) + "/" + path + "\n"));
    }
  }
}

TEST_CASE("a pattern full of stars takes no search", "[sync]") {
  std::string pattern;
  for (int star = 0; star < 100; ++star) pattern += "*a";
  CHECK(matches_glob(pattern, std::string(1000, 'a')));
  CHECK(!matches_glob(pattern + "b", std::string(1000, 'a')));
}

}  // namespace
}  // namespace fugue::test
