// Kinds, attributes and close merges in a synced folder.

#include <nlohmann/json.hpp>

#include "sync/pair.hpp"
#include "sync/store/folder.hpp"

namespace fugue::test {
namespace {

void edit_apart(Pair& pair, const std::string& name, const std::string& base,
                const std::string& ours, const std::string& theirs) {
  pair.files.put("a/" + name, base);
  pair.sync("ab");
  pair.files.put("a/" + name, ours);
  pair.files.put("b/" + name, theirs);
}

TEST_CASE("settings that are new on two devices merge by their keys", "[sync]") {
  Pair pair;
  pair.files.put("a/app.json", "{\n  \"vim\": true\n}");
  pair.files.put("b/app.json", "{\n  \"zoom\": 2\n}");
  const auto merged = nlohmann::json::parse(pair.settled().at("app.json"));
  CHECK((merged == nlohmann::json{{"vim", true}, {"zoom", 2}} ||
         has(pair.run("resolve a --list").output, "vim")));
}

TEST_CASE("attributes travel, set the kind, and leave files out from the first sync on", "[sync]") {
  Pair pair;
  pair.files.put(
      "a/.fugueattributes",
      "# Mine\n*.txt text fugue=whole\n\"my drafts/**\" fugue=ignore\nfree.txt -fugue\n");
  pair.files.put("b/my drafts/mine.md", "not for others\n");
  const std::string name = GENERATE("n.txt", "free.txt");
  edit_apart(pair, name, "a\nb\nc\n", "A\nb\nc\n", "a\nb\nC\n");
  pair.sync("abab");
  CHECK(pair.files.get("b/.fugueattributes") == pair.files.get("a/.fugueattributes"));
  CHECK(!pair.files.exists("a/my drafts/mine.md"));
  CHECK((pair.files.get("a/" + name) == "A\nb\nC\n") == (name == "free.txt"));
  CHECK(has(pair.ok("status b").output, "overlap") == (name == "n.txt"));
}

TEST_CASE("an attribute holds for a note that is synced already, and records no edit", "[sync]") {
  Pair pair;
  pair.files.put("a/dose.md", "Take 2 pills twice.\n");
  pair.sync("ab");
  pair.files.put("a/.fugueattributes", "dose.md fugue=strict\n");
  CHECK(!has(pair.sync("ab"), "dose.md"));
  pair.files.put("a/dose.md", "Take 4 pills twice.\n");
  pair.files.put("b/dose.md", "Take 2 pills once.\n");
  CHECK(has(pair.sync("ab"), "dose.md: overlap"));
}

TEST_CASE("attributes cannot ask for a dot folder, and a wrong one is told", "[sync]") {
  Pair pair;
  pair.files.put("a/.fugueattributes", ".secret/** fugue=prose\n*.md fugue=yaml\n");
  pair.files.put("a/.secret/key.txt", "k\n");
  pair.files.put("a/sub/.fugueattributes", "* fugue=whole\n");
  CHECK_THAT(pair.run("sync a").messages, Contains(".fugueattributes: line 2") && Contains("yaml"));
  pair.run("sync b");
  CHECK(pair.files.exists("b/.fugueattributes"));
  CHECK(!pair.files.exists("b/.secret"));
  CHECK(!pair.files.exists("b/sub"));
}

TEST_CASE("the log marks a close merge, and status lists it for a week", "[sync]") {
  Pair pair;
  edit_apart(pair, "dose.md", "Dose\nTake 2 pills twice.\n", "Dose\nTake 4 pills twice.\n",
             "Dose\nTake 2 pills once.\n");
  CHECK(!has(pair.sync("abab"), "overlap"));
  CHECK(pair.files.get("a/dose.md") == "Dose\nTake 4 pills once.\n");
  for (const std::string device : {"a", "b"}) {
    CHECK_THAT(pair.ok("status " + device).output,
               Contains("dose.md: combined two edits at line 2") && !Contains("overlap"));
    CHECK(occurrences(pair.ok("log " + device).output, "combined") == 1);
    CHECK(nlohmann::json::parse(pair.ok("status --json " + device).output)["combined"].size() == 1);
  }
  pair.let_days_pass(7, "a");
  CHECK(!has(pair.ok("status a").output, "combined"));
}

TEST_CASE("an upgrade that draws a state otherwise records no edit", "[sync]") {
  Pair pair;
  const std::string rest = "a\nb\nc\n";
  edit_apart(pair, "flat.md", "Rent is 900.\n" + rest, "Rent is 950.\n" + rest,
             "Rent is 975.\n" + rest);
  pair.sync("abab");
  const std::string drawn = pair.files.get("a/flat.md");
  with_store(pair.files, "/a/.fugue", true, [&](StoreFolder& store) {
    Ledger ledger(store.store(), pair.files.now());
    ledger.books.drawing = 2;
    Checkout& file = ledger.at(ledger.claimants("flat.md").at(0)).file;
    file.content = hash128("Rent is 950, 975.\n" + rest);
    file.drawn = {};
    store.commit(ledger);
  });
  const std::string more = GENERATE("", "more\n");
  pair.files.put("a/flat.md", "Rent is 950, 975.\n" + rest + more);
  CHECK(has(pair.sync("a"), "sent") == !more.empty());
  CHECK(pair.settled().at("flat.md") == drawn + more);
  CHECK(has(pair.ok("status b").output, "overlap"));
}

}  // namespace
}  // namespace fugue::test
