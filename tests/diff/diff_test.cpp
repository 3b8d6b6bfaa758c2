#include "diff/diff.hpp"

#include <algorithm>
#include "diff/show_diff.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/random.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

// The old text with each edit marked in it.
std::string marked(std::string_view before, std::string_view after) {
  std::string result;
  std::size_t at = 0;
  for (const Hunk& hunk : diff_text(before, after)) {
    result.append(before.substr(at, hunk.old_begin - at)).append("[");
    result.append(before.substr(hunk.old_begin, hunk.removed()))
        .append(">")
        .append(after.substr(hunk.new_begin, hunk.added()))
        .append("]");
    at = hunk.old_end;
  }
  return result.append(before.substr(at));
}

std::string patched(std::string text, std::string_view after) {
  std::vector<Hunk> hunks = diff_text(text, after);
  std::ranges::reverse(hunks);
  for (const Hunk& hunk : hunks)
    text.replace(hunk.old_begin, hunk.removed(), after.substr(hunk.new_begin, hunk.added()));
  return text;
}

TEST_CASE("an edit slides to its place through any number of equal lines", "[text]") {
  std::string same;
  for (int line = 0; line < 3000; ++line) same += "again\n";
  CHECK(marked("a b c\nd\n" + same + "end\n", "a b e\nd\nagain\n" + same + "end\n") ==
        "a b [c>e]\nd\n" + same + "[>again\n]end\n");
}

TEST_CASE("lines that are much alike are paired by their words, not by their places", "[text]") {
  const auto row = [](const std::string& name, const std::string& rest) {
    return "The weekly delivery of vegetables for " + name + " is " + rest + " at the usual door\n";
  };
  CHECK(marked(row("Ann", "late") + row("Bob Lee", "lost"),
               row("Bob Lee", "due") + row("Cy", "early")) == "[" + row("Ann", "late") + ">]" +
                                                                  row("Bob Lee", "[lost>due]") +
                                                                  "[>" + row("Cy", "early") + "]");
}

TEST_CASE("an edit gets the same place in a long line as in a short one", "[text]") {
  const std::string said = "She said that the gate was open, and that nobody had come. ";
  const std::string lead = "It was late in the evening of a long and rainy day in March when ";
  const std::string tail = "Then the lights went out, one after the other, all down the street.";
  const std::string edit = marked("we met. " + said + "So. ", "they met. " + said + said + "So. ");
  CHECK(has(edit, "So. "));
  CHECK(marked(lead + "we met. " + said + "So. " + tail,
               lead + "they met. " + said + said + "So. " + tail) == lead + edit + tail);
}

TEST_CASE("a spelling fix beside another change stays an edit of its own", "[text]") {
  CHECK(marked("We met on Monday.", "We meet on Tuesday.") == "We [met>meet] on [Monday>Tuesday].");
  CHECK(marked("Go left of teh inn.", "Go due north of the inn.") ==
        "Go [left>due north] of [teh>the] inn.");
  CHECK(marked("On Monday at noon.", "On Friday at six.") == "On [Monday at noon>Friday at six].");
  CHECK(marked("a cat or cot or cow.", "a dog or cut or hen.") ==
        "a [cat or cot or cow>dog or cut or hen].");
}

TEST_CASE("edits are whole words and whole graphemes", "[text]") {
  CHECK(marked("my color\n", "my colour\n") == "my [color>colour]\n");
  CHECK(marked("ok 👍🏻!", "ok 👍🏽!") == "ok [👍🏻>👍🏽]!");
  CHECK(marked("🇩🇪🇫🇷", "🇩🇪🇫🇮") == "🇩🇪[🇫🇷>🇫🇮]");
  CHECK(marked("明日は雨です", "明日は雪です") == "明日は[雨>雪]です");
}

TEST_CASE("an insertion slides as far down as it goes", "[text]") {
  CHECK(marked("a\nb\nc\n", "a\nb\nb\nc\n") == "a\nb\n[>b\n]c\n");
  CHECK(marked("a cat\n", "a big cat\n") == "a [>big ]cat\n");
}

TEST_CASE("a rewritten phrase is one passage, and re-wrapping changes only blanks", "[text]") {
  CHECK(marked("The cat sat on the mat.", "A dog ran to the park.") ==
        "[The cat sat on the mat>A dog ran to the park].");
  CHECK(marked("one two three\nfour five\n", "one two\nthree four five\n") ==
        "one two[ >\n]three[\n> ]four five\n");
}

TEST_CASE("a small diff of lines is as short as can be", "[text]") {
  for (std::uint64_t seed = 0; seed < 500; ++seed) {
    Random random(seed);
    const std::string before = random.string({"a\n", "b\n", "c\n"}, random.below(20));
    const std::string after = random.string({"a\n", "b\n", "d\n"}, random.below(20));
    const auto a = split_lines(before);
    const auto b = split_lines(after);
    std::vector<std::vector<std::size_t>> common(a.size() + 1,
                                                 std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i < a.size(); ++i) {
      for (std::size_t j = 0; j < b.size(); ++j) {
        common[i + 1][j + 1] =
            a[i] == b[j] ? common[i][j] + 1 : std::max(common[i][j + 1], common[i + 1][j]);
      }
    }
    std::size_t removed = 0;
    for (const Hunk& hunk : diff_lines(a, b)) removed += hunk.removed();
    CAPTURE(before, after);
    REQUIRE(a.size() - removed == common.back().back());
  }
}

TEST_CASE("a diff past its budget is coarser, and still exact", "[text]") {
  Random random(1);
  for (const std::vector<std::string>& parts :
       {std::vector<std::string>{"\n", "x\n", "}\n"}, {"a ", "b ", "cd ", "e "}}) {
    const std::string after = random.string(parts, 30'000);
    CHECK(patched(random.string(parts, 30'000), after) == after);
  }
}

TEST_CASE("the terminal's view marks words and lets no control character through", "[text]") {
  const Labelled before{"a", "one \x1B[2J two\n"};
  const Labelled after{"b", "one \x1B[2J 2\n"};
  CHECK(word_diff_view(before, after, false) ==
        "--- a\n+++ b\n@@ -1 +1 @@\none \\x1b[2J [-two-]{+2+}\n");
  CHECK(has(word_diff_view(before, after, true), "\x1B[4;32m2\x1B[m"));
  CHECK(unified_diff(before, before).empty());
}

}  // namespace
}  // namespace fugue::test
