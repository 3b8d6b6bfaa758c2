// What only the real system shows: its writers, its memory and its signals.

#include <fcntl.h>
#include <unistd.h>

#include <thread>

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/random.hpp"
#include "support/sandbox.hpp"
#include "support/seeds.hpp"

namespace fugue::test {
namespace {

TEST_CASE("saves in place that race a sync lose no line", "[carriers]") {
  const Sandbox box;
  box.ok("mkdir a b; printf 'top\\n\\nend\\n' > a/n.md; fugue sync a box; fugue sync b box");
  const std::vector<std::uint64_t> rounds = seeds(40);
  for (const std::uint64_t round : rounds) {
    Random random(round);
    const std::string number = std::to_string(round);
    box.put("b/n.md", "there" + number + "\n" + box.get("b/n.md"));
    box.ok("fugue sync b");
    const bool appends = random.percent(25);
    const std::string saved = (appends ? "" : box.get("a/n.md")) + "here" + number + "\n";
    std::thread sync([&] { box.run("fugue sync a"); });
    std::this_thread::sleep_for(std::chrono::microseconds(random.below(30'000)));
    const int file =
        ::open(box.path("a/n.md").c_str(), O_WRONLY | O_CLOEXEC | (appends ? O_APPEND : O_TRUNC));
    std::this_thread::sleep_for(std::chrono::microseconds(random.below(50'001)));
    const ssize_t written = ::write(file, saved.data(), saved.size());
    ::close(file);
    sync.join();
    REQUIRE(written == static_cast<ssize_t>(saved.size()));
    box.ok("fugue sync a; fugue sync b");
  }
  const std::string text = "\n" + box.get("b/n.md");
  CHECK(text == "\n" + box.get("a/n.md"));
  for (const std::uint64_t round : rounds) {
    CAPTURE(round);
    for (const std::string side : {"\nhere", "\nthere"})
      CHECK(occurrences(text, side + std::to_string(round) + "\n") == 1);
  }
}

#if defined(__linux__) && !defined(FUGUE_SANITIZED)
TEST_CASE("a text that is too large for the memory is named, and stops no other", "[carriers]") {
  const Sandbox box;
  const std::string small = "ulimit -v 150000; fugue sync ";
  box.ok("mkdir a b; echo one > a/n.md; seq 8000000 > a/big.log");
  const auto require_named = [&](const std::string& device, const std::string& name) {
    const Finished result = box.run(small + device + " box");
    CHECK_THAT(result.messages, Contains(name) && Contains("not enough memory"));
  };
  require_named("a", "big.log");
  CHECK(box.ok("fugue export box --path n.md") == "one\n");
  box.ok("fugue sync a; echo two >> a/n.md; fugue sync a");
  require_named("b", "");
  CHECK(box.get("b/n.md") == "one\ntwo\n");
  box.ok("fugue sync b; echo more >> b/big.log; echo three >> b/n.md");
  require_named("b", "big.log");
  box.ok("fugue sync b; echo four >> b/n.md; fugue sync b");
  require_named("a", "big.log");
  CHECK(box.get("a/n.md") == "one\ntwo\nthree\nfour\n");
  box.ok("fugue sync a; cmp a/big.log b/big.log");
}
#endif

TEST_CASE("Ctrl-C in resolve keeps the answers so far", "[process]") {
  const Sandbox box;
  box.ok(R"sh(
    note() { printf 'Rent is %s.\n\nSome lines.\n\nWalk %s km.\n' "$1" "$2"; }
    note 900 5 > a.txt; fugue init a.txt; cp a.fst b.fst
    note 950 6 | fugue record a.fst -; note 975 7 | fugue record b.fst -; fugue merge a.fst b.fst
    asked() {
      for _ in $(seq 600); do [ "$(grep -o 'Keep 1' seen | wc -l)" = "$1" ] && return; sleep 0.1; done
    }
    : > seen
    { asked 1; echo 2; asked 2; printf '\003'; } |
      script -qefc 'exec fugue resolve a.fst' seen || echo $? > status)sh");
  CHECK(box.get("status") == "130\n");
  CHECK_THAT(box.ok("fugue export a.fst"),
             Contains("975") && !Contains("950") && Contains("6 km") && Contains("7 km"));
}

}  // namespace
}  // namespace fugue::test
