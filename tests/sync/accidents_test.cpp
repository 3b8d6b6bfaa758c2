#include "io/calendar.hpp"
#include "support/random.hpp"
#include "sync/engine/watch.hpp"
#include "sync/pair.hpp"

namespace fugue::test {
namespace {

// Gives a's files once both devices have them.
Contents add_notes(Pair& pair, const std::string& folder, int count) {
  for (int number = 0; number < count; ++number) {
    const std::string name = std::to_string(number);
    pair.files.put(folder + name + ".md", "Note " + name + "\n");
  }
  return pair.settled();
}

TEST_CASE("a stale buffer's saves keep both sides, and status tells of it until the next edit",
          "[sync]") {
  Pair pair;
  pair.files.put("a/n.md", body + "from a\n");
  pair.sync("ab");
  for (const std::string typed : {"from b\n", "from b, and more\n"}) {
    pair.files.put("b/n.md", typed + body);
    CHECK_THAT(pair.sync("b"), Contains("had not reloaded"));
    CHECK(pair.settled() == Contents{{"n.md", typed + body + "from a\n"}});
    CHECK_THAT(pair.ok("status b --json").output, Contains(R"("kind":"stale_save")"));
  }
  if (GENERATE(true, false)) {
    pair.ok("status b --dismiss");
  } else {
    pair.files.put("b/n.md", pair.files.get("b/n.md") + "seen\n");
    pair.sync("b");
  }
  CHECK(!has(pair.ok("status b").output, "reloaded"));
}

TEST_CASE("a buffer that stayed open through any of many syncs loses none of them", "[sync]") {
  Random random(GENERATE(range(0U, 30U)));
  Pair pair;
  std::string text = body;
  std::string buffer;
  const std::size_t opened = random.below(6);
  for (std::size_t turn = 0; turn < 6; ++turn) {
    if (turn == opened) buffer = text;
    const std::size_t at = text.find('\n', random.below(text.size())) + 1;
    pair.files.put("a/n.md", text.insert(at, hex(random.number()) + " arrived\n"));
    pair.sync("ab");
  }
  pair.files.put("b/n.md", "typed here\n" + buffer);
  CHECK(pair.settled() == Contents{{"n.md", "typed here\n" + text}});
}

TEST_CASE("a save that only deletes, rewrites or moves what arrived is meant", "[sync]") {
  Pair pair;
  pair.files.put("a/n.md", replaced(body, "second", "2nd") + "buy some more eggs\n");
  pair.sync("ab");
  const std::string saved =
      GENERATE(as<std::string>(), replaced(body, "second", "2nd"), "buy some more eggs\n" + body,
               "top\n" + replaced(body, "second", "2nd"), "Something else entirely.\n");
  pair.files.put("b/n.md", saved);
  CHECK(pair.settled() == Contents{{"n.md", saved}});
}

TEST_CASE("a save that only goes back stands, and its hint brings back no more and no less",
          "[sync]") {
  Pair pair;
  const std::string changed = replaced(body, "second", "2nd");
  pair.files.put("a/n.md", changed);
  pair.sync("ab");
  pair.files.put("b/n.md", body);
  CHECK_THAT(pair.sync("b"), Contains("--id 2"));
  pair.files.put("a/n.md", changed + "later\n");
  CHECK(pair.settled() == Contents{{"n.md", body + "later\n"}});
  pair.ok("restore b/n.md --id 2");
  CHECK(pair.settled() == Contents{{"n.md", changed + "later\n"}});
}

TEST_CASE("a watch believes an emptied or a missing file after ten seconds", "[sync]") {
  Pair pair;
  Watched watched(pair.files, {"/a", {}}, {});
  const auto events_after = [&](Time seconds) {
    pair.files.sleep(seconds * one_second);
    return watched.sync({}).events.size();
  };
  const bool is_emptied = GENERATE(true, false);
  const auto begin_save = [&] {
    is_emptied ? pair.files.put("a/n.md", "") : pair.files.erase("a/n.md");
  };
  begin_save();
  CHECK(events_after(0) + events_after(9) == 0);
  pair.files.put("a/n.md", body);
  CHECK(events_after(5) == 0);
  begin_save();
  CHECK(events_after(0) + events_after(9) == 0);
  CHECK(events_after(2) == 1);
}

TEST_CASE("the loss of every file is held back until a person decides", "[sync]") {
  Pair pair;
  Contents before = add_notes(pair, "a/d/", 19);
  pair.files.erase("a/d");
  pair.files.erase("a/n.md");
  for (int turn = 0; turn < 2; ++turn) {
    const Finished held = pair.run("sync a");
    CHECK((held.status == 1 && has(held.messages, "--allow-removals")));
    pair.files.put("a/new.md", before["new.md"] = "A file that is new does not let them go.\n");
  }
  CHECK_THAT(pair.ok("status a").output, Contains("20 files vanished"));
  CHECK(pair.sync("b") == "received: added new.md\n");

  const std::string undoer = GENERATE("", "a", "b");
  if (!undoer.empty()) {
    pair.ok("sync a --allow-removals");
    CHECK_THAT(pair.sync("b"), Contains("fugue undo"));
    CHECK(pair.files.contents("b").size() == 1);
  }
  pair.ok("undo " + (undoer.empty() ? "a" : undoer));
  CHECK(pair.settled() == before);
  CHECK(!has(pair.ok("status a").output + pair.ok("status b").output, "warning"));
}

TEST_CASE("the removal of most files is sent, with a warning on both ends", "[sync]") {
  Pair pair;
  add_notes(pair, "a/d/", 6);
  pair.files.erase("a/d");
  for (const std::string device : {"a", "b"}) {
    CHECK_THAT(pair.sync(device), Contains("6 of its 7 files") && Contains("fugue undo"));
    CHECK_THAT(pair.ok("status " + device).output, Contains("fugue undo"));
  }
  CHECK(pair.files.contents("b").size() == 1);
}

TEST_CASE("files arrive in a mount below PATH, and wait while it is away", "[sync]") {
  Pair pair;
  pair.files.set_mounted("b/disk", true);
  add_notes(pair, "a/disk/", 2);
  pair.files.rename("a/n.md", "a/disk/n.md");
  CHECK(pair.settled().contains("disk/n.md"));
  CHECK(pair.files.contents("b/disk", true).size() == 3);

  pair.files.rename("b/disk", "away");
  pair.files.set_mounted("b/disk", false);
  pair.files.put("a/disk/0.md", "Note 0\nmore\n");
  pair.files.put("a/disk/new.md", "new\n");
  pair.sync("a");
  const Contents expected = pair.files.contents("a");
  const Finished held = pair.run("sync b");
  CHECK((held.status == 1 && has(held.messages, "no longer mounted")));
  CHECK(pair.files.contents("b/disk", true).empty());

  pair.files.rename("away", "b/disk");
  pair.files.set_mounted("b/disk", true);
  CHECK(pair.settled() == expected);
}

TEST_CASE("a file that cannot be written stays in status until it can", "[sync]") {
  Pair pair;
  add_notes(pair, "a/d/", 1);
  pair.files.put("a/d/0.md", "changed\n");
  pair.sync("a");
  pair.files.read_only_folder = "/b/d";
  CHECK(pair.run("sync b").status == 2);
  CHECK_THAT(pair.ok("status b").output, Contains("failed: /b/d/0.md"));
  pair.files.read_only_folder.clear();
  pair.sync("b");
  CHECK(!has(pair.ok("status b").output, "failed"));
}

TEST_CASE("two notes from one template are no rename", "[sync]") {
  Pair pair;
  const std::string form = GENERATE(
      "# Meeting\n## Who was there\n## What was decided\n", "Date: today\nPresent: all\nTopic: ",
      "Write down what was said, and by whom.\nSend it round the same day.\n");
  if (form.starts_with("Write")) pair.files.put("a/template.md", form);
  pair.files.put("a/budget.md", form + "Money\n");
  pair.sync("ab");
  pair.files.erase("a/budget.md");
  pair.files.put("a/hiring.md", form + "People\n");
  pair.files.put("b/budget.md", form + "Money\nCut travel\n");
  const Contents result = pair.settled();
  CHECK(result.at("budget.md") == form + "Money\nCut travel\n");
  CHECK(result.at("hiring.md") == form + "People\n");
}

TEST_CASE("folders are renamed as wholes, and a file that is added under an old name follows",
          "[sync]") {
  Pair pair;
  for (const std::string animal : {"cat", "dog"}) {
    pair.files.put("a/" + animal + "/todo.md", "# Todo\n");
    pair.files.put("a/" + animal + "/about.md", "All about the " + animal + "\n");
  }
  pair.sync("ab");
  // A copy and a removal leave no inode to go by.
  const bool is_copied = GENERATE(false, true);
  for (const auto& [from, to] : {std::pair("a/cat/", "a/puss/"), std::pair("a/dog/", "a/hound/")}) {
    for (const auto& [name, bytes] : pair.files.contents(from))
      is_copied ? pair.files.put(to + name, bytes) : pair.files.rename(from + name, to + name);
    pair.files.erase(from);
  }
  pair.files.put("b/cat/todo.md", "# Todo\nbuy litter\n");
  pair.files.put("b/dog/new.md", "A lead.\n");
  pair.sync(GENERATE("ab", "ba"));
  CHECK(pair.settled() == Contents{{"hound/about.md", "All about the dog\n"},
                                   {"hound/new.md", "A lead.\n"},
                                   {"hound/todo.md", "# Todo\n"},
                                   {"n.md", body},
                                   {"puss/about.md", "All about the cat\n"},
                                   {"puss/todo.md", "# Todo\nbuy litter\n"}});
  pair.files.put("b/dog/another.md", "A second dog.\n");
  CHECK(pair.settled().contains("dog/another.md"));
}

TEST_CASE("a terminal gets a summary of a large sync, and a pipe or --verbose every file",
          "[sync]") {
  Pair pair;
  add_notes(pair, "a/", 29);
  CHECK(occurrences(pair.sync("c"), "received: added") == 30);
  pair.has_terminal = true;
  CHECK(pair.sync("d") == "received: added 30 files\n");
  CHECK(occurrences(pair.ok("sync e box --verbose").output, "received: added") == 30);
}

}  // namespace
}  // namespace fugue::test
