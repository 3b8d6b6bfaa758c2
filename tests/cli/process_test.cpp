#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/sandbox.hpp"

namespace fugue::test {
namespace {

const std::string two_states = R"(
  printf 'one\ntwo' > a.txt; fugue init a.txt; cp a.fst b.fst
  printf 'zero\none\n2\n' > b.txt; fugue record b.fst b.txt
)";

TEST_CASE("a write keeps permissions and symbolic links", "[process]") {
  const Sandbox box;
  box.ok(two_states + "chmod 640 a.fst; ln -s a.fst link.fst; fugue merge link.fst b.fst");
  CHECK(box.ok("stat -c %a a.fst; readlink link.fst; ls -A") ==
        "640\na.fst\na.fst\na.txt\nb.fst\nb.txt\nlink.fst\n");
  CHECK(box.ok("fugue export a.fst") == box.get("b.txt"));
}

TEST_CASE("parallel writers all land", "[process]") {
  const Sandbox box;
  const std::string lines = box.ok(R"(
    fugue init -o a.fst
    for n in $(seq 20); do fugue insert a.fst 0 "$n," & done; wait
    fugue export a.fst | tr , '\n' | sort -n)");
  CHECK(lines == box.ok("seq 20"));
}

TEST_CASE("commands in one folder feed each other through pipes", "[process]") {
  const Sandbox box;
  box.ok(two_states + "fugue diff a.fst b.fst -o - | fugue merge a.fst -");
  CHECK(box.ok("fugue merge a.fst <(cat b.fst) -o /dev/stdout | fugue export") == box.get("b.txt"));
}

TEST_CASE("patch applies what diff prints", "[process]") {
  const Sandbox box;
  box.ok(two_states + "fugue diff a.fst b.fst | patch a.txt");
  CHECK(box.get("a.txt") == box.get("b.txt"));
}

TEST_CASE("colour goes only to a terminal that wants it", "[process]") {
  const Sandbox box;
  box.ok(two_states);
  const std::string on_terminal = " script -qec 'fugue diff a.fst b.fst' /dev/null";
  CHECK(has(box.ok("TERM=xterm" + on_terminal), "\x1B[4;32m"));
  CHECK(has(box.ok("TERM=xterm NO_COLOR=1" + on_terminal), "{+zero+}"));
}

TEST_CASE("a closed pipe, a full device and a size limit are exit 2", "[process]") {
  const Sandbox box;
  box.ok("seq 300000 > a.txt; fugue init a.txt; cp a.fst old.fst");
  CHECK(box.ok("fugue export a.fst | true; echo ${PIPESTATUS[0]}") == "2\n");
  CHECK(box.run("fugue export a.fst > /dev/full").status == 2);
  CHECK(box.run("ulimit -f 1; fugue insert a.fst 0 x").status == 2);
  CHECK(box.ok("cmp a.fst old.fst; ls -A") == "a.fst\na.txt\nold.fst\n");
}

// AddressSanitizer needs terabytes of address space.
#ifndef FUGUE_SANITIZED
TEST_CASE("past the limits, and out of memory, the answer is a message and exit 2", "[process]") {
  const Sandbox box;
  box.ok("truncate -s 257M big.txt; truncate -s 2G big.fst; seq 4000000 > many.txt");
  for (const std::string line :
       {"init big.txt -o a.fst", "export big.fst", "init - -o a.fst < /dev/zero"}) {
    const Finished result = box.run("ulimit -v 1000000; fugue " + line);
    CHECK(result.status == 2);
    CHECK_THAT(result.messages, Contains("passes the limit"));
  }
  const Finished result = box.run("ulimit -v 40000; fugue init many.txt");
  CHECK(result.status == 2);
  CHECK_THAT(result.messages, Contains("out of memory"));
}
#endif

TEST_CASE("bash completes commands and options", "[process]") {
  const Sandbox box;
  const auto complete = [&](const std::string& words) {
    return box.ok("eval \"$(fugue completions bash)\"; COMP_WORDS=(fugue " + words +
                  "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _fugue; echo \"${COMPREPLY[*]}\"");
  };
  CHECK(complete("mer") == "merge merge-driver\n");
  CHECK(complete("git un") == "uninstall\n");
  CHECK(complete("merge a.fst --un") == "--unrelated\n");
}

}  // namespace
}  // namespace fugue::test
