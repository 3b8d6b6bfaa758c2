#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/machine.hpp"
#include "support/sandbox.hpp"

namespace fugue::test {
namespace {

TEST_CASE("install keeps what is there, changes nothing twice, and uninstall undoes it", "[git]") {
  const Sandbox box;
  box.ok("git init; git config merge.other.driver true; mkdir sub");
  box.put(".gitattributes", "# mine\n*.md text\n");
  const std::string config = box.get(".git/config");
  box.ok("cd sub; fugue git install '*.md' 'docs/*.txt'");
  CHECK(box.get(".gitattributes") ==
        "# mine\n*.md text\n*.fst merge=fugue diff=fugue -text\n*.md merge=fugue\nsub/docs/*.txt "
        "merge=fugue\n");
  CHECK_THAT(box.run("fugue git install '*.md'").messages, Contains("already set up"));
  CHECK_THAT(box.ok("fugue git status"), Contains("*.md"));
  box.ok("fugue git uninstall");
  CHECK(box.get(".gitattributes") == "# mine\n*.md text\n");
  CHECK(box.get(".git/config") == config);
}

TEST_CASE("patterns with blanks, quotes and dashes stay text", "[git]") {
  const Sandbox box;
  const std::string names =
      R"sh( -- 'my notes.md' '"q".md' '-d.md' '#h.md' '!x.md' '$(touch ran).md')sh";
  box.ok("git init; fugue git install" + names);
  CHECK(occurrences(box.ok("git check-attr merge" + names), "merge: fugue") == 6);
  CHECK(box.ok("ls").empty());
}

TEST_CASE("install works in a linked worktree, and for all repositories", "[git]") {
  const Sandbox box;
  box.ok(
      "git init a; cd a; git commit --allow-empty -m start; git worktree add ../b; cd ../b; fugue "
      "git install; fugue git status");
  CHECK(has(box.get("b/.gitattributes"), "*.fst"));
  box.ok("fugue git install --global '*.tex'; git init c; cd c; fugue git status");
  CHECK(box.ok("git -C c check-attr merge x.tex") == "x.tex: merge: fugue\n");
  CHECK(box.run("fugue git uninstall --global; cd c; fugue git status").status == 1);
}

TEST_CASE("install says where it is outside a repository, or fugue is not on PATH", "[git]") {
  const Sandbox box;
  const Finished outside = box.run("fugue git install");
  CHECK(outside.status == 2);
  CHECK_THAT(outside.messages, Contains("not in a git repository"));
  const Finished hidden = box.run(R"sh(
    git init -q; mkdir bin; ln -s "$(command -v git)" bin
    own=$(command -v fugue); PATH=$PWD/bin "$own" git install)sh");
  CHECK(hidden.status == 0);
  CHECK_THAT(hidden.messages, Contains("not on PATH"));
}

TEST_CASE("the driver leaves OURS alone and names the path where a side is unusable", "[git]") {
  Machine machine;
  machine.fork("a\n", "a\nb\n", "c\na\n");
  machine.files.put("cut", machine.files.get("b.fst").substr(0, 20));
  machine.files.put("empty", "");
  machine.files.put("text", "text\n");
  machine.files.put("binary", std::string("\0\1\2", 3));
  for (const std::string sides : {"empty a.fst cut", "cut a.fst b.fst", "b.fst a.fst empty",
                                  "b.fst empty a.fst", "empty a.fst text", "empty text binary"}) {
    CHECK_THAT(machine.refused("merge-driver --path doc/x " + sides), Contains("doc/x: "));
  }
}

TEST_CASE("the driver keeps both sides on request", "[git]") {
  Machine machine;
  machine.files.put("base", "x\n");
  machine.files.put("ours", "a\n");
  machine.files.put("theirs", "b\n");
  CHECK_THAT(machine.ok("merge-driver base ours theirs --keep-both").messages, Contains("overlap"));
  CHECK(machine.files.get("ours") == "a\nb\n");
}

}  // namespace
}  // namespace fugue::test
