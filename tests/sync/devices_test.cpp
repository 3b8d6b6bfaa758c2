// Devices' names, cards and times, and the report note.

#include <nlohmann/json.hpp>

#include "format/codec.hpp"
#include "sync/model/card.hpp"
#include "sync/pair.hpp"

namespace fugue::test {
namespace {

struct Named : Pair {
  Named() {
    ok("sync a --device laptop");
    ok("sync b --device desk");
  }

  nlohmann::json json_of(const std::string& command) {
    return nlohmann::json::parse(run(command).output);
  }

  // Each other device that `status` lists, and whether it is in step.
  std::map<std::string, bool> others_of(const std::string& device) {
    std::map<std::string, bool> others;
    for (const auto& it :
         json_of("status --json " + device)["devices"].get<std::vector<nlohmann::json>>()) {
      if (!it["this"]) CHECK(others.emplace(it["name"], it["in_step"]).second);
    }
    return others;
  }

  std::string card_of(const std::string& name) {
    for (const auto& [file, bytes] : files.contents("box")) {
      if (role_of(file) == Role::card && has(bytes, name)) return "box/" + file;
    }
    throw std::logic_error("no card of " + name);
  }

  void collide() {
    files.put("a/n.md", replaced(body, "second", "2nd"));
    files.sleep(one_hour);
    files.put("b/n.md", replaced(body, "second", "next"));
    sync("aba");
  }
};

using InStep = std::map<std::string, bool>;

TEST_CASE_METHOD(Named, "status says which device is behind, and an idle sync writes no card",
                 "[sync]") {
  CHECK(others_of("a") == InStep{{"desk", true}});
  files.put("a/n.md", body + "more\n");
  sync("a");
  CHECK(others_of("a") == InStep{{"desk", false}});
  CHECK_THAT(ok("status a").output, Contains("not in step") && Contains("no watch is running"));
  CHECK_THAT(ok("status b").output, Contains("ahead of this one"));
  sync("b");
  CHECK(others_of("a") == InStep{{"desk", true}});
  const Contents before = files.contents("box");
  CHECK(before.size() - without_cards(before).size() == 2);
  files.sleep(one_minute);
  sync("ab");
  CHECK(files.contents("box") == before);
}

TEST_CASE("a card of format 3 keeps its bytes", "[sync]") {
  const std::string golden = bytes_of(fixture("format-3/card.dev"));
  const Card card = decode_card(golden);
  CHECK(card.name == "laptop");
  CHECK(card.number == 1);
  CHECK(encode_card(card) == golden);
}

TEST_CASE_METHOD(Named, "a retired device can be forgotten, and a copied one is another",
                 "[sync]") {
  for (const auto& [name, bytes] : files.contents("b", true)) files.put("c/" + name, bytes);
  ok("sync c");
  CHECK(others_of("a") == InStep{{"desk", true}, {"host", true}});
  CHECK_THAT(refused("sync a --forget-device laptop"), Contains("no other device"));
  ok("sync a --forget-device desk");
  CHECK(others_of("a") == InStep{{"host", true}});
  CHECK(others_of("c") == InStep{{"laptop", true}});
  sync("b");
  CHECK(others_of("a").contains("desk"));
}

TEST_CASE_METHOD(Named, "a card that is damaged, doubled or from a wrong clock harms nothing",
                 "[sync]") {
  const std::string path = card_of("desk");
  const std::string bytes = files.get(path);
  SECTION("damaged") {
    files.put(path,
              bytes.substr(0, GENERATE_COPY(range(std::size_t{0}, bytes.size(), std::size_t{5}))));
    CHECK(others_of("a").empty());
  }
  SECTION("doubled") {
    files.put(replaced(path, ".dev", " (conflicted copy).dev"), bytes);
    CHECK(others_of("a") == InStep{{"desk", true}});
  }
  SECTION("from the future") {
    Card card = decode_card(bytes);
    card.time += 3000 * one_day;
    files.put(path, encode_card(card));
    CHECK(json_of("status --json a")["devices"][1]["time"] <= files.now() / one_second);
  }
  files.put("a/n.md", body + "more\n");
  CHECK(sync("ab") == "sent:     changed n.md\nreceived: changed n.md\n");
  CHECK(others_of("a") == InStep{{"desk", true}});
}

TEST_CASE_METHOD(Named, "log and resolve name the devices, and resolve shows what was there",
                 "[sync]") {
  const Time start = files.now() / one_second;
  collide();
  CHECK(json_of("log a -n 1 --json")["changes"][0]["devices"] == nlohmann::json{"desk"});
  CHECK_THAT(ok("log a -n 1").output, Contains("from desk"));
  for (const std::string device : {"a", "b"}) {
    const nlohmann::json overlap = json_of("resolve --list --json " + device)["overlaps"][0];
    CHECK(overlap["before"] == "second line there\n");
    for (const std::size_t at : {0U, 1U}) {
      const bool is_desks = overlap["versions"][at] == "next line there\n";
      CHECK(overlap["writers"][at]["device"] == (is_desks ? "desk" : "laptop"));
      CHECK((overlap["writers"][at]["time"].get<Time>() - start) / 3600 == (is_desks ? 1 : 0));
    }
  }
  CHECK_THAT(run("resolve a --list").output,
             Contains("was | second line there") && Contains("by laptop (this device)"));
}

TEST_CASE_METHOD(Named, "log --since leaves out what is older", "[sync]") {
  files.sleep(3 * one_day);
  files.put("a/new.md", "new\n");
  sync("a");
  CHECK_THAT(ok("log a --since yesterday").output, Contains("new.md") && !Contains("n.md"));
  CHECK_THAT(refused("log a --since soon"), Contains("yesterday, 17:00"));
}

TEST_CASE_METHOD(Named, "a file arrives with its writer's time, and a merged one with the later",
                 "[sync]") {
  const auto seconds_of = [&](const std::string& path) {
    return files.status(path).stamp.modified / one_second;
  };
  files.sleep(one_day);
  files.put("a/n.md", "top\n" + body);
  files.sleep(one_day);
  files.put("b/n.md", body + "end\n");
  const Time later = seconds_of("b/n.md");
  files.sleep(one_day);
  sync("abac");
  for (const char* path : {"a/n.md", "b/n.md", "c/n.md"}) CHECK(seconds_of(path) == later);
  files.set_modified("a/n.md", files.now());
  CHECK(sync("ab") == "up to date\nup to date\n");
}

TEST_CASE("a tag costs a delta at most 16 bytes", "[sync]") {
  Pair pair;
  const Contents before = pair.files.contents("box");
  pair.files.put("a/n.md", body + "more\n");
  pair.sync("a");
  Contents added = without_cards(pair.files.contents("box"));
  std::erase_if(added, [&](const auto& file) { return before.contains(file.first); });
  REQUIRE(added.size() == 1);
  State delta = decode(added.begin()->second).state;
  REQUIRE(std::erase_if(delta.registers,
                        [](const auto& it) { return it.first.starts_with('@'); }) == 1);
  CHECK(added.begin()->second.size() - encode(delta).size() <= 16);
}

TEST_CASE_METHOD(Named, "another device's name stays text", "[sync]") {
  const std::string name = "\x1B[2J\"$(x)\n# y";
  ok("sync b --device '" + name + "'");
  collide();
  for (const char* command : {"status a", "log a", "resolve a --list"}) {
    const std::string output = run(command).output;
    CHECK_THAT(output, Contains("$(x)") && !Contains("\x1B") && !Contains("\n# y"));
  }
  CHECK(others_of("a").contains(name));
  CHECK_THAT(refused("sync b --device " + std::string(101, 'x')), Contains("1 to 100 bytes"));
}

TEST_CASE_METHOD(Named, "the report note lists what needs a person, as text, and is not synced",
                 "[sync]") {
  CHECK_THAT(refused("sync a --report n.md"), Contains("a file of yours"));
  CHECK_THAT(refused("sync a --report ../out.md"), Contains("stays in it"));
  ok("sync a --report inbox/todo.md");
  CHECK(!files.exists("a/inbox/todo.md"));
  files.put("a/[x](y) <b>.md", "one\n");
  files.put("b/[x](y) <b>.md", "another\n");
  collide();
  CHECK_THAT(files.get("a/inbox/todo.md"),
             Contains("[n.md](../n.md), line 2") &&
                 Contains(R"([\[x\](y) \<b\>.md](../%5bx%5d%28y%29%20%3cb%3e.md))"));
  sync("ab");
  CHECK(!files.exists("b/inbox"));
  ok("sync a --no-report");
  CHECK(!files.exists("a/inbox/todo.md"));
  ok("sync a --report inbox/todo.md");
  CHECK(files.exists("a/inbox/todo.md"));
  ok("resolve a --keep 1");
  ok("status a --dismiss");
  CHECK(!files.exists("a/inbox/todo.md"));
}

}  // namespace
}  // namespace fugue::test
