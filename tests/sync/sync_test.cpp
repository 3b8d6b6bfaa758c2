#include "format/codec.hpp"
#include "io/calendar.hpp"
#include "merge/record/record.hpp"
#include "sync/model/synced_document.hpp"
#include "sync/pair.hpp"

namespace fugue::test {
namespace {

TEST_CASE("edits, new files, renames and removals spread, each with its line", "[sync]") {
  Pair pair;
  pair.files.put("a/deep/é plan.txt", "plan\r\n");
  pair.files.put("a/n.md", "top\n" + body);
  CHECK(pair.sync("ab") ==
        "sent:     added deep/é plan.txt\nsent:     changed n.md\nreceived: added deep/é "
        "plan.txt\nreceived: changed n.md\n");
  pair.files.rename("b/n.md", "b/m.md");
  pair.files.erase("b/deep");
  pair.sync("b");
  CHECK(pair.sync("a") == "received: removed deep/é plan.txt\nreceived: renamed n.md -> m.md\n");
  CHECK(!pair.files.exists("a/deep"));
  CHECK(pair.settled() == Contents{{"m.md", "top\n" + body}});
  CHECK(pair.sync("a") == "up to date\n");
}

TEST_CASE("a rename carries edits from both sides, and a removal loses to an unseen edit",
          "[sync]") {
  Pair pair;
  pair.files.erase("a/n.md");
  const bool renames = GENERATE(true, false);
  if (renames) pair.files.put("a/m.md", "top\n" + body);
  pair.files.put("b/n.md", body + "late\n");
  CHECK(pair.settled() == (renames ? Contents{{"m.md", "top\n" + body + "late\n"}}
                                   : Contents{{"n.md", body + "late\n"}}));
}

TEST_CASE("a replacement that arrives without its rival's file reads whole", "[sync]") {
  Pair pair;
  pair.sync("c");
  const Contents start = pair.files.contents("box");
  pair.files.put("a/n.md", replaced(body, "first", "1st"));
  pair.sync("a");
  const Contents with_rival = pair.files.contents("box");
  pair.files.put("b/n.md", replaced(body, "first", "initial"));
  pair.sync("b");
  for (const auto& [name, bytes] : with_rival) {
    if (!start.contains(name)) pair.files.erase("box/" + name);
  }
  pair.sync("c");
  CHECK(pair.files.get("c/n.md") == pair.files.get("b/n.md"));
}

TEST_CASE("a new device with its own copy shares lines once", "[sync]") {
  Pair pair;
  pair.files.put("c/n.md", "own\n" + body);
  pair.files.put("a/n.md", body + "newer\n");
  pair.sync("acac");
  CHECK(pair.settled() == Contents{{"n.md", "own\n" + body + "newer\n"}});
  CHECK(pair.files.contents("c") == pair.files.contents("a"));
}

TEST_CASE("one file syncs by itself", "[sync]") {
  Machine machine;
  machine.files.put("a/todo.txt", "one\n");
  machine.files.put("a/other.txt", "private\n");
  machine.files.put_folder("b");
  machine.ok("sync a/todo.txt box");
  machine.ok("sync b/todo.txt box");
  machine.files.put("b/todo.txt", "one\ntwo\n");
  machine.ok("sync b");
  machine.ok("sync a/todo.txt");
  CHECK(machine.files.get("a/todo.txt") == "one\ntwo\n");
  CHECK(machine.files.contents("b").size() == 1);
}

TEST_CASE("a missing FOLDER is reported, never made, and can be forgotten", "[sync]") {
  Pair pair;
  pair.files.erase("box");
  CHECK_THAT(pair.refused("sync a"), Contains("/box: the folder is missing"));
  CHECK_THAT(pair.refused("sync a box"), Contains("missing"));
  CHECK_THAT(pair.ok("sync a stick").messages, Contains("/box: the folder is missing"));
  pair.ok("sync a box --forget");
  CHECK(pair.ok("sync a").messages == "up to date\n");
  CHECK_THAT(pair.refused("sync a a/inside"), Contains("one inside the other"));
  CHECK_THAT(pair.refused("sync stick/inside stick"), Contains("one inside the other"));
}

TEST_CASE("a device relays between two FOLDERs, and heals a wiped one", "[sync]") {
  Pair pair;
  pair.ok("sync b stick");
  pair.ok("sync c stick");
  pair.files.put("c/n.md", body + "from c\n");
  pair.ok("sync c");
  pair.files.erase("box");
  pair.files.put_folder("box");
  pair.ok("sync b");
  pair.sync("d");
  CHECK(pair.files.get("d/n.md") == body + "from c\n");
}

TEST_CASE("status and a dry run tell what would happen, and change nothing", "[sync]") {
  Pair pair;
  pair.files.put("a/n.md", replaced(body, "first", "1st"));
  pair.files.put("b/n.md", replaced(body, "first", "initial"));
  CHECK_THAT(pair.sync("ab"), Contains("n.md: overlap at line 1"));
  pair.files.put("a/new.md", "new\n");
  pair.files.put("box/partial.fst", "\xF5Z");
  const Contents before = pair.files.contents("/", true);
  CHECK(pair.ok("sync a --dry-run").output == "received: changed n.md\nsent:     added new.md\n");
  CHECK_THAT(pair.ok("status a").output,
             Contains("unrecorded: added new.md") && Contains("unreadable: /box/partial.fst"));
  CHECK_THAT(pair.ok("status a --json").output,
             Contains(R"("unrecorded":[{"change":"added","path":"new.md","old_path":null}])"));
  CHECK_THAT(pair.ok("status b --json").output,
             Contains(R"("overlaps":[{"path":"n.md","line":1,)"));
  pair.ok("sync a elsewhere --dry-run");
  CHECK(pair.files.contents("/", true) == before);
  CHECK(!pair.files.exists("elsewhere"));
}

TEST_CASE("what is no note is skipped, and stops nothing", "[sync]") {
  Pair pair;
  pair.ok("sync a --no-attachments");
  for (const std::string name :
       {".hidden", "n.md~", ".n.md.swp", "#n.md#", "build/out.txt", "x.log", "keep.log", "N.MD"}) {
    pair.files.put("a/" + name, name);
  }
  pair.files.put("a/image.png", std::string("\x89PNG\0", 5));
  pair.files.put("a/.fugueignore", "# outputs\r\nbuild/\r\n*.log\r\n!keep.log\r\n");
  CHECK_THAT(pair.sync("a"),
             Contains("skipped: image.png: it is a binary file") && Contains("ignores case"));
  CHECK(!has(pair.sync("ab"), "image.png"));
  CHECK(pair.files.contents("b") ==
        Contents{{"N.MD", "N.MD"}, {"keep.log", "keep.log"}, {"n.md", body}});
}

TEST_CASE("a path from FOLDER never leads outside, or into .git or .fugue", "[sync]") {
  Pair pair;
  int number = 0;
  for (const std::string path :
       {"../x", "/x", "d/../../x", ".git/hooks/x", "d/.git/x", ".fugue/index", "GIT~1/x", "d//x",
        "..", ".Git. /x", ".git::$INDEX_ALLOCATION/x", ".g\u200Cit/x", ".fugueignore", "./x"}) {
    State state = start_document({"text\n", {}}, Order::fuguemax, path);
    mark_start(state, path);
    pair.files.put("box/" + std::to_string(++number) + ".fst", encode(state));
  }
  const Contents before = pair.files.contents();
  CHECK(occurrences(pair.sync("a"), "it is not written") == 14);
  for (const auto& [name, bytes] : pair.files.contents("/", true)) {
    CHECK((before.contains(name) || has(name, "/.fugue/") || name.starts_with("box/")));
    CHECK(bytes != "text\n");
  }
}

TEST_CASE("restore brings back replaced and removed text", "[sync]") {
  Pair pair;
  pair.files.put("a/n.md", "rewritten\n");
  pair.sync("ab");
  pair.files.erase("a/n.md");
  pair.sync("ab");
  CHECK_THAT(pair.ok("restore b").output, Contains("replaced") && Contains("removed"));
  CHECK(pair.ok("restore b --id 1 -o -").output == body);
  pair.ok("restore b/n.md");
  CHECK(pair.settled() == Contents{{"n.md", "rewritten\n"}});
}

TEST_CASE("unchanged files are not reread, and an edit within the clock's tick is not missed",
          "[sync]") {
  Pair pair;
  pair.files.tick = 2 * one_second;
  pair.files.put("a/n.md", "aaa\n");
  pair.sync("a");
  pair.files.put("a/n.md", "bbb\n");
  CHECK(pair.settled() == Contents{{"n.md", "bbb\n"}});
  pair.files.sleep(10 * one_second);
  pair.sync("a");
  const auto bytes_read = [&] {
    pair.files.bytes_read = pair.files.bytes_written = 0;
    pair.sync("a");
    CHECK(pair.files.bytes_written == 0);
    return pair.files.bytes_read;
  };
  const std::size_t idle = bytes_read();
  pair.files.put("a/n.md", std::string(200'000, 'x'));
  pair.files.sleep(10 * one_second);
  pair.sync("aa");
  CHECK(bytes_read() < idle + 10'000);
}

TEST_CASE("FOLDER stays small, with names that are safe anywhere, and export reads it alone",
          "[sync]") {
  Pair pair;
  std::string text = body;
  for (int edit = 0; edit < 50; ++edit) {
    pair.files.put("a/n.md", text += "entry " + std::to_string(edit) + "\n");
    pair.files.put("a/what: a name?.md", "x");
    pair.files.sleep(3 * one_minute);
    pair.sync("a");
    REQUIRE(without_cards(pair.files.contents("box")).size() <= 9);
  }
  for (const auto& [name, bytes] : pair.files.contents("box", true)) {
    CHECK((name == ".gitattributes" ||
           name.find_first_not_of("0123456789abcdef-.stv") == std::string::npos));
  }
  pair.files.put("box/cut.fst", "");
  CHECK(pair.text("box --path n.md") == text);
  CHECK_THAT(pair.refused("export box --path none.md"), Contains("no state has this path"));
}

TEST_CASE("a damaged file in FOLDER is rebuilt", "[sync]") {
  Pair pair;
  const std::string folder = "box/";
  for (const auto& [name, bytes] : pair.files.contents(folder))
    pair.files.put(folder + name, bytes.substr(0, 9));
  pair.files.put("a/n.md", body + "more\n");
  pair.sync("ac");
  CHECK(pair.files.contents("c") == Contents{{"n.md", body + "more\n"}});
  CHECK(pair.sync("a") == "up to date\n");
}

TEST_CASE("a file that was removed here by mistake can be restored here", "[sync]") {
  Pair pair;
  pair.files.erase("a/n.md");
  pair.sync("ab");
  pair.ok("restore a/n.md");
  CHECK(pair.settled() == Contents{{"n.md", body}});
}

TEST_CASE("edits follow an archived note whose name is used again, but not a mere copy", "[sync]") {
  Pair pair;
  const bool is_copy = GENERATE(false, true);
  const std::string next = is_copy ? "top\n" + body : "Nothing planned yet.\n";
  pair.files.put("a/old.md", body);
  pair.files.put("a/n.md", next);
  pair.files.put("b/n.md", body + "more\n");
  CHECK(pair.settled() == (is_copy ? Contents{{"n.md", next + "more\n"}, {"old.md", body}}
                                   : Contents{{"n.md", next}, {"old.md", body + "more\n"}}));
}

TEST_CASE("swapped and nested names are refused, and a new FOLDER is announced", "[sync]") {
  Pair pair;
  pair.files.put_folder("empty");
  pair.files.put("a/sub/x.md", "x\n");
  CHECK_THAT(pair.refused("sync box empty"), Contains("looks like a FOLDER"));
  CHECK_THAT(pair.refused("sync a b"), Contains("holds synced notes"));
  CHECK_THAT(pair.refused("sync a/sub box"), Contains("already"));
  CHECK_THAT(pair.ok("sync a/sub other").messages, Contains("created other"));
}

}  // namespace
}  // namespace fugue::test
