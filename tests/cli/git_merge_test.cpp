#include <array>

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/sandbox.hpp"

namespace fugue::test {
namespace {

const std::string base = "one or two\nthree or four\nfive or six\nseven or eight\nnine or ten\n";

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

  // Each branch commits its first text, merges the other's, and settles on its second. main is
  // checked out.
  void criss_cross(const std::array<std::string, 2>& on_main,
                   const std::array<std::string, 2>& on_side) const {
    commit(on_main[0]);
    ok("git tag first; git switch side");
    commit(on_side[0]);
    ok("git tag second; git merge --no-commit first || true");
    commit(on_side[1]);
    ok("git switch main; git merge --no-commit second || true");
    commit(on_main[1]);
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

std::string with_four_as(const std::string& word, std::initializer_list<int> numbers = {}) {
  return replaced(with(numbers), "four", word);
}

TEST_CASE("a criss-cross merge stops where each side kept its own line, and only there", "[git]") {
  const Repository repo(false);
  const std::string first = "zero\n\n";
  repo.criss_cross({with_four_as("vier"), with_four_as("vier") + "eleven\n"},
                   {with_four_as("quatre"), first + with_four_as("quatre")});
  const Finished merge = repo.run(GENERATE("git merge side", "git merge -s recursive side"));
  CHECK(merge.status == 1);
  CHECK_THAT(merge.messages, Contains("overlap at line 4"));
  CHECK(repo.text() ==
        first +
            replaced(base, "three or four\n",
                     "<<<<<<< ours\nthree or vier\n=======\nthree or quatre\n>>>>>>> theirs\n") +
            "eleven\n");
}

TEST_CASE("a criss-cross merge loses neither line where it does not stop", "[git]") {
  const Repository repo(GENERATE(false, true));
  repo.ok(
      "git config merge.fugue.driver 'fugue merge-driver --keep-both --marker-size %L --path %P -- "
      "%O %A %B'");
  repo.criss_cross({with_four_as("vier"), with_four_as("vier")},
                   {with_four_as("quatre"), with_four_as("quatre")});
  CHECK_THAT(repo.run("git merge side").messages, Contains("overlap"));
  CHECK_THAT(repo.text(), Contains("vier") && Contains("quatre") && !Contains("<<<"));
}

TEST_CASE("picking another choice for an overlap loses neither version", "[git]") {
  const Repository repo(true);
  repo.commit(with_four_as("vier"));
  repo.ok("git switch side");
  repo.commit(with_four_as("quatre"));
  repo.ok("git merge main; git branch other");
  repo.commit(with_four_as("quatre"));
  repo.ok("git switch other");
  repo.commit(repo.text() + "added\n");
  repo.commit(with_four_as("vier") + "added\n");
  repo.ok("git switch side");
  CHECK_THAT(repo.run("git cherry-pick other").messages, Contains("overlap"));
  CHECK_THAT(repo.text(), Contains("vier") && Contains("quatre") && !Contains("added"));
}

TEST_CASE("markers follow merge.conflictStyle", "[git]") {
  const Repository repo(false);
  repo.commit(with_four_as("vier"));
  repo.ok("git switch side");
  repo.commit(with_four_as("quatre"));
  const std::string style = GENERATE("merge", "diff3", "zdiff3");
  CHECK(repo.run("git -c merge.conflictStyle=" + style + " merge main").status == 1);
  CHECK_THAT(repo.text(), Contains(std::string("<<<<<<< ours\nthree or quatre\n") +
                                   (style == "merge" ? "" : "||||||| base\nthree or four\n") +
                                   "=======\nthree or vier\n>>>>>>> theirs\n"));
}

TEST_CASE("a criss-cross merge stops where one side kept a line and one its removal", "[git]") {
  const Repository repo(false);
  const std::string without = replaced(base, "three or four\n", "");
  repo.criss_cross({without, without}, {with({4}), with({4})});
  CHECK(repo.run("git merge side").status == 1);
  CHECK_THAT(repo.text(), Contains("ours\n=======\nthree or 4\n>"));
}

TEST_CASE("a criss-cross merge goes through where both sides settled alike", "[git]") {
  const Repository repo(false);
  repo.criss_cross({with_four_as("vier"), with_four_as("4", {1, 5})},
                   {with_four_as("quatre"), with_four_as("4", {2, 6})});
  repo.ok("git merge side");
  CHECK(repo.text() == with({1, 2, 4, 5, 6}));
}

TEST_CASE("a criss-cross merge of a file that the driver cannot merge picks no side", "[git]") {
  const Repository repo(false);
  const std::string mine("\0\1mine", 6);
  const std::string yours("\0\1yours", 7);
  repo.criss_cross({mine, mine}, {yours, yours});
  CHECK(repo.run("git merge side").status == 1);
  CHECK(repo.text() == mine);
}

TEST_CASE("markers that a file keeps as its text merge as text", "[git]") {
  const std::string page = "<<<<<<< HEAD\none or two\n=======\nthree\n>>>>>>> topic\n";
  const Repository repo(false, page);
  repo.change("one", "1");
  repo.ok("git switch side");
  repo.change("two", "2");
  repo.ok("git merge main");
  CHECK(repo.text() == replaced(page, "one or two", "1 or 2"));
}

TEST_CASE("a source file with the suffix of states merges as git would", "[git]") {
  const Sandbox box;
  box.put("A.fst", base);
  box.ok(R"(fugue git install --global; git init; git add .; git commit -m base
    git switch -c far; sed -i s/ten/10/ A.fst; git commit -am far
    git switch -c near main; sed -i s/two/2/ A.fst; git commit -am near
    git switch main; sed -i s/one/1/ A.fst; git commit -am main; git merge far)");
  CHECK(box.get("A.fst") == replaced(with({1}), "ten", "10"));
  CHECK(box.run("git merge near").status == 1);
  CHECK(
      box.get("A.fst").starts_with("<<<<<<< ours\n1 or two\n=======\none or 2\n>>>>>>> theirs\n"));
  CHECK_THAT(box.run("fugue git resolve").messages, Contains("no fugue state"));
  CHECK_THAT(box.ok("git log -p"), Contains("+nine or 10"));
}

TEST_CASE("git log goes on past any content", "[git]") {
  const Repository repo(true);
  const std::string state = repo.get(repo.name);
  for (const std::string& bytes : {state.substr(0, 20), state.substr(0, 21), std::string(),
                                   std::string("\0\1", 2), std::string("module A\n")}) {
    repo.put(repo.name, bytes);
    repo.ok("git commit -am bad");
  }
  CHECK_THAT(repo.ok("git log -p"), Contains("+module A") && Contains("binary data") &&
                                        Contains("+[fugue: 21 bytes") && Contains("+nine or ten"));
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
      repo.is_state() ? "one or deux\none or zwei\n"
                      : "<<<<<<<<< ours\none or zwei\n=========\none or deux\n>>>>>>>>> theirs\n";
  CHECK(repo.text() == replaced(with({5, 6}), "one or two\n", line));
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

TEST_CASE("resolve leaves alone a file in which one of two conflicts is settled", "[git]") {
  const std::string gap = "-\na\nb\nc\nd\ne\n";
  const Repository repo(false, "one or two\n" + gap + "five or six\n");
  repo.commit("1 or two\n" + gap + "5 or six\n");
  repo.ok("git switch side");
  repo.commit("one or 2\n" + gap + "five or 6\n");
  REQUIRE(repo.run("git config --remove-section merge.fugue; git merge main").status == 1);
  repo.ok("sed -i '1d;3,5d' " + repo.file());
  const std::string settled = repo.text();
  CHECK(repo.run("fugue git resolve").status == 1);
  CHECK(repo.text() == settled);
  repo.ok("git checkout --ours .; fugue git resolve");
  CHECK(repo.text() == "1 or 2\n" + gap + "5 or 6\n");
}

TEST_CASE("resolve takes a file that has a working-tree-encoding", "[git]") {
  const Sandbox box;
  const std::string encoding = GENERATE("UTF-16", "UTF-16LE", "UTF-32BE", "ISO-8859-1", "EUC-JP");
  const std::string output = box.ok("e=" + encoding + R"(
    save() { echo "$1" | iconv -f UTF-8 -t $e > n.md; git add .; git commit -qm edit; }
    git init -q; echo "*.md merge=fugue working-tree-encoding=$e" > .gitattributes
    save 'one § or two'; git branch side; save '1 § or two'; git switch -q side; save 'one § or 2'
    git merge main >&2 && exit 1
    fugue git resolve; git show :n.md; iconv -f $e -t UTF-8 n.md)");
  CHECK(output == "1 § or 2\n1 § or 2\n");
}

TEST_CASE("resolve marks an overlap, and a second run can keep both sides", "[git]") {
  const Sandbox box;
  box.ok(R"(git init; echo 'a red hat' > n.md; git add .; git commit -m base; git branch other
    echo 'a blue hat' > n.md; git commit -am blue; git switch other
    echo 'a green hat' > n.md; git commit -am green; ! git merge main)");
  CHECK(box.run("fugue git resolve n.md").status == 1);
  CHECK_THAT(box.get("n.md"), Contains("<<<<<<< ours"));
  CHECK(box.ok("fugue git resolve n.md --keep-both; cat n.md") == "a blue hat\na green hat\n");
}

TEST_CASE("git shows a state's text, and autocrlf never touches it", "[git]") {
  const Repository repo(true);
  repo.ok("git config core.autocrlf true");
  repo.save(with({1}));
  CHECK_THAT(repo.ok("git diff"), Contains("+1 or two"));
  const std::string bytes = repo.get(repo.name);
  repo.ok("git commit -am edit; rm " + repo.file() + "; git checkout .");
  CHECK(repo.get(repo.name) == bytes);
  CHECK_THAT(repo.ok("git show"), Contains("-one or two"));
  CHECK_THAT(repo.ok("git log -p"), Contains("+nine or ten"));
}

}  // namespace
}  // namespace fugue::test
