#include "command.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/machine.hpp"

namespace fugue::test {
namespace {

TEST_CASE("two people get the same text, whichever way they merge", "[cli]") {
  Machine machine;
  machine.fork("milk\n", "milk\neggs\n", "milk\nbread\n");
  const std::string theirs = machine.files.get("b.fst");
  machine.input = machine.ok("merge b.fst a.fst -o -").output;
  CHECK(machine.ok("merge a.fst b.fst").messages.empty());
  CHECK(machine.files.get("a.fst") == machine.input);
  CHECK(machine.files.get("b.fst") == theirs);
  CHECK(machine.text("--text") == "milk\nbread\neggs\n");
  machine.input.clear();
  CHECK(machine.text("") == "milk\nbread\neggs\n");
}

TEST_CASE("init names the state after the text, and replaces one only by force", "[cli]") {
  Machine machine;
  machine.files.put("my.d/notes.txt", "one\n");
  machine.ok("init my.d/notes.txt");
  machine.files.put("my.d/notes.txt", "two\n");
  CHECK(has(machine.refused("init my.d/notes.txt"), "--force"));
  machine.ok("init my.d/notes.txt --force --order fugue");
  CHECK(machine.text("my.d/notes.fst") == "two\n");
  CHECK(has(machine.ok("info my.d/notes.fst").output, "order            fugue\n"));
}

TEST_CASE("record says what changed, and a dry run or no change writes nothing", "[cli]") {
  Machine machine;
  machine.fork("one two\n", "one two\n", "");
  machine.files.put("t.txt", "one three\n");
  const Stamp stamp = machine.files.status("a.fst").stamp;
  CHECK(has(machine.ok("record a.fst t.txt --dry-run --delta d.fst").messages,
            "5 characters added, 3 removed"));
  machine.ok("merge a.fst a.fst");
  machine.ok("insert a.fst 0 ''");
  CHECK(machine.files.status("a.fst").stamp == stamp);
  CHECK(!machine.files.exists("d.fst"));
  machine.ok("record a.fst t.txt");
  CHECK(has(machine.ok("record a.fst t.txt").messages, "no change"));
}

TEST_CASE("a stale text keeps merged work, with --base or --text", "[cli]") {
  Machine machine;
  machine.fork("a\nb\n", "a\nb\n", "a\nb\ntheirs\n");
  machine.files.put("t.txt", "mine\na\nb\n");
  machine.files.put("c.fst", machine.files.get("b.fst"));
  machine.ok("record c.fst t.txt --base a.fst --delta d.fst");
  CHECK(machine.text("c.fst") == "mine\na\nb\ntheirs\n");
  CHECK(machine.text("b.fst d.fst") == "mine\na\nb\ntheirs\n");
  machine.ok("merge a.fst b.fst --text t.txt");
  CHECK(machine.files.get("t.txt") == "mine\na\nb\ntheirs\n");
  CHECK(machine.files.get("a.fst") == machine.files.get("c.fst"));
}

TEST_CASE("an early delta is kept and reported as waiting", "[cli]") {
  Machine machine;
  machine.fork("", "", "");
  machine.ok("insert a.fst 0 one --delta 1.fst");
  machine.ok("insert a.fst 3 two --delta 2.fst");
  machine.ok("delete a.fst 0 1 --delta 3.fst");
  CHECK(has(machine.ok("merge b.fst 3.fst 2.fst").messages, "3 nodes waiting"));
  CHECK(has(machine.ok("export b.fst").messages, "waiting"));
  CHECK(has(machine.ok("verify b.fst").output, "3 nodes waiting"));
  CHECK(machine.ok("merge b.fst 1.fst").messages.empty());
  CHECK(machine.text("b.fst") == "netwo");
}

TEST_CASE("merge names each overlap with its line, and says when the encoding changes", "[cli]") {
  Machine machine;
  machine.fork("thé\ncat\n", "th\xE9\ncut\n", "thé\ncar 語\n");
  const std::string messages = machine.ok("merge a.fst b.fst --text t.txt").messages;
  CHECK(has(messages, "t.txt: overlap at line 2"));
  CHECK(has(messages, "written as UTF-8"));
}

TEST_CASE("--unrelated folds in another document once", "[cli]") {
  Machine machine;
  machine.files.put("a.txt", "mine\none\ntwo\n");
  machine.files.put("b.txt", "one\r\ntwo\r\nyours\r\n");
  machine.ok("init a.txt");
  machine.ok("init b.txt");
  CHECK(has(machine.refused("merge a.fst b.fst"), "--unrelated"));
  for (int round = 0; round < 2; ++round) {
    machine.ok("merge a.fst b.fst --unrelated");
    CHECK(machine.text("a.fst") == "mine\none\ntwo\nyours\n");
  }
}

TEST_CASE("diff shows words on a terminal, a patch elsewhere, and answers with --exit-code",
          "[cli]") {
  Machine machine;
  machine.fork("one two\n", "one two\n", "one 2\n");
  CHECK(machine.ok("diff a.fst b.fst").output ==
        "--- a.fst\n+++ b.fst\n@@ -1 +1 @@\n-one two\n+one 2\n");
  CHECK(machine.run("diff a.fst b.fst --exit-code").status == 1);
  CHECK(machine.run("diff a.fst a.fst --exit-code").status == 0);
  CHECK(machine.run("diff b.fst a.fst -o d.fst --exit-code").status == 0);
  machine.has_terminal = true;
  CHECK(!has(machine.ok("diff a.fst b.fst").output, "+one"));
  CHECK(has(machine.refused("diff a.fst b.fst -o -"), "terminal"));
}

TEST_CASE("export gives the nodes as JSON and the tree as DOT", "[cli]") {
  Machine machine;
  machine.ok("init -o a.fst");
  machine.ok("insert a.fst 0 'a\"c' --replica 7");
  machine.ok("delete a.fst 2 1");
  const std::string json = machine.text("--json a.fst");
  CHECK(has(
      json,
      R"({"id":{"replica":"7","counter":0},"length":2,"parent":null,"side":"right","right_origin":null,"waiting":false,"text":"a\""})"));
  CHECK(has(json, R"("tombstones":[{"id":{"replica":"7","counter":2},"length":1}])"));
  CHECK(has(machine.text("--dot a.fst"), R"("7:0" -> "7:2" [label=R];)"));
}

TEST_CASE("words that look like syntax are text", "[cli]") {
  Machine machine;
  machine.ok("init --output=[a,b].fst");
  for (const char* word : {"++", "[x,y]", "'- item'", "-5", "-- --help", "-", "%%"})
    machine.ok(std::string("insert [a,b].fst 0 ") + word);
  CHECK(machine.text("[a,b].fst") == "%%---help-5- item[x,y]++");
}

TEST_CASE("each mistake gets exit 2, the cause and the way out, and changes no file", "[cli]") {
  Machine machine;
  machine.fork("milk\n", "milk\n", "milk\neggs\n");
  machine.files.put("notes.txt", "milk\n");
  machine.files.put("cut.fst", machine.files.get("b.fst").substr(0, 20));
  machine.files.put("image.png", std::string("\x89PNG\0\0\0", 7));
  machine.files.put("newer.fst", bytes_of(fixture("newer-format.fst")));
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"merge a.fst gone.fst", "gone.fst: cannot read: No such file or directory; check the name"},
      {"merge gone.fst a.fst", "gone.fst: cannot read"},
      {"merge a.fst cut.fst", "cut.fst: the file is damaged"},
      {"verify a.fst cut.fst", "cut.fst: the file is damaged"},
      {"export newer.fst", "upgrade fugue"},
      {"merge a.fst notes.txt", "`fugue init notes.txt`"},
      {"record notes.txt a.fst", "a.fst: it is a state, where a text file belongs"},
      {"merge a.fst b.fst -o notes.txt", "notes.txt: it exists and is no state"},
      {"merge a.fst b.fst --text b.fst", "it is a state"},
      {"export a.fst -o b.fst", "b.fst: it is a state"},
      {"diff a.fst b.fst -o ./b.fst", "the delta would replace"},
      {"record a.fst notes.txt --delta a.fst", "the delta would replace"},
      {"insert a.fst 0 x --delta ./a.fst", "two different outputs"},
      {"record a.fst image.png", "image.png: it is a binary file (it has a zero byte at offset 4)"},
      {"insert a.fst 6 x", "a.fst: index 6 is out of range: the length is 5"},
      {"insert a.fst -1 x", "INDEX is '-1'"},
      {"insert a.fst 0 \xFF", "not UTF-8"},
      {"delete a.fst 4 2", "out of range"},
      {"delete a.fst 0 99999999999999999999", "COUNT is"},
      {"import notes.txt -o t.fst", "notes.txt: it is no editing trace"},
      {"init", "-o STATE"},
      {"init -o c.fst --order yjs", "fuguemax or fugue"},
      {"init -o c.fst --force=no", "takes no value"},
      {"init -o", "takes one value"},
      {"init -o nowhere/c.fst", "nowhere/c.fst"},
      {"merge a.fst", "OTHER is missing"},
      {"merge - -", "named twice"},
      {"merge a.fst b.fst --txet t", "did you mean --text?"},
      {"info a.fst b.fst", "one word too many"},
      {"export --json --dot a.fst", "do not go together"},
      {"mrege", "did you mean `fugue merge`?"},
      {"install", "did you mean `fugue git install`?"},
      {"git stats", "did you mean `fugue git status`?"},
      {"status", "fugue sync PATH FOLDER"}};
  machine.input = machine.files.get("a.fst");
  for (const auto& [line, message] : mistakes) {
    CAPTURE(line);
    CHECK_THAT(machine.refused(line), Contains(message));
  }
}

TEST_CASE("every command and option is in --help, with an example, and in the manual", "[cli]") {
  Machine machine;
  const std::string overview = machine.ok("--help").output;
  const std::string manual = bytes_of(FUGUE_SOURCE_DIR "/man/fugue.1.md");
  for (const cli::Command& command : cli::all_commands()) {
    CAPTURE(command.name);
    const std::string help = machine.ok(command.name + " --help").output;
    CHECK(has(overview, command.example));
    CHECK(has(help, "Example: fugue " + command.name));
    const std::size_t start = manual.find("\n## " + command.name + "\n");
    REQUIRE(start != std::string::npos);
    const std::string section = manual.substr(start, manual.find("\n#", start + 1) - start);
    for (const cli::Option& option : command.options) {
      CAPTURE(option.name);
      CHECK(has(help, option.name));
      CHECK(has(section, option.name));
    }
  }
  CHECK(machine.ok("--version").output.starts_with("fugue 1."));
}

TEST_CASE("merge guards against recording a text file that is not the state's", "[cli]") {
  Machine machine;
  machine.fork("milk\n", "tea\nmilk\n", "milk\neggs\n");
  machine.files.put("a.txt", "tea\nmilk\n");
  CHECK_THAT(machine.refused("merge b.fst a.fst --text a.txt"), Contains("name a.fst first"));
  CHECK_THAT(machine.refused("merge a.fst b.fst a.txt"), Contains("--text"));
  machine.has_terminal = true;
  CHECK_THAT(machine.ok("merge a.fst b.fst").messages, Contains("`fugue export a.fst -o a.txt`"));
  CHECK_THAT(machine.ok("merge a.fst b.fst --text a.txt").messages,
             Contains("0 characters added, 5 removed"));
  CHECK(machine.ok("merge a.fst b.fst").messages.empty());
}

}  // namespace
}  // namespace fugue::test
