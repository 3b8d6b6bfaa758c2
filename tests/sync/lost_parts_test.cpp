#include "sync/pictures.hpp"

namespace fugue::test {
namespace {

// Runs a sync of device a, and takes out of FOLDER the files that it adds there with this suffix.
Contents sync_and_lose(Pair& pair, std::string_view suffix) {
  const Contents before = pair.files.contents("box");
  pair.sync("a");
  Contents lost;
  for (const auto& [name, bytes] : pair.files.contents("box")) {
    if (!before.contains(name) && name.ends_with(suffix)) lost[name] = bytes;
  }
  for (const auto& [name, bytes] : lost) pair.files.erase("box/" + name);
  return lost;
}

TEST_CASE("the text behind an edit that is lost for good shows after 30 days, and once", "[sync]") {
  Pair pair;
  const bool is_start_lost = GENERATE(false, true);
  const std::string path = is_start_lost ? "a/new.md" : "a/n.md";
  pair.files.put(path, body + "the lost line\n");
  const Contents lost = sync_and_lose(pair, ".fst");
  for (const auto& [name, bytes] : lost) pair.files.put("box/" + name, bytes);
  pair.sync("a");
  pair.files.put(path, body + "the lost line\nthe line behind it\n");
  pair.sync("a");
  for (const auto& [name, bytes] : lost) pair.files.erase("box/" + name);

  const auto all_text = [&](const std::string& device) {
    std::string text;
    for (const auto& [name, bytes] : pair.files.contents(device)) text += bytes;
    return text;
  };
  CHECK(has(pair.sync("bc"), "waiting"));
  pair.let_days_pass(20, "bc");
  CHECK(!has(all_text("b"), "behind"));
  pair.let_days_pass(10, "bc");
  CHECK(has(pair.ok("status b").output, "has not arrived in 30 days"));
  CHECK(pair.sync("bc") == "up to date\nup to date\n");
  CHECK(pair.files.contents("b") == pair.files.contents("c"));
  CHECK(occurrences(all_text("b"), "the line behind it\n") == 1);

  pair.settled();
  CHECK(occurrences(all_text("a"), "the lost line\n") == 1);
  CHECK(occurrences(all_text("a"), "the line behind it\n") == 1);
}

TEST_CASE("devices agree on an attachment that one changed and removed, and another renamed",
          "[sync]") {
  Pair pair;
  pair.files.put("a/p.png", picture(1));
  pair.sync("ab");
  pair.files.put("a/p.png", picture(2));
  sync_and_lose(pair, ".piece");
  pair.files.erase("a/p.png");
  pair.files.rename("b/p.png", "b/q.png");
  CHECK(has(pair.sync("aba"), "on its way"));
  pair.let_days_pass(30, "ab");
  CHECK((pair.settled() == Contents{{"n.md", body}, {"q.png", picture(1)}}));
  CHECK(has(pair.ok("status b --json").output, "\"lost\""));
  CHECK(pair.sync("ab") == "up to date\nup to date\n");
}

TEST_CASE("a version that was given up and then turns up is kept beside the older one", "[sync]") {
  Pair pair;
  pair.files.put("a/p.png", picture(1));
  pair.sync("ab");
  pair.files.put("a/p.png", picture(2));
  pair.files.put("a/new.png", picture(3));
  sync_and_lose(pair, ".piece");
  pair.sync("b");
  pair.let_days_pass(30, "b");
  CHECK(pair.sync("b") == "up to date\n");
  CHECK((contents_of(pair.settled()) == std::multiset{body, picture(1), picture(2), picture(3)}));
}

TEST_CASE("a file that is rewritten at every sync soon grows by a few bytes a sync", "[sync]") {
  Pair pair;
  const std::string path = GENERATE("r.csv", "r.txt");
  Random random(1);
  const auto rewrite = [&](int times) {
    for (; times > 0; --times) {
      std::string text;
      for (int row = 0; row < 200; ++row)
        text += "host" + std::to_string(row) + "," + std::to_string(random.below(1000)) + "," +
                std::to_string(random.below(1'000'000)) + "\n";
      pair.files.put("a/" + path, text);
      pair.sync("a");
    }
    for (int turn = 0; turn < 2; ++turn) pair.sync("b");
    pair.files.erase("fresh");
    pair.ok("sync b fresh");
    pair.ok("sync b fresh --forget");
    return bytes_in(pair.files, "fresh");
  };
  const std::size_t early = rewrite(20);
  CHECK(rewrite(20) < early + 2000);

  // An edit that meets such a save is not lost in silence.
  pair.files.put("b/" + path, replaced(pair.files.get("b/" + path), "host7,", "host7,checked"));
  rewrite(1);
  CHECK(has(pair.settled().at(path) + pair.run("resolve b --list").output, "checked"));
  CHECK(has(pair.ok("status a").output, "overlap"));
}

}  // namespace
}  // namespace fugue::test
