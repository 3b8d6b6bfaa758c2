// What a team that hands its merges to the driver needs beside it.

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/machine.hpp"
#include "support/sandbox.hpp"

namespace fugue::test {
namespace {

// Two branches that both changed the first and the last line of a note, and of its state.
struct TwoBranches : Sandbox {
  explicit TwoBranches(const std::string& our_rent) {
    ok(R"(
      save() { printf 'Lunch is on %s at the %s.\n\n1\n2\n3\n4\n\nRent is %s.\n' "$@" > 'a plan.md'; }
      git init -q; fugue git install '*.md'; save Monday cafe 900; git add .; git commit -qm base
      git switch -qc side; save Monday library 950; git commit -qam side
      git switch -q main; save Tuesday cafe )" +
       our_rent + "; git commit -qam main");
  }
};

const std::string reviewed_lunch =
    "a plan.md:1\n"
    "     was | Lunch is on Monday at the cafe.\n"
    "    ours | Lunch is on Tuesday at the cafe.\n"
    "  theirs | Lunch is on Monday at the library.\n"
    "  result | Lunch is on Tuesday at the library.\n";

TEST_CASE("review shows just the places where git would have stopped", "[git]") {
  const TwoBranches box("900");
  CHECK(has(box.run("fugue git review").messages, "no merge of two commits"));
  box.ok("git merge --no-commit side");
  CHECK(box.ok("fugue git review") == reviewed_lunch);
  box.ok("git commit -q --no-edit; git rm -q 'a plan.md'; git commit -qm later; mkdir below");
  CHECK(box.ok("cd below; fugue git review HEAD~") == reviewed_lunch);
  CHECK(has(box.ok("TERM=xterm script -qec 'fugue git review HEAD~' /dev/null"), "mTuesday\x1B["));
  CHECK(has(box.run("fugue git review -- --all").messages, "no such commit"));
}

TEST_CASE("review names a file that git is told not to merge", "[git]") {
  const Sandbox box;
  box.ok(R"(
    git init -q; echo 'a.lock -merge' > .gitattributes; seq 20 > a.lock; git add .; git commit -qm base
    git switch -qc side; sed -i s/^2$/two/ a.lock; git commit -qam side
    git switch -q main; sed -i s/15/fifteen/ a.lock; git commit -qam main)");
  CHECK(box.run("git merge side").status == 1);
  CHECK(has(box.ok("fugue git review"), "a.lock: both sides changed it, and git stops at it"));
}

TEST_CASE("review takes a stopped rebase, and resolve --list a file without markers", "[git]") {
  const TwoBranches box("975");
  box.run("git rebase side");
  CHECK(has(box.ok("fugue git review"), "result | Lunch is on Tuesday at the library.\n"));
  box.run("git rebase --abort; git rm -q 'a plan.md'; git commit -qm gone; git merge side");
  const Finished listed = box.run("fugue resolve --list");
  CHECK((listed.status == 1 && has(listed.messages, "no markers")));
}

TEST_CASE("review takes a squash or a revert under way, and needs no attributes", "[git]") {
  const TwoBranches box("900");
  const Finished squashed = box.run("git merge --squash side >&2; fugue git review");
  CHECK((squashed.output == reviewed_lunch && has(squashed.messages, "in this squash")));
  box.ok("git reset -q --hard; git merge -q --no-edit side; git revert -n HEAD^");
  CHECK(has(box.ok("fugue git review"), "result | Lunch is on Monday at the library.\n"));
  box.ok("git revert --abort; git rm -q .gitattributes; git commit -qm later");
  CHECK(box.ok("fugue git review HEAD~") == reviewed_lunch);
}

TEST_CASE("review finds the conflicts of git's merge, which aligns lines in its own way", "[git]") {
  CHECK(has(Sandbox().ok(R"(
    git init -q; fugue git install '*.md'; save() { printf "$1" > p.md; git add .; git commit -qm x; }
    save '\nline 1\n- [ ] call\n---\n- [ ] call\n'; git switch -qc side
    save '\nline 1\n- [ ] call\n- [ ] call\n'; git switch -q main
    save '\n- [ ] call\n- [ ] call\n---\n'; git merge side >&2 || true; fugue git review)"),
            "p.md:"));
}

TEST_CASE("a state that git has left with our side alone does not pass as settled", "[git]") {
  const Sandbox box;
  box.run(R"(
    save() { printf "$1" | fugue record t.fst -; git commit -qam x; }
    git init -q; fugue git install; printf 'a\nb\nc\n' > t.txt; fugue init t.txt; git add .
    git commit -qm base; git switch -qc side; save 'a\nb\nC\n'; git switch -q main; save 'A\nb\nc\n'
    PATH=$(git --exec-path); git merge side)");
  for (const char* line : {"fugue resolve t.fst", "fugue resolve --list t.fst", "fugue resolve"}) {
    const Finished result = box.run(line);
    CHECK((result.status == 1 && has(result.messages, "`fugue git resolve t.fst`")));
  }
  CHECK(box.ok("fugue git resolve t.fst; fugue resolve --list t.fst; fugue export t.fst") ==
        "A\nb\nC\n");
  CHECK(box.ok("fugue git review") ==
        "t.fst: both sides changed it, and git takes it for binary\n");
}

TEST_CASE("resolve takes no heading for a marker, and adds no final line break", "[git]") {
  const Sandbox box;
  const auto stop_at = [&](const std::string& ours) {
    box.run(R"(
      save() { printf "$1" > p.md; git add .; git commit -qm x; }
      git init -q; fugue git install '*.md'; save 'intro'; git switch -qc side; save 'Plans'
      git switch -q main; save ')" +
            ours + "'; git merge side");
    return box.run("fugue resolve --keep 1");
  };
  SECTION("a heading") {
    const Finished result = stop_at("Roadmap\n=======\nours");
    CHECK((result.status == 1 && has(result.messages, "in an editor")));
  }
  SECTION("a last line") {
    CHECK(stop_at("Roadmap").status == 0);
    CHECK(box.get("p.md") == "Roadmap");
  }
}

TEST_CASE("where git cannot find fugue, it leaves its own markers", "[git]") {
  const TwoBranches box("900");
  box.ok(
      "git config merge.fugue.driver 'fugue merge-driver --marker-size %L --path %P -- %O %A %B'");
  CHECK(has(box.run("fugue git status").messages, "would leave no markers"));
  CHECK(box.run("fugue git install; PATH=$(git --exec-path); git merge side").status == 1);
  CHECK(has(box.get("a plan.md"),
            "Tuesday at the cafe.\n=======\nLunch is on Monday at the library"));
}

TEST_CASE("resolve settles and stages the conflicts of a stopped merge", "[git]") {
  const TwoBranches box("975");
  box.run("git config merge.conflictStyle diff3; git merge side");
  const Finished listed = box.run("fugue resolve --list");
  CHECK(listed.status == 1);
  CHECK(has(listed.output,
            "was | Rent is 900.\n  1 | Rent is 975.\n      (ours)\n  2 | Rent is 950."));
  SECTION("by itself") {
    CHECK(has(box.run("fugue resolve --keep 2").messages, "staged"));
  }
  SECTION("as the manual's merge tool") {
    const std::string page = bytes_of(FUGUE_SOURCE_DIR "/man/fugue-git.7.md");
    const std::size_t begin = page.find("git config merge.tool");
    box.ok(page.substr(begin, page.find("```", begin) - begin));
    box.run("echo s | script -qec 'git mergetool' /dev/null");
    CHECK(!box.ok("git ls-files --unmerged").empty());
    box.ok("echo 2 | script -qec 'git mergetool' /dev/null");
  }
  CHECK(box.ok("git ls-files --unmerged; git show ':a plan.md' | tail -n 2") == "\nRent is 950.\n");
  CHECK(box.run("fugue resolve --list").status == 0);
}

TEST_CASE("a repository of another user's names safe.directory", "[git]") {
  const std::string said =
      Sandbox().run("git init -q; GIT_TEST_ASSUME_DIFFERENT_OWNER=1 fugue git install").messages;
  CHECK((has(said, "safe.directory") && !has(said, "git init")));
}

TEST_CASE("the recipe for a clone that is carried by hand gets through a compaction", "[git]") {
  const std::string page = bytes_of(FUGUE_SOURCE_DIR "/man/fugue-sync.7.md");
  const std::size_t begin = page.find("git -C box pull");
  const Sandbox box;
  box.put("recipe", page.substr(begin, page.find("```", begin) - begin));
  CHECK(box.ok(R"(
    exec 3>&1 >&2; git init -q --bare hub.git; git clone -q hub.git first
    git -C first commit -q --allow-empty -m Start; git -C first push -q origin HEAD
    for it in a b; do mkdir -p $it/notes; git clone -q hub.git $it/box; done
    seq 200 > a/notes/n.md; for it in a b; do (cd $it; . ../recipe); done
    # Apart, each device joins the same old files into a new one, and removes them.
    for it in a b; do
      for edit in $(seq 70); do echo $it$edit >> $it/notes/n.md; fugue sync $it/notes; done
      git -C $it/box add -A; git -C $it/box commit -qm Apart
    done
    git -C a/box log --diff-filter=D --name-only --no-renames | grep -q fst
    for it in a b a; do (cd $it; . ../recipe); done
    cmp a/notes/n.md b/notes/n.md; wc -l < a/notes/n.md >&3)") == "340\n");
}

TEST_CASE("a script can ask for a merge's overlaps, and for those of several states", "[cli]") {
  Machine machine;
  machine.fork("Rent is 900.\n", "Rent is 950.\n", "Rent is 975.\n");
  const auto before = machine.files.contents("/", true);
  CHECK(machine.run("merge a.fst b.fst --dry-run --exit-code").status == 1);
  CHECK(has(machine.ok("merge a.fst b.fst --dry-run").messages, "overlap at line 1"));
  CHECK(machine.files.contents("/", true) == before);
  machine.ok("merge a.fst a.fst --exit-code");
  CHECK(machine.run("merge a.fst b.fst --exit-code").status == 1);
  const Finished listed = machine.run("resolve b.fst a.fst --list");
  CHECK((listed.status == 1 && listed.output.starts_with("a.fst:1")));
  CHECK(has(machine.refused("resolve b.fst a.fst --keep 1"), "name one"));
  machine.input = machine.text("a.fst --markers");
  machine.files.put("marked.txt", machine.input);
  CHECK(has(machine.ok("merge a.fst b.fst --text marked.txt --dry-run").messages, "markers"));
  CHECK(has(machine.ok("record a.fst -").messages, "still has conflict markers"));
}

TEST_CASE("diff shows what a delta would change", "[cli]") {
  Machine machine;
  machine.fork(GENERATE("one\n", ""), "one\ntwo\nthree\n", "");
  machine.ok("merge a.fst a.fst -o new.fst");
  machine.input = "one\nthree\n";
  machine.ok("record new.fst - --delta delta.fst");
  CHECK(machine.ok("diff a.fst delta.fst").output.ends_with(" one\n-two\n three\n"));
  CHECK(machine.ok("diff new.fst a.fst").output.ends_with(" one\n+two\n three\n"));
  machine.ok("merge new.fst new.fst -o older.fst");
  for (const char* text : {"one\nthree\nfour\n", "one\nthree\nfour and five\n"}) {
    machine.input = text;
    machine.ok("record new.fst - --delta delta.fst");
  }
  CHECK(has(machine.ok("diff older.fst delta.fst").messages, "waiting for edits"));
}

}  // namespace
}  // namespace fugue::test
