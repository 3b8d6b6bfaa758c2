#include <set>

#include "crdt/hash.hpp"
#include "io/calendar.hpp"
#include "io/paths.hpp"
#include "support/random.hpp"
#include "sync/pair.hpp"

namespace fugue::test {
namespace {

void append_and_sync(Pair& pair, int count) {
  for (; count > 0; --count) {
    const std::string text = pair.files.get("a/n.md");
    pair.files.put("a/n.md", text + "entry " + std::to_string(text.size()) + "\n");
    pair.sync("a");
  }
}

TEST_CASE("small edits to a large note do not send it again", "[sync]") {
  Pair pair;
  Random random(1);
  std::string text;
  while (text.size() < 40'000) text += hex(random.number()) + "\n";
  pair.files.put("a/n.md", text);
  pair.sync("ab");
  Contents seen = pair.files.contents("box");
  std::size_t sent = 0;
  for (int edit = 0; edit < 100; ++edit) {
    append_and_sync(pair, 1);
    pair.sync("b");
    for (const auto& file : pair.files.contents("box"))
      sent += seen.insert(file).second ? file.second.size() : 0;
  }
  CHECK(sent < 60'000);
  pair.sync("c");
  CHECK(pair.files.get("c/n.md") == pair.files.get("a/n.md"));
}

TEST_CASE("a file's name in FOLDER stands for its bytes", "[sync]") {
  Pair pair;
  append_and_sync(pair, 12);
  for (const auto& [name, bytes] : without_cards(pair.files.contents("box")))
    CHECK(name.substr(17) == hex(hash64(bytes)) + ".fst");
}

TEST_CASE("a fresh file stays in FOLDER for a while after its join, but few do", "[sync]") {
  Pair pair;
  append_and_sync(pair, 12);
  pair.sync("b");
  CHECK(without_cards(pair.files.contents("box")).size() == 13);
  append_and_sync(pair, 80);
  CHECK(without_cards(pair.files.contents("box")).size() <= 40);
  pair.files.sleep(3 * one_minute);
  pair.sync("ac");
  CHECK(without_cards(pair.files.contents("box")).size() <= 8);
  CHECK(pair.files.contents("c") == pair.files.contents("a"));
}

TEST_CASE("what lies in a folder of the carrier's own is neither removed nor relied on", "[sync]") {
  Pair pair;
  const std::string aside = GENERATE("box/#recycle/", "box/backup/");
  append_and_sync(pair, 3);
  const Contents moved = pair.files.contents("box");
  for (const auto& [name, bytes] : moved) pair.files.rename("box/" + name, aside + name);
  append_and_sync(pair, 12);
  pair.files.sleep(one_hour);
  pair.sync("ab");
  CHECK(pair.files.contents(aside) == moved);
  pair.files.erase(aside);
  pair.sync("c");
  CHECK(pair.files.contents("c") == pair.files.contents("a"));
}

TEST_CASE("placeholders are told of, unless the device has read their files", "[sync]") {
  Pair pair;
  const bool is_apple = GENERATE(true, false);
  for (const auto& [name, bytes] : pair.files.contents("box")) {
    pair.files.erase("box/" + name);
    pair.files.put("box/" + (is_apple ? "." + name + ".icloud" : name + ".nextcloud"), " ");
  }
  CHECK(pair.sync("a") == "up to date\n");
  const std::string told = pair.sync("c");
  CHECK((has(told, "download") && !has(told, "up to date")));
}

TEST_CASE("a large FOLDER spreads over sub-folders, which sync and export read", "[sync]") {
  Pair pair;
  for (int number = 0; number < 400; ++number)
    pair.files.put("a/" + std::to_string(number) + ".md", std::to_string(number) + "\n");
  pair.sync("ab");
  std::map<std::string, std::size_t> counts;
  for (const auto& [name, bytes] : without_cards(pair.files.contents("box")))
    ++counts[parent_of(name)];
  CHECK(counts["."] == 256);
  CHECK(counts.size() > 50);
  CHECK(pair.files.contents("b") == pair.files.contents("a"));
  append_and_sync(pair, 1);
  CHECK(pair.text("box --path n.md") == pair.files.get("a/n.md"));
  pair.files.put_folder("empty");
  CHECK_THAT(pair.refused("sync box empty"), Contains("looks like a FOLDER"));
}

TEST_CASE("a small note that has rested is one file in FOLDER, and a large one keeps its deltas",
          "[sync]") {
  Pair pair;
  const bool is_small = GENERATE(true, false);
  std::string text = body;
  Random random(1);
  while (!is_small && text.size() < 60'000) text += hex(random.number()) + "\n";
  for (const char* line : {"one\n", "two\n", "three\n"}) {
    pair.files.put("a/n.md", text += line);
    pair.sync("ab");
  }
  CHECK(without_cards(pair.files.contents("box")).size() == 4);
  pair.files.sleep(one_hour);
  CHECK(has(pair.ok("status a").output, "nothing to sync"));
  CHECK(pair.sync("bab") == "up to date\nup to date\nup to date\n");
  CHECK(without_cards(pair.files.contents("box")).size() == (is_small ? 1 : 4));
  CHECK((pair.text("box") == text));
}

}  // namespace
}  // namespace fugue::test
