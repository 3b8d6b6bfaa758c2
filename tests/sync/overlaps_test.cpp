#include "format/codec.hpp"
#include "merge/record/record.hpp"
#include "sync/model/synced_document.hpp"
#include "sync/pair.hpp"

namespace fugue::test {
namespace {

std::string flat(std::string_view rent, std::string_view rest = {}) {
  return "# Flat\nRent is " + std::string(rent) + " a month.\nKeys at the desk.\n" +
         std::string(rest);
}

// Devices a and b have each changed the rent, and neither has synced since.
struct Rivals : Pair {
  Rivals() {
    files.put("a/n.md", flat("900"));
    sync("ab");
    files.put("a/n.md", flat("950"));
    files.put("b/n.md", flat("975"));
  }
};

TEST_CASE("each device is told of an overlap once, and shows it until it is settled", "[sync]") {
  Rivals pair;
  CHECK(!has(pair.sync("a") + pair.ok("status a").output, "overlap"));
  for (const std::string device : {"b", "a", "c"}) {
    CHECK_THAT(pair.sync(device),
               Contains("n.md: overlap at line 2") && Contains("`fugue resolve " + device + "`"));
  }
  pair.files.put("a/n.md", "Top\n" + pair.files.get("a/n.md"));
  pair.files.sleep(3600 * one_second * 24 * 100);
  CHECK(!has(pair.sync("abc"), "overlap"));
  for (const std::string device : {"a", "b", "c"}) {
    CHECK_THAT(pair.ok("status --dismiss " + device).output,
               Contains("n.md: overlap at line 3") && Contains("1 overlap open"));
    CHECK_THAT(pair.ok("status --json " + device).output, Contains(R"("open":true)"));
  }
  pair.files.put("c/n.md", "Top\n" + flat("950"));
  pair.sync("cab");
  for (const std::string device : {"a", "b", "c"}) {
    CHECK(pair.files.get(device + "/n.md") == "Top\n" + flat("950"));
    CHECK(!has(pair.ok("status " + device).output, "overlap"));
  }
}

TEST_CASE("resolve settles a synced file without FOLDER, and keeps unsynced edits", "[sync]") {
  Rivals pair;
  pair.sync("aba");
  pair.files.put("a/n.md", pair.files.get("a/n.md") + "Pets are fine.\n");
  pair.files.rename("box", "away");
  const Contents before = pair.files.contents("/", true);
  const Finished list = pair.run("resolve a --list");
  CHECK((list.status == 1 && has(list.output, "a/n.md:2:")));
  CHECK(pair.files.contents("/", true) == before);

  const bool is_950_first = list.output.find("950") < list.output.find("975");
  pair.ok(std::string("resolve a/n.md --keep ") + (is_950_first ? "2" : "1"));
  CHECK(pair.files.get("a/n.md") == flat("975", "Pets are fine.\n"));
  pair.files.rename("away", "box");
  CHECK_THAT(pair.sync("a"), Contains("sent:     changed n.md"));
  CHECK(pair.settled().at("n.md") == flat("975", "Pets are fine.\n"));
  pair.ok("resolve b --list");
}

TEST_CASE("keeping all versions changes no byte, and still settles on every device", "[sync]") {
  Rivals pair;
  const Contents both = pair.settled();
  pair.ok("resolve b --keep all");
  CHECK(pair.settled() == both);
  pair.ok("resolve a --list");
}

TEST_CASE("a removed or ignored file has no overlap to show", "[sync]") {
  Rivals pair;
  pair.settled();
  pair.files.put("b/.fugueignore", "n.md\n");
  CHECK(!has(pair.ok("status b").output, "overlap"));
  pair.files.erase("a/n.md");
  CHECK(!has(pair.sync("ac"), "overlap"));
  CHECK(!has(pair.ok("status a").output + pair.ok("status c").output, "overlap"));
}

TEST_CASE("a state's weight grows when an overlap is settled as it shows", "[sync]") {
  const State base = start_document({"Rent\n", {}}, Order::fuguemax);
  State state = base;
  for (const char* text : {"Rent 950\n", "Rent 975\n"})
    state = join(state, record_file(base, layout_of(base), text).delta);
  State retired = state;
  retired.sights = make_sights({}, {state.sights.live.at(0).id(), state.sights.live.at(1).id()});
  CHECK(weight_of(retired) > weight_of(state));
  CHECK(weight_of(settle_as_shown(state, layout_of(state)).state) > weight_of(state));
}

TEST_CASE("a version that is not in the file is told of, and so is what keeping all does",
          "[sync]") {
  const bool is_front_matter = GENERATE(true, false);
  const auto note = [&](const std::string& status) {
    return (is_front_matter ? "---\n" : "") + ("status: " + status) + "\n---\ntext\n";
  };
  Pair pair;
  pair.files.put("a/n.md", note("draft"));
  pair.sync("ab");
  pair.files.put("a/n.md", note("done"));
  pair.files.put("b/n.md", note("cancelled"));
  const std::string told = pair.sync("ab");
  CHECK(has(told, "1 overlap open"));
  CHECK(has(told, "another version is not in the file") == is_front_matter);
  CHECK(has(pair.ok("resolve b --keep all").messages, "breaks its syntax") == is_front_matter);
}

}  // namespace
}  // namespace fugue::test
