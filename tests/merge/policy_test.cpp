// The table of outcomes in fugue-merges(7), rule by rule, on plain strings.

#include "merge/policy/policy.hpp"

#include "support/catch.hpp"
#include "support/helpers.hpp"

namespace fugue::test {
namespace {

// The merged text, after "close: " where it is told as that, or else "overlap".
std::string outcome(std::string_view base, std::string_view ours, std::string_view theirs,
                    std::string_view attribute = {}) {
  CAPTURE(base, ours, theirs);
  const policy::Rules rules = policy::with_attribute({}, attribute);
  const policy::Decision decision = policy::decide(base, ours, theirs, rules);
  CHECK(policy::decide(base, theirs, ours, rules).text == decision.text);
  return decision.has_overlap() ? "overlap"
                                : (decision.findings.empty() ? "" : "close: ") + decision.text;
}

TEST_CASE("edits that are apart merge in silence", "[text]") {
  CHECK(outcome("teh cat", "the cat", "the cat sat") == "the cat sat");
  CHECK(outcome("a b c d", "a d", "a b") == "a");
  CHECK(outcome("It is cold. We stay.", "It is warm. We stay.", "It is cold. We go.") ==
        "It is warm. We go.");
  CHECK(outcome("| a | b |\n", "| x | b |\n", "| a | y |\n") == "| x | y |\n");
  CHECK(outcome("one two three\n", "one two\nthree\n", "one two 3\n") == "one two\n3\n");
  CHECK(outcome("- [ ] buy tea\n", "- [x] buy tea\n", "- [ ] buy green tea\n") ==
        "- [x] buy green tea\n");
  CHECK(outcome("last line", "last line\n", "last word") == "last word\n");
}

TEST_CASE("lines, sentences and elements that are added at one place all stand", "[text]") {
  CHECK(outcome("We left.\n", "We left. It rained.\n", "We left. Ann sang.\n") ==
        "We left. Ann sang. It rained.\n");
  CHECK(outcome("x = [a]\n", "x = [a, c]\n", "x = [a, b]\n") == "x = [a, b, c]\n");
  CHECK(outcome("x\n", "y\n", "y\nz\n") == "y\nz\n");
  CHECK(outcome("a\nend\n", "a,\nend\n", "a,\nb\nend\n") == "a,\nb\nend\n");
}

TEST_CASE("edits to one sentence are close, and strict makes them an overlap", "[text]") {
  const std::string base = "Take 2 pills twice a day.\n";
  CHECK(outcome(base, replaced(base, "2", "4"), replaced(base, "twice", "once")) ==
        "close: Take 4 pills once a day.\n");
  CHECK(outcome(base, replaced(base, "2", "4"), replaced(base, "twice", "once"), "strict") ==
        "overlap");
  CHECK(outcome("a red hat\n", "a big red hat\n", "a blue hat\n") == "close: a big blue hat\n");
}

TEST_CASE("edits that touch overlap", "[text]") {
  CHECK(outcome("Walk 5 km\n", "Walk 8 km\n", "Walk 5 miles\n") == "overlap");
  CHECK(outcome("a hat\n", "a big hat\n", "a red hat\n") == "overlap");
  CHECK(outcome("x\n", "x\n- [Fig](a.example) - sweet and soft\n",
                "x\n- [fig](b.test) - grows on trees\n") == "overlap");
  CHECK(outcome("a b\nc\n", "c\n", "(A) a b\nc\n") == "overlap");
  CHECK(outcome("x\n", "set the depth to 1\nx!\n", "x\nset the depth to 2\n") == "overlap");
}

TEST_CASE("the last look stops a word, a key or a mark that nobody wrote", "[text]") {
  CHECK(outcome("see http://old.net/tool/\n", "see https://www.tool.org\n",
                "see https://www.tool.org/\n") == "overlap");
  CHECK(outcome("at a.example/one/two\n", "at b.example/one/two\n", "at a.example/one/three\n") ==
        "overlap");
  CHECK(outcome("[[Old plan for May]]\n", "[[New plan for May]]\n", "[[Old plan for June]]\n") ==
        "overlap");
  CHECK(outcome("- a\n  b:: 1\n", "- a\n  due:: May\n  b:: 2\n",
                "- a\n  b:: 1\n  due:: next week\n") == "overlap");
  CHECK(outcome("| a |\n| 1 |\n", "| a | b |\n| 1 | 2 |\n", "| a |\n| 1 |\n| 3 |\n") == "overlap");
  CHECK(
      outcome("a\n\n\nz\n", "a\n\nsee it\nz\n", "a\n\n\nsee it\n\n\nz\n").find("see it\nsee it") ==
      std::string::npos);
  CHECK(outcome("1. a\n", "1. a\n2. buy tea\n", "1. a\n2. call home\n") == "overlap");
}

TEST_CASE("what was in order stays in order", "[text]") {
  const std::string old = "## 1.0\n\n- First.\n";
  CHECK(outcome(old, "## 2.0\n\n- Big.\n\n" + old, "## 1.1\n\n- Small.\n\n" + old) ==
        "## 2.0\n\n- Big.\n\n## 1.1\n\n- Small.\n\n" + old);
  CHECK(outcome("9:00 up\n", "9:00 up\n10:30 tea\n", "9:00 up\n9:45 tea\n") ==
        "9:00 up\n9:45 tea\n10:30 tea\n");
  CHECK(outcome("a\nb\nc\nz\n", "a\nb\nc\nd\nf\nz\n", "a\nb\nc\ne\ng\nz\n") ==
        "a\nb\nc\nd\ne\nf\ng\nz\n");
  CHECK(outcome("x\n", "x\nd\nf\n", "x\ne\ng\n") == "x\nd\nf\ne\ng\n");
}

TEST_CASE("a restyling takes the other side's edits along, and two give one", "[text]") {
  CHECK(outcome("* a\n* c\n", "- a\n- c\n", "* a\n* b\n* c\n") == "- a\n- b\n- c\n");
  CHECK(outcome("* a\n* b\n", "- a\n- b\n", "+ a\n+ b\n") == "+ a\n+ b\n");
  CHECK(outcome("- a\n- b\n", "- a\n  - b\n", "- a\n- b\n  - c\n") == "- a\n  - b\n    - c\n");
}

TEST_CASE("an edit follows a move, and a line that goes two ways is an overlap", "[text]") {
  const std::string base = "tea\nfigs\nmilk\neggs\n";
  CHECK(outcome(base, "figs\nmilk\neggs\ntea\n", "green tea\nfigs\nmilk\neggs\n") ==
        "figs\nmilk\neggs\ngreen tea\n");
  CHECK(outcome(base, "figs\nmilk\neggs\ntea\n", "figs\nmilk\ntea\neggs\n") == "overlap");
  CHECK(outcome(base, "figs\nmilk\neggs\ntea\n", "figs\nmilk\neggs\n") == "overlap");
}

TEST_CASE("an edit never lands in another item that took its item's place", "[text]") {
  const std::string base = "- plumber\n  due:: May\n  cost:: low\n";
  const std::string edited = replaced(base, "low", "high");
  CHECK(outcome(base, "- dentist\n  due:: June\n  cost:: low\n", edited) == "overlap");
  CHECK(outcome(base, replaced(base, "plumber", "plumber Ann"), edited) ==
        replaced(edited, "plumber", "plumber Ann"));
}

TEST_CASE("a change that spans a kept line merges where git's would", "[text]") {
  CHECK(outcome("a\n\nb\n", "x\n\ny\n", "x\n\nb\n") == "x\n\ny\n");
}

TEST_CASE("JSON merges by keys and elements, in its own layout", "[text]") {
  const auto json = [](auto... texts) { return outcome(texts..., "json"); };
  CHECK(json("{}", R"({"a": 1})", R"({"b": 2})") == R"({"a": 1, "b": 2})");
  CHECK(json(R"({"a":1,"b":2})", R"({"a":5,"b":2})", "{\n\t\"a\": 1,\n\t\"b\": 7\n}\n") ==
        "{\n\t\"a\": 5,\n\t\"b\": 7\n}\n");
  CHECK(json(R"([{"id":1,"x":0},{"id":2}])", R"([{"id":2},{"id":1,"x":0}])",
             R"([{"id":1,"x":9},{"id":2}])") == R"([{"id":2},{"id":1,"x":9}])");
  CHECK(json("[1,2,3]", "[1,2]", "[1,3]") == "[1]");
  CHECK(json("", R"({"a": 1})", R"({"b": 2})") == R"({"a": 1, "b": 2})");
  CHECK(json(R"({"a":"x y"})", R"({"a":"z y"})", R"({"a":"x w"})") == "overlap");
  CHECK(json(R"({"a":1,"b":2})", R"({"b":2})", R"({"a":3,"b":2})") == "overlap");
  CHECK(json("[1,2]", "[5,2]", "[7,2]") == "overlap");
}

TEST_CASE("JSON that does not parse, or nests too deeply, merges as code", "[text]") {
  CHECK(outcome("{a: 1,\n\nb: 2", "{a: 5,\n\nb: 2", "{a: 1,\n\nb: 7", "json") == "{a: 5,\n\nb: 7");
  const auto deep = [](const std::string& a, const std::string& b) {
    return std::string(100'000, '[') + a + ",\n0,\n" + b + std::string(100'000, ']');
  };
  CHECK((outcome(deep("1", "2"), deep("5", "2"), deep("1", "7"), "json") == deep("5", "7")));
}

TEST_CASE("a table merges by rows, columns and cells", "[text]") {
  const auto table = [](auto... texts) { return outcome(texts..., "table"); };
  CHECK(table("id,a\n1,x\n", "id,a,town\n1,x,Ulm\n", "id,a,job\n1,x,cook\n") ==
        "id,a,job,town\n1,x,cook,Ulm\n");
  CHECK(table("id;a;b\n1;x;y\n", "id;a;b\n1;\"x;z\";y\n", "id;b;a\n1;w;x\n") ==
        "id;b;a\n1;w;\"x;z\"\n");
  CHECK(table("id\ta\n1\tx\n", "id\ta\tb\n1\tx\ty\n", "id\ta\n1\tx\n2\tz\n") ==
        "id\ta\tb\n1\tx\ty\n2\tz\t\n");
  CHECK(table("id,a\n1,x\n", "id,a\n1,y\n", "id,a\n1,z\n") == "overlap");
  CHECK(table("id,a,b\n1,x,y\n", "id,b\n1,y\n", "id,a,b\n1,z,y\n") == "overlap");
}

TEST_CASE("code and whole files show one version at an overlap", "[text]") {
  const auto shown = [](std::string_view kind, std::string_view base, std::string_view ours,
                        std::string_view theirs) {
    const policy::Decision decision =
        policy::decide(base, ours, theirs, policy::with_attribute({}, kind));
    CHECK(decision.has_overlap());
    return decision.text == ours || decision.text == theirs;
  };
  CHECK(shown("code", "x = 1\n", "x = 2\n", "x = 3\n"));
  CHECK(shown("code", "", "a()\nb()\n", "a()\nc()\n"));
  CHECK(shown("whole", "a\nb\nc\n", "A\nb\nc\n", "a\nb\nC\n"));
  CHECK(!shown("prose", "x is 1\n", "x is 2\n", "x is 3\n"));
}

TEST_CASE("a file's name or its armour gives its kind", "[text]") {
  CHECK(rules_for_file("a.b/Board.CANVAS").kind == "json");
  CHECK(rules_for_file("src/Makefile").kind == "code");
  CHECK(rules_for_file("x.csv/notes").kind == "prose");
  CHECK(policy::kind_of_file("n.txt", "-----BEGIN PGP MESSAGE-----\n").name == "whole");
  CHECK(refusal([] { merge_text("", "a", "b", 0, {"yaml"}); }) == Error::Code::bad_argument);
}

TEST_CASE("far-apart edits to one very long line merge", "[text]") {
  const std::string blank = GENERATE(" ", ",", "。");
  std::string base;
  for (int word = 0; word < 60'000; ++word) base += "w" + std::to_string(word) + "x" + blank;
  const std::string ours = replaced(replaced(base, "w100x", "one"), "w59000x", "three");
  const std::string both = replaced(ours, "w30000x", "two");
  const std::string theirs = replaced(base, "w30000x", "two");
  CHECK((merge_text(base, ours, theirs, 7).bytes == both));
  CHECK((merged_states(base, ours, theirs).bytes == both));
}

}  // namespace
}  // namespace fugue::test
