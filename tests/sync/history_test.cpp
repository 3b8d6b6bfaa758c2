#include "crdt/hash.hpp"
#include "io/calendar.hpp"
#include "support/random.hpp"
#include "sync/pair.hpp"
#include "sync/store/folder.hpp"
#include "sync/store/patch.hpp"

namespace fugue::test {
namespace {

// The present moment for `--at`, with a pause on either side.
std::string mark_time(Machine& machine) {
  machine.files.sleep(2 * one_second);
  const std::string time = exact_local_time(machine.files.now());
  machine.files.sleep(2 * one_second);
  return " --at '" + time + "'";
}

TEST_CASE("a patch makes any bytes out of any others", "[sync]") {
  Random random(1);
  for (int turn = 0; turn < 500; ++turn) {
    const auto some = [&] {
      return random.string({"a", "b\n", "\n", "\xFF", "\r\n", "word "}, random.below(20));
    };
    const std::string from = some();
    const std::string to = some();
    REQUIRE(apply_patch(from, make_patch(from, to)) == to);
  }
}

TEST_CASE("the history grows by the edits, not by the note", "[sync]") {
  Pair pair;
  Random random(1);
  std::string text;
  while (text.size() < 40'000) text += hex(random.number()) + "\n";
  const std::string first = text;
  pair.files.put("a/n.md", text);
  pair.sync("ab");
  const std::string then = mark_time(pair);
  for (int edit = 0; edit < 100; ++edit) {
    pair.files.put("a/n.md", text.replace(17 * random.below(2000), 16, hex(random.number())));
    pair.sync("ab");
  }
  for (const std::string device : {"a", "b"}) {
    std::size_t size = 0;
    for (const auto& [name, bytes] : pair.files.contents(device + "/.fugue")) size += bytes.size();
    CHECK(size < small_store + 3 * text.size());
    CHECK(pair.ok("restore " + device + "/n.md -o -" + then).output == first);
  }
}

TEST_CASE("log tells what each sync did, newest first, and follows a renamed file", "[sync]") {
  Pair pair;
  pair.files.put("a/n.md", replaced(body, "second", "2nd"));
  pair.files.put("a/other.md", "other\n");
  pair.sync("ab");
  pair.files.rename("b/n.md", "b/m.md");
  pair.sync("b");
  const std::string log = pair.ok("log b/m.md -p").output;
  CHECK(log.find("sent:     renamed n.md -> m.md") < log.find("received: changed n.md"));
  CHECK_THAT(
      log, Contains("[-second-]{+2nd+}") && Contains("received: added n.md") && !Contains("other"));
  CHECK(occurrences(pair.ok("log b --json").output, "\n") == 3);
  CHECK_THAT(pair.ok("log b --json -n 1").output,
             Contains(R"("changes":[{"change":"renamed","path":"m.md","old_path":"n.md",)"));
}

TEST_CASE("undo takes back one sync after another, and keeps later edits", "[sync]") {
  Pair pair;
  pair.files.put("a/gone.md", "gone\n");
  pair.files.put("a/moved.md", "moved\n");
  pair.sync("ab");
  pair.files.put("a/n.md", replaced(body, "second line there\n", ""));
  pair.files.erase("a/gone.md");
  pair.files.rename("a/moved.md", "a/there.md");
  pair.files.put("a/new.md", "Quite new.\n");
  pair.sync("ab");
  pair.files.put("b/n.md", pair.files.get("b/n.md") + "later\n");
  if (GENERATE(true, false)) pair.sync("b");

  const Contents before = pair.files.contents("/", true);
  CHECK_THAT(pair.ok("undo b --dry-run").output, Contains("undone:   removed new.md"));
  CHECK(pair.files.contents("/", true) == before);
  pair.ok("undo b");
  CHECK(pair.settled() ==
        Contents{{"gone.md", "gone\n"}, {"moved.md", "moved\n"}, {"n.md", body + "later\n"}});
  pair.ok("undo b");
  CHECK(pair.settled() == Contents{{"n.md", body + "later\n"}});
  CHECK_THAT(pair.refused("undo a/none.md"), Contains("no sync has changed it"));
}

TEST_CASE("undo of one file leaves the rest of that sync", "[sync]") {
  Pair pair;
  pair.files.put("a/n.md", "rewritten\n");
  pair.files.put("a/new.md", "new\n");
  pair.sync("ab");
  pair.ok("undo b/n.md");
  CHECK(pair.settled() == Contents{{"n.md", body}, {"new.md", "new\n"}});
}

TEST_CASE("undo does not take back a first sync unasked", "[sync]") {
  Pair pair;
  CHECK_THAT(pair.refused("undo b"), Contains("--allow-removals"));
}

TEST_CASE("restore --at makes a folder what it was, and can be undone", "[sync]") {
  Pair pair;
  pair.files.put("a/d/gone.md", "gone\n");
  pair.files.put("a/d/moved.md", "moved\n");
  const Contents before = pair.settled();
  const std::string then = mark_time(pair);
  pair.files.erase("a/d/gone.md");
  pair.files.rename("a/d/moved.md", "a/d/there.md");
  pair.files.put("a/d/new.md", "Quite new.\n");
  pair.files.put("a/n.md", "rewritten\n");
  pair.sync("ab");
  pair.files.put("b/d/unsynced.md", "not recorded yet\n");
  const Contents after = pair.files.contents("b");

  Contents expected = before;
  const bool is_part = GENERATE(true, false);
  if (is_part) expected["n.md"] = "rewritten\n";
  pair.ok((is_part ? "restore b/d" : "restore b") + then);
  CHECK(pair.settled() == expected);
  pair.ok("undo b");
  CHECK(pair.settled() == after);
}

TEST_CASE("the last line that a sync prints of a file says how it stands", "[sync]") {
  Pair pair;
  pair.files.sleep(one_minute * 10);
  pair.files.put("a/new.md", "new\n");
  pair.ok("restore a --at 5m");
  if (GENERATE(true, false)) {
    pair.ok("undo a");
  } else {
    pair.files.put("a/new.md", "again\n");
  }
  CHECK(pair.sync("a") == "sent:     removed new.md\nsent:     added new.md\n");
}

TEST_CASE("restore --at refuses what it cannot know", "[sync]") {
  Pair pair;
  const std::string then = mark_time(pair);
  pair.files.put("a/new.md", "new\n");
  pair.files.put("a/n.md", "rewritten\n");
  pair.sync("a");
  CHECK_THAT(pair.refused("restore a --at soon"), Contains("--at takes a time"));
  CHECK_THAT(pair.refused("restore a --at 3d"), Contains("the history on this device starts"));
  CHECK_THAT(pair.refused("restore a/new.md" + then), Contains("no such file"));
  damage_store(pair.files, "a", "fourth and last");
  CHECK_THAT(pair.refused("restore a --dry-run" + then), Contains("damaged"));
  CHECK_THAT(pair.ok("log a").messages, Contains("a part of its history is damaged"));
}

TEST_CASE("a version is kept for 90 days, or as long as a person says", "[sync]") {
  Pair pair;
  const Time days = GENERATE(90, 5);
  if (days != 90) pair.ok("sync b --keep-days 5");
  pair.files.erase("a/n.md");
  pair.sync("ab");
  pair.files.sleep((days - 1) * one_day);
  pair.sync("b");
  CHECK(pair.ok("restore b/n.md -o -").output == body);
  pair.let_days_pass(2, "b");
  CHECK_THAT(pair.refused("restore b/n.md"), Contains("no such version"));

  StoreFolder store(pair.files, "/b/.fugue", false, false);
  CHECK(store.store().last_to_lose(hash128(body)) == 0);
}

TEST_CASE("undo names the restore for one's own accident, and says where it changes nothing",
          "[sync]") {
  Pair pair;
  pair.files.put("b/other.md", "from b\n");
  pair.sync("ba");
  const Contents before = pair.files.contents("a");
  pair.files.sleep(one_minute);
  const bool is_left = GENERATE(true, false);
  pair.files.erase(is_left ? "a/n.md" : "a/other.md");
  const std::string told = pair.ok("undo a --allow-removals").messages;
  CHECK(has(told, is_left ? "took back" : "nothing is left to take back"));
  std::string time = told.substr(told.find("`fugue restore a --at ") + 23, 19);
  time.at(10) = 'T';
  pair.ok("restore a --at " + time);
  CHECK(pair.files.contents("a") == before);
  CHECK(has(pair.ok("restore a --at " + time).messages, "nothing differs"));
}

}  // namespace
}  // namespace fugue::test
