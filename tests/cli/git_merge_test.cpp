#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/sandbox.hpp"

namespace fugue::test {
namespace {

const std::string base = "one two\nthree four\nfive six\nseven eight\nnine ten\n";

// A repository that tracks one file, as text or as a state, with a branch `side` at its start.
struct Repository : Sandbox {
  explicit Repository(bool is_state, const std::string& start = base)
      : name(is_state ? "-my $note.fst" : "-my $note.md") {
    ok("git init repo");
    folder = "repo";
    ok("fugue git install '*.md'; git add .; git commit -m setup");
    if (!start.empty()) commit(start);
    ok("git branch side");
  }

  bool is_state() const { return name.ends_with(".fst"); }
  std::string file() const { return "'./" + name + "'"; }
  std::string text() const { return is_state() ? ok("fugue export " + file()) : get(name); }

  void save(const std::string& text) const {
    put(is_state() ? "../text" : name, text);
    if (is_state())
      ok("if [ -e " + file() + " ]; then fugue record " + file() +
         " ../text; else fugue init ../text -o " + file() + "; fi");
  }
  void commit(const std::string& text) const {
    save(text);
    ok("git add .; git commit -m edit");
  }
  void change(const std::string& old_word, const std::string& new_word) const {
    commit(replaced(text(), old_word, new_word));
  }

  // main has 1; side, which is checked out, has 2 and then 4.
  void diverge() const {
    change("one", "1");
    ok("git switch side");
    change("two", "2");
    change("four", "4");
  }

  std::string name;
};

std::string with(std::initializer_list<int> numbers) {
  const std::vector<std::string> words{"", "one", "two", "three", "four", "five", "six"};
  std::string text = base;
  for (const int number : numbers)
    text = replaced(text, words.at(static_cast<std::size_t>(number)), std::to_string(number));
  return text;
}

TEST_CASE("git merges and rebases edits that share a line", "[git]") {
  const Repository repo(GENERATE(false, true));
  repo.diverge();
  repo.ok(GENERATE("git merge main", "git pull --rebase . main"));
  CHECK(repo.text() == with({1, 2, 4}));
  CHECK(repo.ok("git status --porcelain").empty());
}

TEST_CASE("a rebase that drops a commit drops its edit", "[git]") {
  const Repository repo(GENERATE(false, true));
  repo.diverge();
  repo.ok("git rebase --onto main HEAD~1");
  CHECK(repo.text() == with({1, 4}));
}

TEST_CASE("a cherry-pick takes one commit, and a later merge doubles nothing", "[git]") {
  const Repository repo(GENERATE(false, true));
  repo.diverge();
  repo.commit(repo.text() + "added\n");
  repo.commit(repo.text() + "picked\n");
  repo.ok("git switch main; git cherry-pick side~2");
  CHECK(repo.text() == with({1, 4}));
  repo.ok("git cherry-pick side");
  CHECK(repo.text() == with({1, 4}) + "picked\n");
  repo.ok("git merge side");
  CHECK(repo.text() == with({1, 2, 4}) + "added\npicked\n");
}

TEST_CASE("a revert undoes an older commit", "[git]") {
  const Repository repo(GENERATE(false, true));
  repo.diverge();
  repo.ok("git revert HEAD~1");
  CHECK(repo.text() == with({4}));
  repo.ok("git merge main");
  CHECK(repo.text() == with({1, 4}));
}

TEST_CASE("a revert of the last commit outlasts a merge with a branch that has it", "[git]") {
  const Repository repo(GENERATE(false, true));
  repo.change("one", "1");
  repo.ok("git switch -C side");
  repo.change("two", "2");
  repo.ok("git switch main; git revert HEAD");
  repo.ok(GENERATE("git merge side", "git switch side; git merge main"));
  CHECK(repo.text() == with({2}));
}

TEST_CASE("a stash pops onto a changed line", "[git]") {
  const Repository repo(GENERATE(false, true));
  repo.save(with({2}));
  repo.ok("git stash");
  repo.change("one", "1");
  repo.ok("git stash pop");
  CHECK(repo.text() == with({1, 2}));
}

TEST_CASE("a file added on both sides keeps shared lines once", "[git]") {
  const Repository repo(GENERATE(false, true), "");
  repo.commit("top\n" + base);
  repo.ok("git switch side");
  repo.commit(base + "end\n");
  repo.ok("git merge main");
  CHECK(repo.text() == "top\n" + base + "end\n");
}

TEST_CASE("a criss-cross merge doubles nothing", "[git]") {
  const Repository repo(GENERATE(false, true));
  repo.diverge();
  repo.ok("git tag old; git merge main");
  repo.change("five", "5");
  repo.ok("git switch main; git merge old");
  repo.change("six", "6");
  REQUIRE(occurrences(repo.ok("git merge-base --all main side"), "\n") == 2);
  repo.ok("git merge side");
  CHECK(repo.text() == with({1, 2, 4, 5, 6}));
}

TEST_CASE("a rename carries the other side's edits", "[git]") {
  // Git finds a rename by the bytes that stay, so the edit of a compressed state comes after it.
  Repository repo(GENERATE(false, true));
  const std::string renamed = "new" + repo.name;
  repo.ok("git mv " + repo.file() + " '" + renamed + "'; git commit -m move; git switch side");
  repo.change("two", "2");
  repo.ok("git switch main");
  repo.name = renamed;
  repo.change("one", "1");
  repo.ok("git merge -X find-renames=10% side");
  CHECK(repo.text() == with({1, 2}));
}

TEST_CASE("rival edits get markers of git's size in text, and are kept whole in a state", "[git]") {
  const Repository repo(GENERATE(false, true));
  repo.put(".git/info/attributes", "* conflict-marker-size=9\n");
  repo.commit(replaced(with({6}), "two", "deux"));
  repo.ok("git switch side");
  repo.commit(replaced(with({5}), "two", "zwei"));
  const Finished merge = repo.run("git merge main");
  CHECK_THAT(merge.messages, Contains(repo.name + ": overlap at line 1"));
  CHECK(merge.status == (repo.is_state() ? 0 : 1));
  const std::string line =
      repo.is_state() ? "one deuxzwei\n"
                      : "<<<<<<<<< ours\none zwei\n=========\none deux\n>>>>>>>>> theirs\n";
  CHECK(repo.text() == replaced(with({5, 6}), "one two\n", line));
}

TEST_CASE("resolve finishes a merge in a clone that was not set up", "[git]") {
  Repository repo(GENERATE(false, true));
  repo.diverge();
  repo.ok("git clone . ../clone");
  repo.folder = "clone";
  REQUIRE(repo.run("git merge origin/main").status == 1);
  CHECK(repo.run("fugue git status").status == 1);
  repo.ok("mkdir sub; cd sub; fugue git install; fugue git resolve; git commit --no-edit");
  CHECK(repo.text() == with({1, 2, 4}));
}

TEST_CASE("resolve leaves alone a file that was edited since git stopped", "[git]") {
  const Repository repo(false);
  repo.diverge();
  REQUIRE(repo.run("git config --remove-section merge.fugue; git merge main").status == 1);
  repo.save("my own resolution\n");
  CHECK(repo.run("fugue git resolve").status == 1);
  CHECK(repo.text() == "my own resolution\n");
}

TEST_CASE("resolve marks an overlap, and a second run can keep both sides", "[git]") {
  const Sandbox box;
  box.ok(R"(git init; echo 'a red hat' > n.md; git add .; git commit -m base; git branch other
    echo 'a blue hat' > n.md; git commit -am blue; git switch other
    echo 'a green hat' > n.md; git commit -am green; ! git merge main)");
  CHECK(box.run("fugue git resolve n.md").status == 1);
  CHECK_THAT(box.get("n.md"), Contains("<<<<<<< ours"));
  CHECK(box.ok("fugue git resolve n.md --keep-both; cat n.md") == "a bluegreen hat\n");
}

TEST_CASE("git shows a state's text, and autocrlf never touches it", "[git]") {
  const Repository repo(true);
  repo.ok("git config core.autocrlf true");
  repo.save(with({1}));
  CHECK_THAT(repo.ok("git diff"), Contains("+1 two"));
  const std::string bytes = repo.get(repo.name);
  repo.ok("git commit -am edit; rm " + repo.file() + "; git checkout .");
  CHECK(repo.get(repo.name) == bytes);
  CHECK_THAT(repo.ok("git show"), Contains("-one two"));
  CHECK_THAT(repo.ok("git log -p"), Contains("+nine ten"));
}

}  // namespace
}  // namespace fugue::test
