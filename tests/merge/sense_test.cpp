// Merges of the kinds of text that people keep: what they would have written, or an overlap.

#include "merge/outcomes.hpp"

namespace fugue::test {
namespace {

// Whether two versions of one line overlap, and both stand whole.
bool both_stand(const std::string& base, const std::string& ours, const std::string& theirs) {
  const std::string text = disputed(base + "\n", ours + "\n", theirs + "\n");
  return text == ours + "\n" + theirs + "\n" || text == theirs + "\n" + ours + "\n";
}

TEST_CASE("where edits meet, each side's line stands whole", "[text]") {
  CHECK(both_stand("Rent is 900", "Rent is 950", "Rent is 975"));
  CHECK(both_stand("tea,", "tea,2", "tea,5"));
  CHECK(both_stand("water plants", "x 03-02 water plants", "x 03-03 water plants"));
  CHECK(both_stand("- [ ] pay rent", "- [ ] call home", "- [x] pay rent"));
  CHECK(both_stand("| tea | |", "| tea | green |", "| tea | black |"));
  CHECK(both_stand("* TODO write", "* DONE write", "* WAITING write"));
}

TEST_CASE("a removal loses to an edit", "[text]") {
  CHECK(disputed("- [ ] post the card\n- [ ] wash up\n", "- [ ] wash up\n",
                 "- [x] post the card\n- [ ] wash up\n") == "- [x] post the card\n- [ ] wash up\n");
}

TEST_CASE("a new line keeps the item that it is under", "[text]") {
  CHECK(disputed("- trip\n- shop\n", "- shop\n", "- trip\n  - tent\n- shop\n") ==
        "- trip\n  - tent\n- shop\n");
  const std::string base = "- bank\n- trip\n  - map\n- shop\n";
  const std::string more = "- bank\n- trip\n  - map\n  - tent\n- shop\n";
  CHECK(disputed(base, "- bank\n- shop\n", more) == "- bank\n- trip\n  - tent\n- shop\n");
  CHECK(clean(base, "- bank\n- trip\n- shop\n", more) == "- bank\n- trip\n  - tent\n- shop\n");
  CHECK(clean(base, replaced(base, "trip", "long trip"), more) ==
        replaced(more, "trip", "long trip"));
}

TEST_CASE("an edit that follows a line never takes back what the mover added to it", "[text]") {
  Document mine = Document::from_text("- [ ] eggs\n- [ ] figs\n- [ ] tea\n");
  Document yours = mine;
  mine.record("- [ ] six eggs\n- [ ] figs\n- [ ] tea\n");
  mine.record("- [ ] figs\n- [ ] tea\n- [ ] six eggs\n");
  yours.record("- [x] eggs\n- [ ] figs\n- [ ] tea\n");
  mine.join(yours);
  CHECK(has(mine.file_bytes(), "six eggs"));
  CHECK(has(mine.file_bytes(), "[x]"));
  CHECK(mine.open_overlaps().size() == 1);
}

TEST_CASE("in front matter the later time wins, and no key stands twice", "[text]") {
  const auto note = [](const std::string& keys) { return "---\n" + keys + "---\ntext\n"; };
  CHECK(clean(note("modified: 2026-03-01 10:00\n"), note("modified: 2026-03-02 09:00\n"),
              note("modified: 2026-03-01 18:30\n")) == note("modified: 2026-03-02 09:00\n"));
  CHECK(occurrences(disputed(note("a: 1\nb: 2\n"), note("due: May\na: 1\nb: 2\n"),
                             note("a: 1\nb: 2\ndue: June\n")),
                    "due:") == 1);
}

TEST_CASE("an edit stays on its own item", "[text]") {
  CHECK(clean("- [ ] eggs\n", "- [ ] milk\n- [ ] six eggs\n", "- [x] eggs\n") ==
        "- [ ] milk\n- [x] six eggs\n");
  CHECK(clean("- [ ] pears\n- [ ] figs\n- [ ] apples\n", "- [ ] apples\n- [ ] figs\n- [ ] pears\n",
              "- [x] pears\n- [ ] figs\n- [ ] apples\n") ==
        "- [ ] apples\n- [ ] figs\n- [x] pears\n");
  CHECK(has(disputed("buy six brown eggs today\nb c\nd e\nf g\n",
                     "b c\nd e\nf g\nbuy six brown eggs today please\n", "b c\nd e\nf g\n"),
            "buy six brown eggs today please\n"));
}

TEST_CASE("what continues a section goes before what opens the next", "[text]") {
  CHECK(clean("# Trip\n- tent\n", "# Trip\n- tent\n- stove\n",
              "# Trip\n- tent\n\n# Garden\n- seeds\n") ==
        "# Trip\n- tent\n- stove\n\n# Garden\n- seeds\n");
  CHECK(clean("- trip\n", "- trip\n  - tent\n", "- trip\n- bills\n") ==
        "- trip\n  - tent\n- bills\n");
  CHECK(clean("First.\n", "First.\n\nApples are ripe.\n", "First.\n\nBees came back.\n") ==
        "First.\n\nApples are ripe.\n\nBees came back.\n");
}

TEST_CASE("two texts on one empty line each get a paragraph", "[text]") {
  CHECK(clean("# Log\n\n\n\n# End\n", "# Log\n\nRain all day.\n\n# End\n",
              "# Log\n\n(We sold the boat)\n\n# End\n") ==
        "# Log\n\nRain all day.\n\n(We sold the boat)\n\n# End\n");
}

TEST_CASE("unrelated texts that are new on both sides stand one after the other", "[text]") {
  const std::string build = "## Build\n\n```\nmake all\n```\n";
  const std::string deploy = "## Deploy\n\n```\nscp site host\n```\n";
  const std::string text = merge_text("", build, deploy).bytes;
  CHECK(has(text, build));
  CHECK(has(text, deploy));
}

TEST_CASE("two values for one key overlap, and two labelled lines do not", "[text]") {
  const auto overlaps = [](const std::string& above, const char* ours, const char* theirs) {
    return !agreed(above + "end\n", above + ours + "end\n", above + theirs + "end\n")
                .overlaps.empty();
  };
  CHECK(overlaps("[ui]\n", "color = always on\n", "color = never at all\n"));
  CHECK(overlaps("* call\n", "SCHEDULED: <2026-03-02 Mon>\n", "SCHEDULED: <2027-04-09 Fri>\n"));
  CHECK(overlaps("[^1]: One.\n", "[^2]: See the map.\n", "[^2]: From a letter of hers.\n"));
  CHECK(!overlaps("[ui]\n", "color = always\n", "pager = less\n"));
  CHECK(!overlaps("notes\n", "TODO: call the bank\n", "TODO: water all plants\n"));
  CHECK(!overlaps("notes\n", "https://a.example/one/two\n", "https://b.test/three/four\n"));
}

TEST_CASE("a merge never unpairs or crosses brackets and emphasis", "[text]") {
  CHECK(both_stand("a big dog", "a \\emph{big} dog", "a \\textbf{big} dog"));
  CHECK(both_stand("a big dog ran", "a **big dog** ran", "a big [dog ran](map)"));
  CHECK(both_stand("one two three", "(one) two three", "(one two) three"));
  CHECK(clean("one two three\n", "(one) two three\n", "one two *three*\n") ==
        "(one) two *three*\n");
  CHECK(clean("tea 5 and cake 6\n", "tea $5 and cake 6\n", "tea 5 and cake $6\n") ==
        "tea $5 and cake $6\n");
}

TEST_CASE("two additions to the end of a list each keep their separator", "[text]") {
  CHECK(clean("{\n  \"a\": 1\n}\n", "{\n  \"a\": 1,\n  \"b\": 2\n}\n",
              "{\n  \"a\": 1,\n  \"c\": 3\n}\n") == "{\n  \"a\": 1,\n  \"b\": 2,\n  \"c\": 3\n}\n");
  CHECK(clean("a & one\n\\end{x}\n", "a & one \\\\\nb & two\n\\end{x}\n",
              "a & one \\\\\nc & three\n\\end{x}\n") ==
        "a & one \\\\\nb & two \\\\\nc & three\n\\end{x}\n");
}

}  // namespace
}  // namespace fugue::test
