#include "sync/pictures.hpp"

namespace fugue::test {
namespace {

using Loss = MemoryFiles::Loss;

// Device a has two notes, some history, attachments off, and an edit that it has not synced.
Pair used_pair() {
  Pair pair;
  pair.files.put("a/private.png", picture(1, 50));
  pair.files.put("a/gone.md", "a note that goes\n");
  pair.ok("sync a --no-attachments");
  pair.files.erase("a/gone.md");
  pair.files.put("b/n.md", "from b\n" + body);
  pair.sync("aba");
  pair.files.put("a/n.md", "from b\n" + body + "from a\n");
  pair.files.put("b/n.md", "again from b\nfrom b\n" + body);
  pair.sync("b");
  return pair;
}

const Contents mended{{"n.md", "again from b\nfrom b\n" + body + "from a\n"}};

TEST_CASE("a damaged page of the store is told, and the store rebuilt without the loss of a line",
          "[sync]") {
  const Pair start = used_pair();
  const std::string sound = start.files.get("a/.fugue/store.db");
  std::size_t told = 0;
  std::size_t with_history = 0;
  for (std::size_t at = 200; at < sound.size(); at += 4096) {
    CAPTURE(at);
    Pair pair = start;
    std::string damaged = sound;
    damaged[at] ^= 1;
    pair.files.put("a/.fugue/store.db", damaged);
    pair.ok("status a");
    REQUIRE((pair.files.get("a/.fugue/store.db") == damaged));
    if (has(pair.ok("sync a").messages, "was damaged")) {
      ++told;
      CHECK(has(pair.ok("status a --json").output, "\"rebuilt\""));
    }
    pair.sync("bab");
    REQUIRE(pair.files.contents("b") == mended);
    REQUIRE(pair.files.get("a/n.md") == mended.at("n.md"));
    if (pair.run("restore a/gone.md -o -").output == "a note that goes\n") ++with_history;
    pair.ok("status a --dismiss");
    REQUIRE(pair.sync("a") == "up to date\n");
  }
  CHECK(told >= 7);
  CHECK(with_history >= told - 3);
}

TEST_CASE("a store whose database is cut short or gone keeps its FOLDER and its settings",
          "[sync]") {
  Pair pair = used_pair();
  const int size = GENERATE(-1, 0, 100, 9000);
  const std::string path = "a/.fugue/store.db";
  size < 0 ? pair.files.erase(path)
           : pair.files.put(path, pair.files.get(path).substr(0, static_cast<std::size_t>(size)));
  CHECK_THAT(pair.ok("sync a").messages, Contains("was damaged"));
  pair.sync("bab");
  CHECK(pair.files.contents("b") == mended);
  CHECK(!pair.files.exists("a/.fugue/damaged.db"));
}

TEST_CASE("a damaged index beside a sound database is written again", "[sync]") {
  Pair pair = used_pair();
  const std::string index = pair.files.get("a/.fugue/index");
  pair.files.put("a/.fugue/index", "torn");
  pair.ok("sync a");
  CHECK((pair.files.get("a/.fugue/index") == index));
}

TEST_CASE("a crash at any step of rebuilding a store loses nothing more", "[crashes]") {
  Pair start = used_pair();
  damage_store(start.files, "a", "second line there");
  for (std::size_t operation = 0;; ++operation) {
    CAPTURE(operation);
    Pair pair = start;
    pair.files.crash_at(operation);
    pair.run("sync a");
    if (!pair.files.was_reached()) break;
    pair.files.reboot(static_cast<Loss>(operation % 3));
    pair.sync("abab");
    REQUIRE(pair.files.contents("b") == mended);
  }
}

TEST_CASE("a sync of more notes than memory is to hold works as one of few", "[sync]") {
  Pair pair;
  Contents before = pair.files.contents("a");
  for (int at = 0; at < 700; ++at) {
    const std::string path = std::to_string(at % 7) + "/" + std::to_string(at) + ".md";
    pair.files.put("a/" + path, before[path] = "note " + std::to_string(at) + "\nsee the plan\n");
  }
  pair.sync("ab");
  for (const auto& [path, text] : before) pair.files.put("a/" + path, text + "and the launch\n");
  pair.files.rename("a/3", "a/three");
  pair.sync("ab");
  REQUIRE((pair.files.contents("b") == pair.files.contents("a")));
  pair.ok("undo b");
  CHECK((pair.settled() == before));
}

}  // namespace
}  // namespace fugue::test
