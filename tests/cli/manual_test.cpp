#include <filesystem>

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/sandbox.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

// All of a page's code blocks in one language, end to end.
std::string blocks_of(const std::string& page, const std::string& language) {
  const std::string text = bytes_of(page);
  std::string blocks;
  bool is_inside = false;
  for (const std::string_view line : split_lines(text)) {
    if (line.starts_with("```")) {
      is_inside = line == "```" + language + "\n";
    } else if (is_inside) {
      blocks += line;
    }
  }
  return blocks;
}

std::string transcript_of(const std::string& session) {
  const Sandbox box;
  std::string transcript;
  for (const std::string_view line : split_lines(session)) {
    if (!line.starts_with("$ ")) continue;
    transcript += line;
    transcript += box.run("set +e; exec 2>&1\n" + std::string(line.substr(2))).output;
  }
  return transcript;
}

TEST_CASE("the sessions in the README and the manual run as they are printed", "[process]") {
  std::vector<std::string> pages{FUGUE_SOURCE_DIR "/README.md"};
  REQUIRE(has(blocks_of(pages[0], "console"), "$ fugue merge"));
  for (const auto& entry : std::filesystem::directory_iterator(FUGUE_SOURCE_DIR "/man")) {
    pages.push_back(entry.path());
  }
  for (const std::string& page : pages) {
    CAPTURE(page);
    const std::string session = blocks_of(page, "console");
    CHECK(transcript_of(session) == session);
  }
}

TEST_CASE("the demo ends with one state on both sides", "[process]") {
  const std::string shown =
      Sandbox().ok("'" FUGUE_SOURCE_DIR "/tests/demo.sh' '" FUGUE_BINARY_DIR "'");
  CHECK(has(shown, "\nWe meet on Tuesday at the library.\nTo bring:\n- maps\n- a pen\n- tea\n"));
  CHECK(has(shown, "\nsame\n"));
}

TEST_CASE("an install into an empty prefix merges, and builds the manual's examples",
          "[.install]") {
  const Sandbox box;
  box.ok("'" FUGUE_CMAKE "' --install '" FUGUE_BINARY_DIR "' --prefix \"$PWD/prefix\"");
  for (const std::string name : {"man/man1/fugue.1", "man/man5/fst.5", "man/man7/fugue-sync.7",
                                 "bash-completion/completions/fugue", "zsh/site-functions/_fugue",
                                 "fish/vendor_completions.d/fugue.fish"}) {
    CHECK(has(box.get("prefix/share/" + name), "fugue"));
  }
  CHECK(box.ok(R"(
    PATH=$PWD/prefix/bin:/usr/bin:/bin
    echo b > a.txt; fugue init a.txt; cp a.fst b.fst
    fugue insert a.fst 0 a; fugue insert b.fst 1 c
    fugue merge a.fst b.fst; fugue export a.fst)") == "abc\n");

  const std::string page = FUGUE_SOURCE_DIR "/man/fugue-library.7.md";
  box.put("example/CMakeLists.txt", blocks_of(page, "cmake"));
  std::string printed;
  // Each example ends with the brace of its main.
  const std::string examples = blocks_of(page, "cpp");
  for (std::size_t begin = 0, end = 0; begin < examples.size(); begin = end) {
    end = examples.find("\n}\n", examples.find("int main()", begin)) + 3;
    box.put("example/main.cpp", examples.substr(begin, end - begin));
    box.ok("'" FUGUE_CMAKE "' -G '" FUGUE_CMAKE_GENERATOR "' -DCMAKE_CXX_COMPILER='" FUGUE_COMPILER
           "' -S example -B out -DCMAKE_PREFIX_PATH=\"$PWD/prefix\"; '" FUGUE_CMAKE
           "' --build out --clean-first");
    printed += box.ok("out/example");
  }
  CHECK(printed == blocks_of(page, "output"));
}

}  // namespace
}  // namespace fugue::test
