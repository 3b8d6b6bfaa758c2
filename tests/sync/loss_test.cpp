// Nothing is lost to other programs, to a carrier or to the clock.

#include "io/paths.hpp"
#include "sync/pair.hpp"
#include "sync/pictures.hpp"

namespace fugue::test {
namespace {

const std::string database = std::string("SQLite format 3\0", 16) + "rows";

TEST_CASE("a file that is open for writing is neither sent nor replaced", "[sync]") {
  Pair pair;
  pair.files.put("b/n.md", "from b\n" + body);
  pair.sync("b");
  const bool truncates = GENERATE(true, false);
  {
    MemoryFiles::Writer writer = pair.files.open("a/n.md", truncates);
    CHECK(pair.sync("a") ==
          "waiting: n.md: a program is writing to it; it is synced once that has closed it\n");
    CHECK_THAT(pair.refused("restore a/n.md --id 7"), Contains("no such version"));
    writer.write(truncates ? body + "typed\n" : "typed\n");
  }
  CHECK(pair.settled() == Contents{{"n.md", "from b\n" + body + "typed\n"}});
}

TEST_CASE("a file that is renamed while it is open is not removed elsewhere", "[sync]") {
  Pair pair;
  pair.files.sleep(one_minute);
  pair.sync("a");
  {
    const MemoryFiles::Writer writer = pair.files.open("a/n.md", false);
    pair.files.rename("a/n.md", "a/m.md");
    pair.sync("ab");
    CHECK(pair.files.contents("b") == Contents{{"n.md", body}});
  }
  CHECK(pair.sync("a") == "sent:     renamed n.md -> m.md\n");
}

TEST_CASE("a database and its side files are one thing, which waits until it is closed", "[sync]") {
  Pair pair;
  pair.files.put("a/d.db", database);
  pair.sync("ab");
  const std::string side = GENERATE("a/d.db-wal", "a/d.db-shm", "a/d.db-journal");
  pair.files.put(side, "pending rows");
  const std::string change =
      GENERATE("changed here", "changed there", "removed here", "removed there");
  const std::string path = change.ends_with(" here") ? "a/d.db" : "b/d.db";
  change.starts_with("changed") ? pair.files.put(path, database + "more") : pair.files.erase(path);
  const Contents here = pair.files.contents("a");
  const Contents there = pair.files.contents("b");
  CHECK_THAT(pair.sync("bab"), Contains("waiting: d.db: it is a database"));
  CHECK(pair.files.contents("a") == here);
  CHECK(pair.files.contents("b") == there);
  pair.files.erase(side);
  CHECK(pair.settled().contains("d.db") == change.starts_with("changed"));
}

TEST_CASE("an empty side file holds nothing up, and a note may have such a name", "[sync]") {
  Pair pair;
  const Contents synced{{"d.db", database},
                        {"n.md", body},
                        {"dream-journal", "x\n"},
                        {"travel", "y\n"},
                        {"travel-journal", "z\n"}};
  for (const auto& [name, bytes] : synced) pair.files.put("a/" + name, bytes);
  pair.files.put("a/d.db-journal", "");
  pair.sync("ab");
  CHECK(pair.files.contents("b") == synced);
}

TEST_CASE("a rename keeps the version of an overlap that does not show", "[sync]") {
  Pair pair;
  const auto flat = [](const std::string& rent) {
    return "{\n\"rent\": " + rent + ",\n\"a\": 1,\n\"b\": 2\n}\n";
  };
  pair.files.put("a/c.json", flat("900"));
  pair.sync("ab");
  pair.files.put("a/c.json", flat("950"));
  pair.files.put("b/c.json", flat("975"));
  pair.sync("aba");
  pair.files.rename("a/c.json", "a/c.txt");
  const bool is_edited = GENERATE(false, true);
  if (is_edited) pair.files.put("a/c.txt", pair.files.get("a/c.txt") + "more\n");
  const std::string text = pair.settled().at("c.txt");
  // A save keeps the lines as its writer saw them.
  CHECK(text == (is_edited ? flat("950") + "more\n" : flat("950,\n\"rent\": 975")));
  CHECK_THAT(pair.run("resolve b --list").output, Contains("950") && Contains("975"));
  CHECK(pair.ok("restore a/c.txt -o - --id 2").output == flat("950"));
}

TEST_CASE("syncs under a wrong clock expire no history, shelf or piece", "[sync]") {
  Pair pair;
  pair.files.put("a/map.png", picture(1));
  pair.let_days_pass(1, "ab");
  const Time error = GENERATE(100, -100) * one_day;
  if (error < 0) pair.files.sleep(error);
  pair.files.put("a/map.png", picture(2));
  pair.files.put("a/n.md", "second\n");
  pair.sync("ab");
  if (error > 0) pair.files.sleep(error);
  const Contents pieces = pair.files.contents("box/pieces");
  for (int hour = 0; hour < 5; ++hour) {
    pair.sync("ab");
    pair.files.sleep(one_hour);
  }
  CHECK(pair.ok("restore b/n.md -o -").output == body);
  pair.files.sleep(-error);
  pair.let_days_pass(2, "ab");
  CHECK(pair.ok("restore b/n.md -o -").output == body);
  CHECK(pair.files.contents("b/.fugue/shelf").size() == 1);
  CHECK((pair.files.contents("box/pieces") == pieces));
}

TEST_CASE("a cloud drive's placeholder is no removal, and holds its place", "[sync]") {
  Pair pair;
  const std::string placeholder =
      GENERATE("a/.n.md.icloud", "a/n.md.nextcloud", "a/n.md.owncloud", "a/n.md.cloud");
  pair.files.erase("a/n.md");
  pair.files.put(placeholder, "");
  pair.files.put("b/n.md", body + "more\n");
  CHECK_THAT(pair.sync("bab"), Contains("waiting: n.md: a cloud drive"));
  CHECK(pair.files.contents("b") == Contents{{"n.md", body + "more\n"}});
  CHECK_FALSE(pair.files.exists("a/n.md"));
  pair.files.erase(placeholder);
  pair.files.put("a/n.md", body);
  CHECK(pair.settled() == Contents{{"n.md", body + "more\n"}});
}

TEST_CASE("a file that is synced by itself waits for its placeholder too", "[sync]") {
  Machine machine;
  machine.files.put("a/n.md", body);
  machine.ok("sync a/n.md box");
  machine.files.rename("a/n.md", "a/.n.md.icloud");
  CHECK(machine.ok("sync a/n.md").output.empty());
}

TEST_CASE("litter and unfinished downloads stay home, and those that were synced stay everywhere",
          "[sync]") {
  Pair pair;
  pair.files.put("a/.fugueignore", "!Thumbs.db\n");
  pair.files.put("b/.fugueignore", "!Thumbs.db\n");
  pair.files.put("a/Thumbs.db", "old");
  pair.sync("ab");
  pair.files.erase("a/.fugueignore");
  for (const std::string name : {"Desktop.ini", "d/@eaDir/x", "$RECYCLE.BIN/x", "f.mp4.crdownload",
                                 "f.zip.part", "f.download/f"})
    pair.files.put("a/" + name, "litter");
  CHECK(pair.sync("ab") == "up to date\nup to date\n");
  CHECK(pair.files.contents("b") == Contents{{"Thumbs.db", "old"}, {"n.md", body}});
}

TEST_CASE("export --path gives what a new device would have", "[sync]") {
  Machine machine;
  for (const std::string device : {"a", "b"}) {
    machine.files.put(device + "/n.md", "shared\nfrom " + device + "\n");
    machine.ok("sync " + device + " box-" + device);
    // As FAT may give them back.
    for (const auto& [name, bytes] : machine.files.contents("box-" + device)) {
      std::string capitals = name;
      for (char& c : capitals) c = static_cast<char>(std::toupper(c));
      machine.files.put("box/" + capitals, bytes);
    }
  }
  machine.ok("export box -o all/");
  const std::string whole = machine.files.get("all/n.md");
  CHECK((has(whole, "from a") && has(whole, "from b")));
  CHECK(machine.text("box --path n.md") == whole);
  CHECK(machine.text("box") == whole);
  machine.ok("sync a box");
  machine.files.erase("a/n.md");
  machine.ok("sync a");
  const Finished removed = machine.ok("export box --path n.md");
  CHECK((removed.output == whole && has(removed.messages, "removed")));
}

TEST_CASE("pieces are found in a carrier's copy of their folder, and under its names", "[sync]") {
  Pair pair;
  pair.files.put("a/film.bin", film(1, 2'500'000));
  pair.sync("a");
  for (const auto& [name, bytes] : pair.files.contents("box/pieces")) {
    const std::string copy = std::string(name).insert(name.rfind('.'), " (conflicted copy)");
    pair.files.rename("box/pieces/" + name, "box/pieces 2/" + copy);
  }
  CHECK(pair.sync("b") == "received: added film.bin\n");
  pair.files.erase("a/film.bin");
  pair.sync("a");
  pair.let_days_pass(31, "a");
  CHECK(pair.files.contents("box/pieces 2").empty());
}

TEST_CASE("another device's temporary file in FOLDER stays until it is old", "[sync]") {
  Pair pair;
  const std::string path = GENERATE("box/.~fugue-0123456789abcdef-0.tmp", "box/.fugue-0.tmp");
  pair.files.put(path, "half");
  pair.sync("ab");
  CHECK(pair.files.exists(path));
  pair.files.sleep(2 * one_day);
  pair.sync("a");
  CHECK_FALSE(pair.files.exists(path));
}

TEST_CASE("FOLDER gets a .gitattributes, and someone else's is left alone and told of", "[sync]") {
  Pair pair;
  CHECK_THAT(pair.files.get("box/.gitattributes"), Contains("*.piece -text\n"));
  pair.files.put("box/.gitattributes", "* text=auto\n");
  CHECK_THAT(pair.sync("a"), Contains("add the line `*.piece -text`"));
  CHECK(pair.sync("a") == "up to date\n");
  CHECK_THAT(pair.ok("status a").output, Contains("*.piece -text"));
  CHECK(pair.files.get("box/.gitattributes") == "* text=auto\n");
  pair.files.put("box/.gitattributes", "* text=auto\n*.piece -text\n");
  CHECK_THAT(pair.ok("status a").output, !Contains("*.piece -text"));
}

}  // namespace
}  // namespace fugue::test
