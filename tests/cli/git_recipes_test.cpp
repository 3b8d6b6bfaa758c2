#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/sandbox.hpp"

namespace fugue::test {
namespace {

// The manual's code block in a language.
std::string recipe(const std::string& language) {
  const std::string page = bytes_of(FUGUE_SOURCE_DIR "/man/fugue-git.7.md");
  const std::size_t begin = page.find('\n', page.find("```" + language + "\n")) + 1;
  return page.substr(begin, page.find("```", begin) - begin);
}

TEST_CASE("the recipe for Mercurial merges prose and states, and nothing else", "[git]") {
  const Sandbox box;
  box.put("../home/.hgrc", "[ui]\nusername = test\n" + recipe("ini"));
  const Finished merge = box.run(R"(
    export HGRCPATH=~/.hgrc  # Or the system may pick an editor for the file of code.
    save() { echo "$1" | tee 'a note.md' > code.c; echo "$2" > rival.md; }
    hg init; save 'one or two' red; fugue init code.c -o state.fst; hg commit -qAm base
    save '1 or two' green; fugue record state.fst code.c; hg commit -m left; hg update -q 0
    save 'one or 2' blue; fugue record state.fst code.c; hg commit -qm right
    hg merge >&2 || hg resolve --list; fugue export state.fst)");
  CHECK(merge.output == "R a note.md\nU code.c\nU rival.md\nR state.fst\n1 or 2\n");
  CHECK(box.get("a note.md") == "1 or 2\n");
  CHECK(box.get("rival.md") == "<<<<<<< ours\nblue\n=======\ngreen\n>>>>>>> theirs\n");
}

TEST_CASE("the recipe for Unison merges, and leaves both sides of an overlap", "[git]") {
  const Sandbox box;
  box.put("../home/.unison/default.prf", recipe("prf"));
  const Finished second = box.run(R"(
    save() { mkdir -p $1; echo "$2" > "$1/a note.md"; echo "$3" > $1/rival.md; }
    run() { unison a b -batch -fastcheck false; }
    save a 'one or two' red; mkdir b; run
    save a '1 or two' green; save b 'one or 2' blue; echo mine > a/new.md; echo yours > b/new.md; run)");
  CAPTURE(second.output, second.messages);
  CHECK(second.status != 0);
  CHECK(box.ok("cat a/* b/*") == "1 or 2\nmine\ngreen\n1 or 2\nyours\nblue\n");
}

}  // namespace
}  // namespace fugue::test
