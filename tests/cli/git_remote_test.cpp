// A git remote as FOLDER, with the real git.

#include "git/url.hpp"

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/memory_files.hpp"
#include "support/sandbox.hpp"

namespace fugue::test {
namespace {

// Devices a and b, in step through hub.git with one note.
struct TwoClones : Sandbox {
  explicit TwoClones(const std::string& flags = {}) {
    ok("git init -q --bare hub.git; mkdir a; echo one > a/n.md; echo 'plum anvil river quartz' > "
       "key\n"
       "printf 'x\\0y' > a/p.png; for it in a b; do fugue sync $it \"file://$PWD/hub.git\" " +
       flags + "; done");
  }

  std::string settled() const {
    return ok("for it in a b a; do fugue sync $it >&2; done; diff -r -x .fugue a b; cat b/n.md");
  }
  // Puts a git before the real one, which runs a script first.
  std::string with_git(const std::string& script) const {
    put("bin/git", "#!/bin/bash\n" + script + "\nPATH=${PATH#*:} exec git \"$@\"\n");
    return "chmod +x bin/git; export PATH=$PWD/bin:$PATH TOP=$PWD\n";
  }
};

TEST_CASE("a URL is told from a folder, and shown without its secrets", "[git]") {
  MemoryFiles files;
  files.put_folder("there:is");
  for (const char* url : {"git@host:me/notes.git", "h:notes", "ssh://host/n", "file:///n"})
    CHECK(is_url(files, url));
  for (const char* folder : {"there:is", "./host:notes", "C:/notes", "notes", "a/b://c"})
    CHECK(!is_url(files, folder));
  CHECK(shown_url("https://me:se@cret@host/n@2") == "https://host/n@2");
  CHECK(shown_url("https://me:se/cret@host/n") == "https://host/n");
  CHECK(shown_url("https://token@host:8080/n") == "https://host:8080/n");
  CHECK(shown_url("https://me:se?cret@host/n?token=secret") == "https://host/n");
  CHECK(shown_url("ssh://me:secret@host/n") == "ssh://me@host/n");
  CHECK(without_secrets("no way for 'https://token@host'", "https://token:word@host/n") ==
        "no way for 'https://***@host'");
}

TEST_CASE("a sync uses one branch, commits only news, and ignores the person's conversions",
          "[git]") {
  const TwoClones box;
  box.put("../home/.config/git/attributes", "* text eol=crlf filter=broken\n");
  box.put("../home/.config/git/ignore", "*\n");
  box.ok(
      "git config --global filter.broken.clean false; git config --global filter.broken.required "
      "true\n"
      "git config --global commit.gpgSign true; git config --global --unset user.email || true\n"
      "echo two >> a/n.md; sed -i 1izero b/n.md");
  CHECK(box.settled() == "zero\none\ntwo\n");
  const std::string refs = box.ok("git -C hub.git for-each-ref");
  CHECK(
      box.ok("GIT_DIR=nowhere GIT_INDEX_FILE=no fugue sync a 2>&1; git -C hub.git for-each-ref") ==
      "up to date\n" + refs);
  CHECK((occurrences(refs, "\n") == 1 && refs.ends_with("refs/heads/fugue\n")));
  CHECK(
      box.ok("fugue export \"file://$PWD/hub.git\" -o all; cat all/n.md; cmp all/p.png a/p.png") ==
      "zero\none\ntwo\n");
}

TEST_CASE("a local repository that is named without its URL gets a hint", "[git]") {
  const TwoClones box;
  CHECK(has(box.run("fugue sync a file:$PWD/hub.git").messages, "starts with file:///"));
  CHECK(has(box.run("fugue sync a hub.git").messages, "name it as file:///"));
  CHECK(has(box.run("mkdir me@host:n; fugue sync b me@host:n").messages, "nothing is pushed"));
}

TEST_CASE("offline is said, and the edits go with the next sync", "[git]") {
  const TwoClones box;
  const Finished offline = box.run("mv hub.git away; echo two >> a/n.md; fugue sync a");
  CHECK((offline.status == 2 && offline.output.empty()));
  CHECK(has(offline.messages, "go with the next sync"));
  CHECK(has(box.ok("fugue status a"), "failed: file://"));
  CHECK(box.ok("mv away hub.git; fugue sync a") == "sent:     changed n.md\n");
  CHECK(!has(box.ok("fugue status a"), "failed"));
  CHECK(box.settled() == "one\ntwo\n");
}

TEST_CASE("nothing is lost to what happens at the remote, or to the clone", "[git]") {
  const TwoClones box;
  box.ok("git -C hub.git tag old fugue; echo two >> a/n.md; fugue sync a; sed -i 1izero b/n.md");
  box.put("refusal", "#!/bin/sh\necho not today; exit 1\n");
  const std::vector<std::string> mishaps{
      // Another device pushes first.
      "echo new > a/new.md\n" +
          box.with_git(
              "[[ $* == *' push '* ]] && mkdir $TOP/once && PATH=${PATH#*:} fugue sync $TOP/a") +
          "fugue sync b; test -f b/new.md",
      R"(install -D refusal hub.git/hooks/pre-receive; if fugue sync b > sent 2> said; then false; fi
         grep 'not today' said; if grep sent sent; then false; fi; rm hub.git/hooks/pre-receive)",
      "git -C hub.git branch -f fugue old", "git -C hub.git branch -D fugue",
      // A power cut has emptied files.
      R"(find a/.fugue/remotes/*/git/objects b/.fugue/remotes/*/files/*.fst -type f |
           while read -r file; do rm -f $file; touch $file; done)",
      "rm -r b/.fugue/remotes; mv a c; fugue sync c; mv c a",
      // Someone has pushed damaged files.
      R"(git clone -qb fugue hub.git c; truncate -s 10 c/*.fst; git -C c commit -qam cut
         git -C c push -q)"};
  const std::string& mishap = mishaps[GENERATE(range(0U, 7U))];
  CAPTURE(mishap);
  box.ok(mishap);
  CHECK(box.settled() == "zero\none\ntwo\n");
  CHECK(box.ok("fugue export \"file://$PWD/hub.git\" --path n.md") == "zero\none\ntwo\n");
}

TEST_CASE("a kill before or after any git process loses nothing, and their number is fixed",
          "[git]") {
  const TwoClones box;
  const std::string wrapped = box.with_git(R"(
    echo >> $TOP/calls; calls=$(wc -l < $TOP/calls)
    (( 2 * calls - 1 == STEP )) && kill -9 $PPID && exit
    (( 2 * calls == STEP )) && { PATH=${PATH#*:} git "$@"; kill -9 $PPID; exit; })");
  std::string expected = "one\n";
  for (int step = 1;; ++step) {
    const std::string line = "line " + std::to_string(step);
    expected += line + "\n";
    box.ok("date +%N >> b/other.md; fugue sync b; rm -f calls; echo " + line + " >> a/n.md");
    const int status =
        box.run(wrapped + "STEP=" + std::to_string(step) + " fugue sync a; true").status;
    REQUIRE(box.ok("fugue sync a >&2; fugue sync b >&2; cat b/n.md") == expected);
    if (status == 0) break;
  }
  const std::string calls = box.get("calls");
  box.ok(
      "for it in $(seq 300); do echo $it > a/a$it.md; echo $it > b/b$it.md; done; fugue sync b\n" +
      wrapped + "rm calls; STEP=0 fugue sync a");
  // One more packs the objects now and then.
  CHECK(box.get("calls").size() <= calls.size() + 1);
}

TEST_CASE("an encrypted remote hides its notes, and takes a new passphrase", "[git]") {
  const TwoClones box("--passphrase-file key");
  CHECK(box.settled() == "one\n");
  CHECK(!has(box.ok("git -C hub.git log -p --text fugue"), "n.md"));
  const std::string url = " \"file://$PWD/hub.git\" ";
  box.ok("echo 'five other random words here' > new; fugue passphrase" + url +
         "--passphrase-file key --new-passphrase-file new");
  const Finished wrong = box.run("fugue sync c" + url + "--passphrase-file key || test -e c");
  CHECK((wrong.status == 1 && has(wrong.messages, "hub.git: the passphrase is wrong")));
  CHECK(box.ok("fugue export" + url + "--path n.md --passphrase-file new") == "one\n");
}

TEST_CASE("a URL is never an option or a command, and its password is never shown", "[git]") {
  const TwoClones box;
  box.ok("git config --global protocol.allow always");
  for (const char* url : {"'ext::sh -c touch% ~/ran'", "'--upload-pack=touch ran:x'",
                          "'ssh://-oProxyCommand=touch ran/x'"})
    CHECK(box.run(std::string("fugue sync a -- ") + url).status == 2);
  CHECK(box.ok("find .. -name ran").empty());
  // This leads git from the URL to the local repository.
  const std::string rule = "git config --global url.\"$PWD/\".insteadOf ";
  const std::string printed = box.ok(rule + R"(nothing://me:hunter2@host/
    exec 2>&1; set +e; url=nothing://me:hunter2@host/hub.git; mkdir c
    fugue sync $url c; fugue log $url; fugue status $url; fugue service install $url --print; ls
    fugue sync c $url; fugue sync c nothing://me@host/hub.git; fugue sync c && echo works
    stat -c 'mode %a' c/.fugue; fugue status c --json; fugue sync c $url extra; fugue export $url --path none
    mv hub.git away; fugue sync c --notify cat; fugue status c; fugue sync c $url --forget; fugue sync c $url; true)");
  CHECK(has(printed, "received: added n.md"));
  CHECK(has(printed, "nothing://me@host/hub.git: forgotten"));
  for (const char* words : {"name your notes first", "works\n", "mode 700"})
    CHECK(has(printed, words));
  CHECK(!has(printed, "hunter2"));
}

TEST_CASE("without a terminal, git can ask nobody for a password", "[git]") {
  const TwoClones box;
  box.put("ssh",
          "#!/bin/sh\necho \"$GIT_TERMINAL_PROMPT $SSH_ASKPASS_REQUIRE\" >&2; true < /dev/tty && "
          "echo a terminal >&2; exit 1\n");
  const std::string printed = box.ok(
      "chmod +x ssh; GIT_SSH=$PWD/ssh GIT_SSH_VARIANT=simple script -qec 'fugue sync a host:notes "
      "< /dev/null' /dev/null || true");
  CHECK(has(printed, "git says: 0 never"));
  CHECK(!has(printed, "a terminal"));
}

TEST_CASE("a watch stops when it is told to, though a push hangs", "[git]") {
  const TwoClones box;
  CHECK(box.ok(box.with_git("[[ $* == *' push '* ]] && touch $TOP/pushing && exec sleep 1000") + R"(
    echo two >> a/n.md; fugue sync a --watch >&2 &
    until [[ -e pushing ]]; do sleep 0.1; done; kill $!; wait $!; echo stopped)") == "stopped\n");
  CHECK(box.settled() == "one\ntwo\n");
}

TEST_CASE("a watch pushes each save over git's own transport", "[git]") {
  const Sandbox box;
  CHECK(box.ok(R"(
    eventually() { for _ in $(seq 300); do "$@" > /dev/null 2>&1 && return; sleep 0.1; done; false; }
    trap 'kill $(jobs -p)' EXIT
    git init -q --bare hub.git; mkdir a; echo one > a/n.md; port=$((20000 + $$ % 10000))
    "$(git --exec-path)/git-daemon" --listen=127.0.0.1 --port=$port --base-path=. --export-all --enable=receive-pack >&2 &
    url=git://127.0.0.1:$port/hub.git; eventually git ls-remote $url
    fugue sync a $url --watch > log 2>&1 &
    eventually grep -q watching log
    fugue sync b $url >&2; echo new > b/m.md; fugue sync b >&2; echo two >> a/n.md
    has_arrived() { fugue sync b && grep two b/n.md; }
    eventually has_arrived; cat b/n.md a/m.md)") == "one\ntwo\nnew\n");
}

}  // namespace
}  // namespace fugue::test
