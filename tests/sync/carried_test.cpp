// A PATH that a carrier takes to a phone, and the conflict copies that it leaves there.

#include "support/helpers.hpp"
#include "sync/engine/watch.hpp"
#include "sync/model/conflict_names.hpp"
#include "sync/pair.hpp"
#include "sync/pictures.hpp"
#include "sync/store/location.hpp"
#include "text/form.hpp"

namespace fugue::test {
namespace {

const std::string ideas = "# Ideas\n\nA shed.\nA pond.\nA gate.\n";
const std::string on_laptop = ideas + "A bench.\n";
const std::string on_phone = "# Ideas 2027\n\nA shed.\nA gate.\n";
const std::string on_both = on_phone + "A bench.\n";
const std::string loser = "n.sync-conflict-20260302-171547-BVGEV52.md";

struct Hub : Machine {
  Hub() {
    files.put("hub/n.md", ideas);
    ok("sync hub --carried");
  }

  // Writes files, has fugue look, and gives all that it printed.
  std::string look(const Contents& written = {}) {
    files.sleep(one_second);
    for (const auto& [name, bytes] : written) files.put("hub/" + name, bytes);
    const Finished result = ok("sync hub");
    return result.output + result.messages;
  }
  Contents all() const { return files.contents("hub", true); }
  std::string status() { return ok("status hub").output; }
};

TEST_CASE("each carrier's conflict copies are known by their names", "[sync]") {
  for (const std::string name :
       {"n.sync-conflict-20260302-171547-BVGEV52.md", "n.sync-conflict-20260302-171547-.md",
        "n.sync-conflict-20260302-171547.md", "n (conflicted copy 2026-03-02 171547).md",
        "n_conflict-20260302-171547.md", "n (SFConflict a@example.com 2026-03-02-17-15-47).md",
        "n.md (SFConflict 2026-03-02-17-15-47)", "n (Pixel's conflicted copy 2026-03-02 (1)).md",
        "n (Pixel's conflicted copy 2026-03-02) (2).md", "n (Конфликтующая копия 2026-03-02).md",
        "n (copie en conflit de PC 2026-03-02).md", "n (PC の競合コピー 2026-03-02).md",
        "n (PC의 충돌된 사본 2026-03-02).md",
        "n (A's conflicted copy 2026-03-02).sync-conflict-20260302-171547-A.md"}) {
    CAPTURE(name);
    CHECK(original_of_copy("d/" + name) == "d/n.md");
  }
  CHECK(original_of_copy("n (old) (conflicted copy 2026-03-02).md") == "n (old).md");
  for (const std::string name : {"n (draft 2026-03-02).md", "n (conflict).md", "n 2.md",
                                 "n (conflict 2026-03-02) notes.md", "n.sync-conflict-x.md"})
    CHECK(original_of_copy(name).empty());
}

TEST_CASE("either side may win the name, and the copy may come at any time", "[sync]") {
  Hub hub;
  for (const Contents& step : GENERATE(
           std::vector<Contents>{{{"n.md", on_laptop}}, {{loser, on_phone}}, {{loser, on_phone}}},
           std::vector<Contents>{{{"n.md", on_laptop}}, {{"n.md", on_phone}}, {{loser, on_laptop}}},
           std::vector<Contents>{{{"n.md", on_phone}, {loser, on_laptop}}},
           std::vector<Contents>{
               {{"n.md", on_laptop}}, {{loser, on_phone.substr(0, 17)}}, {{loser, on_phone}}}))
    hub.look(step);
  CAPTURE(hub.files.get("hub/n.md"));
  CHECK(hub.all() == Contents{{"n.md", on_both}});
}

TEST_CASE("a copy's lack of a line counts only where it has seen that line", "[sync]") {
  Hub hub;
  const std::string first = "Paint the fence before winter.\n";
  SECTION("a short line that both added proves nothing") {
    hub.look({{"n.md", ideas + "eggs\n"}});
    hub.look({{"n.md", ideas + "eggs\nmilk\n"}});
    hub.look({{loser, ideas + "milk\n"}});
    CHECK(hub.files.get("hub/n.md") == ideas + "eggs\nmilk\n");
  }
  SECTION("nor does a part of what one look found") {
    hub.look({{"n.md", ideas + first + "eggs\n"}});
    hub.look({{loser, "Top.\n" + ideas + first}});
    CHECK(hub.files.get("hub/n.md") == "Top.\n" + ideas + first + "eggs\n");
  }
  SECTION("a later line does") {
    hub.look({{"n.md", ideas + "eggs\n"}});
    hub.look({{"n.md", ideas + "eggs\n" + first}});
    CHECK(has(hub.look({{loser, ideas + first}}), "takes out 1 of its lines"));
    CHECK(hub.files.get("hub/n.md") == ideas + first);
    CHECK(has(hub.ok("log hub -n 1").output, "taken out: eggs\n"));
    CHECK(hub.ok("restore hub/n.md -o - --id 3").output == ideas + first);
    hub.ok("undo hub");
    hub.look();
    CHECK(hub.all() == Contents{{"n.md", ideas + "eggs\n" + first}});
  }
  SECTION("a corrected word is an edit of its line") {
    const std::string line = "Ask the neighbours about the old fence before it rains again.\n";
    hub.look({{"n.md", ideas + line}});
    hub.look({{"n.md", "Top.\n" + ideas + line}});
    hub.look({{loser, ideas + replaced(line, "old", "new")}});
    CHECK(hub.files.get("hub/n.md") == "Top.\n" + ideas + replaced(line, "old", "new"));
  }
  SECTION("and so is a tick") {
    hub.look({{"n.md", ideas + "- [ ] vet\n"}});
    hub.look({{"n.md", "Top.\n" + ideas + "- [ ] vet\n"}});
    hub.look({{loser, ideas + "- [x] vet\n"}});
    CHECK(hub.files.get("hub/n.md") == "Top.\n" + ideas + "- [x] vet\n");
  }
  SECTION("two devices may each begin a note from one template") {
    hub.look({{"day.md", "# Today\n\nPlans:\nSwim.\n"}});
    hub.look({{replaced(loser, "n.", "day."), "# Today\n\nPlans:\nRead.\n"}});
    for (const char* line : {"Plans:\n", "Swim.\n", "Read.\n"})
      CHECK(occurrences(hub.files.get("hub/day.md"), line) == 1);
  }
  SECTION("a line that the note deleted before the copy was written stays deleted") {
    hub.look({{"n.md", on_laptop}});
    hub.look({{"n.md", ideas}});
    hub.files.sleep(one_hour);
    hub.look({{loser, "Top.\n" + on_laptop}});
    CHECK(hub.files.get("hub/n.md") == "Top.\n" + ideas);
  }
  SECTION("an edit that the note may have taken back is pointed out") {
    hub.look({{"n.md", replaced(ideas, "shed", "barn")}});
    hub.look({{"n.md", ideas}});
    hub.look({{loser, replaced(on_laptop, "shed", "barn")}});
    CHECK(has(hub.status(), "edit it again if that was meant: A barn."));
  }
  SECTION("no doubt about a note hides another, and no overlap elsewhere does") {
    hub.look({{"n.md", "Top.\nmilk\neggs\n" + replaced(ideas, "pond", "lake")}});
    hub.look({{loser, ideas + "milk\n"}});
    hub.look({{replaced(loser, "547", "548"), replaced(ideas, "pond", "well") + "eggs\n"}});
    for (const char* doubt : {"stands twice: milk", "stands twice: eggs", "overlap"})
      CHECK(has(hub.status(), doubt));
  }
  SECTION("a short file merges by its kind") {
    hub.look({{"j.json", R"({"a": 1, "c": true})"}});
    hub.files.sleep(8 * one_day);
    hub.look({{"j.json", R"({"a": 2, "c": true})"}});
    hub.look({{replaced(replaced(loser, "n.", "j."), ".md", ".json"), R"({"a": 1, "c": false})"}});
    CHECK(hub.files.get("hub/j.json") == R"({"a": 2, "c": false})");
  }
  SECTION("a copy that may be older than the first look is pointed out") {
    hub.look({{loser, on_phone}});
    CHECK(has(hub.status(), "may be older than fugue's first look"));
  }
}

TEST_CASE("a winner that comes after its loser, or half-written, takes out no line", "[sync]") {
  Hub hub;
  hub.look({{"n.md", on_laptop}});
  const Time saved = hub.files.now();
  bool keeps_time = GENERATE(false, true);
  SECTION("late") {
    CHECK(has(hub.look({{loser, on_laptop}}), "goes into"));
    hub.files.sleep(keeps_time ? one_day : one_second);
  }
  SECTION("later than fugue waits for a note that is gone") {
    hub.files.rename("hub/n.md", "hub/" + loser);
    hub.files.sleep(one_hour);
    CHECK(has(hub.look(), "which is no note here"));
    keeps_time = true;
  }
  SECTION("half-written") {
    const std::size_t size = GENERATE(range(0U, 30U));
    CHECK(has(hub.look({{loser, on_laptop}, {"n.md", on_phone.substr(0, size)}}), "conflict copy"));
  }
  hub.files.sleep(one_second);
  hub.files.put("hub/n.md", on_phone);
  if (keeps_time) hub.files.set_modified("/hub/n.md", saved);
  hub.look();
  hub.look();
  CAPTURE(hub.files.get("hub/n.md"));
  REQUIRE(hub.all().size() == 1);
  for (const char* line : {"# Ideas 2027\n", "A shed.\n", "A gate.\n", "A bench.\n"}) {
    const std::size_t count = occurrences(hub.files.get("hub/n.md"), line);
    CHECK((count == 1 || (count == 2 && has(hub.status(), "stands twice"))));
  }
}

TEST_CASE("a person's save after a merge is no late winner", "[sync]") {
  Hub hub;
  const auto [note, copy] =
      GENERATE(std::pair(replaced(ideas, "gate", "big gate"), "Top.\n" + ideas),
               std::pair(on_phone, on_phone));
  hub.look({{"n.md", note}});
  CHECK(!has(hub.look({{loser, copy}}), "first look"));
  if (note == copy) hub.files.sleep(one_hour);
  const std::string saved = note == copy
                                ? replaced(on_phone, "A gate", "A pond.\nA gate") + "Tea.\n"
                                : replaced(hub.files.get("hub/n.md"), "big", "small");
  CHECK(!has(hub.look({{"n.md", saved}}), "warning"));
  CHECK(hub.all() == Contents{{"n.md", saved}});
}

TEST_CASE("a deletion that fugue saw before the copy came needs no notice", "[sync]") {
  Hub hub;
  hub.look({{"n.md", on_phone}});
  CHECK(!has(hub.look({{loser, on_laptop}}), "warning"));
  CHECK(hub.all() == Contents{{"n.md", on_both}});
}

TEST_CASE("a line that was deleted and added again outlasts its first deletion", "[sync]") {
  Hub hub;
  const std::string eggs = "large brown eggs from the farm\n";
  const std::string again = ideas + "milk\n" + eggs;
  for (const std::string& text : {ideas + "milk\n", again, ideas + eggs, again})
    hub.look({{"n.md", text}});
  const std::string tea = "tea\n" + ideas + eggs;
  hub.look(GENERATE_REF(Contents{{"n.md", tea}, {loser, again}}, Contents{{loser, tea}}));
  CHECK(hub.all() == Contents{{"n.md", "tea\n" + again}});
}

TEST_CASE("a side that shows a sign of having seen a deletion has added that line again",
          "[sync]") {
  Hub hub;
  const bool has_won = GENERATE(false, true);
  const std::string start = ideas + "Remember the big shopping bags.\n";
  hub.look({{"n.md", start + "milk\nbread\n"}});
  std::string common = start + "bread\n";
  enum class Sign : std::uint8_t { lacks_what_went_too, has_what_came_after, is_a_week_younger };
  const Sign sign =
      GENERATE(Sign::lacks_what_went_too, Sign::has_what_came_after, Sign::is_a_week_younger);
  if (sign == Sign::lacks_what_went_too) common = start;
  hub.look({{"n.md", common}});
  if (sign == Sign::has_what_came_after) hub.look({{"n.md", common += "eggs\n"}});
  if (sign == Sign::is_a_week_younger) hub.files.sleep(8 * one_day);
  const std::string own = "tea\n" + common;
  const std::string again = common + "milk\n";
  hub.look({{"n.md", own}});
  hub.look(has_won ? Contents{{"n.md", again}, {loser, own}} : Contents{{loser, again}});
  CHECK(hub.files.get("hub/n.md") == "tea\n" + again);
}

TEST_CASE("a conflict right after the first look loses no line in silence", "[sync]") {
  Machine machine;
  machine.files.put("hub/n.md", on_laptop);
  machine.ok("sync hub --carried");
  machine.files.put("hub/n.md", "Top.\n" + ideas);
  SECTION("where what it found is the loser") {
    machine.files.put("hub/" + loser, on_laptop);
    machine.ok("sync hub");
    CHECK(machine.files.get("hub/n.md") == "Top.\n" + on_laptop);
  }
  SECTION("where the loser has gone on from that") {
    machine.files.put("hub/" + loser, replaced(on_laptop, "pond", "lake"));
    CHECK(has(machine.ok("sync hub").messages, "may be older than fugue's first look"));
  }
}

TEST_CASE("a copy has not added what it shares with a new note's first version", "[sync]") {
  Hub hub;
  hub.look({{"m.md", body}});
  const std::string edited = replaced(replaced(body, "first line here\n", ""), "too", "as well");
  hub.look({{"m.md", edited}});
  hub.files.sleep(one_hour);
  hub.look({{replaced(loser, "n.", "m."), replaced(body, "fourth and last\n", "")}});
  CHECK(hub.files.get("hub/m.md") == edited);
}

TEST_CASE("a copy waits where it ends inside a character, and in no encoding otherwise", "[sync]") {
  Hub hub;
  CHECK(has(hub.look({{loser, ideas + "Caf\xC3"}}), "arrived whole"));
  hub.look({{loser, ideas + "Café\n"}});
  CHECK(hub.all() == Contents{{"n.md", ideas + "Café\n"}});
  const auto wide = [](const std::string& text) {
    return file_bytes(text, {Encoding::utf16le_bom});
  };
  hub.look({{"n.md", wide(ideas + "Café\n")}});
  hub.look({{replaced(loser, "547", "548"), wide("Top.\n" + ideas + "Café\n")}});
  CHECK(hub.all() == Contents{{"n.md", wide("Top.\n" + ideas + "Café\n")}});
}

TEST_CASE("a second copy under the name of the first is held against later versions", "[sync]") {
  Hub hub;
  const std::string name = "n (Pixel's conflicted copy 2026-03-02).md";
  const std::string bulbs = "Buy forty tulip bulbs for the long bed.\n";
  hub.look({{"n.md", ideas + bulbs}});
  hub.look({{name, "Top.\n" + ideas}});
  const std::string edited = "Top.\n" + ideas + replaced(bulbs, "forty", "fifty");
  hub.look({{"n.md", edited}});
  hub.look({{name, "Top.\n" + ideas + bulbs + "Order gravel.\n"}});
  CHECK(hub.all() == Contents{{"n.md", edited + "Order gravel.\n"}});
}

TEST_CASE("a copy of another text does not go into the note that once had its name", "[sync]") {
  Hub hub;
  hub.files.rename("hub/n.md", "hub/m.md");
  hub.look();
  CHECK(has(hub.look({{loser, "Call the bank.\n"}}), "arrived whole"));
  hub.look({{"n.md", "Trip to Rome.\n"}});
  CHECK(hub.files.get("hub/m.md") == ideas);
  CHECK(occurrences(hub.files.get("hub/n.md"), ".\n") == 2);
}

TEST_CASE("a request merges a copy again, and promises no undo where nothing changed", "[sync]") {
  Hub hub;
  hub.look({{loser, on_laptop}});
  CHECK(has(hub.ok("log hub -n 1 --json").output,
            R"("change":"changed","path":"n.md","old_path":"n.)"));
  hub.ok("undo hub");
  hub.files.put("hub/" + loser, on_laptop);
  CHECK(
      has(hub.ok("resolve hub/n.md --with hub/" + loser).messages, "`fugue undo` takes that back"));
  CHECK(hub.all() == Contents{{"n.md", on_laptop}});
  hub.files.put("other.md", on_laptop);
  CHECK(has(hub.ok("resolve hub/n.md --with other.md").messages, "had nothing new"));
}

TEST_CASE("a copy that another device has sent as a note is listed", "[sync]") {
  Pair pair;
  pair.ok("sync a --carried");
  pair.files.put("b/" + loser, body + "more\n");
  pair.sync("baa");
  CHECK(has(pair.ok("status a").output, "--with " + loser));
}

TEST_CASE("a store that the carrier had brought from another computer is a device of its own",
          "[sync]") {
  Pair pair;
  for (const auto& [name, bytes] : pair.files.contents("a", true))
    pair.files.put("c/" + name, bytes);
  for (const char* line : {"sync a --carried", "sync c --carried", "sync a"}) pair.ok(line);
  CHECK(occurrences(pair.ok("status a").output, "device: ") == 3);
}

TEST_CASE("a save that undoes a merge is held against the version that it has seen", "[sync]") {
  Hub hub;
  hub.look({{"n.md", on_laptop}});
  hub.look({{loser, "Top.\n" + ideas}});
  const std::string saved = replaced(ideas, "A pond.\n", "A pond.\nA swing.\n");
  CHECK(has(hub.look({{"n.md", saved}}), "--as-saved"));
  CHECK(hub.files.get("hub/n.md") == "Top.\n" + saved + "A bench.\n");
  hub.ok("resolve hub/n.md --as-saved");
  CHECK(hub.files.get("hub/n.md") == saved);
}

TEST_CASE("a copy finds a note that is late, renamed or removed", "[sync]") {
  Hub hub;
  hub.look({{"n.md", on_laptop}});
  hub.files.rename("hub/n.md", GENERATE("hub/m.md", "away"));
  const bool is_renamed = hub.files.exists("hub/m.md");
  SECTION("at one look") {
    CHECK(!has(hub.look({{loser, on_phone}}), "removed"));
    if (!is_renamed) CHECK(!has(hub.look({{"n.md", on_laptop}}), "added"));
  }
  SECTION("at the next") {
    hub.look();
    CHECK(has(hub.look({{loser, on_phone}}), "removed on one device") == !is_renamed);
  }
  CHECK(hub.all() == Contents{{is_renamed ? "m.md" : "n.md", on_both}});
}

TEST_CASE("a copy that cannot be merged is listed and left, and never sent", "[sync]") {
  Machine machine;
  const std::string stray = replaced(loser, "n.", "stray.");
  machine.files.put("hub/n.md", ideas);
  machine.files.put("hub/" + loser, on_laptop);
  CHECK(has(machine.ok("sync hub box --carried").messages, "before fugue's first look"));
  machine.files.put("hub/" + stray, "alone\n");
  machine.files.sleep(one_hour);
  CHECK(has(machine.ok("sync hub").messages, "which is no note here"));
  CHECK(machine.ok("sync hub").messages == "up to date\n");
  CHECK(occurrences(machine.ok("status hub").output, "warning: ") == 2);
  machine.ok("resolve hub/n.md --with hub/" + loser);
  machine.ok("sync hub");
  machine.ok("sync desk box");
  CHECK(machine.files.contents("hub") == Contents{{"n.md", on_laptop}, {stray, "alone\n"}});
  CHECK(machine.files.contents("desk") == Contents{{"n.md", on_laptop}});
}

TEST_CASE("a name that people use too is pointed out, and merged on request", "[sync]") {
  Hub hub;
  const std::string name = GENERATE("n 2.md", "n (1).md", "n-PIXEL-7.md");
  CHECK(has(hub.look({{"n.md", on_laptop}, {name, "Top.\n" + ideas}}), "may be a conflict copy"));
  CHECK(!has(hub.look({{"n 3.md", "Another matter.\n"}}), "conflict"));
  CHECK(has(hub.refused("resolve hub/n.md --with hub/n.md"), "another file"));
  hub.ok("resolve hub/n.md --with 'hub/" + name + "'");
  CHECK(hub.all() == Contents{{"n.md", "Top.\n" + on_laptop}, {"n 3.md", "Another matter.\n"}});
  CHECK(!has(hub.status(), "warning"));
}

TEST_CASE("an attachment's copy stays, and the carrier's own files are left alone", "[sync]") {
  Hub hub;
  const Contents own{{".fugueignore", "!.*\n!*.tmp\n"},
                     {".stversions/" + loser, "old\n"},
                     {"~syncthing~n.md.tmp", "half"},
                     {".dropbox", "{}"}};
  CHECK(hub.look(own) == "up to date\n");
  const std::string copy = "p (A's conflicted copy 2026-03-02).png";
  CHECK(has(hub.look({{"p.png", picture(1, 100)}, {copy, picture(2, 100)}}),
            "another version of p.png"));
  CHECK(hub.all().size() == own.size() + 3);
}

TEST_CASE("a carried PATH that is moved or replaced starts anew, and removes nothing", "[sync]") {
  Hub hub;
  hub.ok("sync hub box");
  CHECK(has(hub.status(), "its store is /state/"));
  hub.files.rename("hub", "moved");
  CHECK(has(hub.refused("sync hub"), "if it was moved"));
  CHECK(has(hub.refused("sync moved"), "--carried"));
  hub.files.put_folder("hub");
  CHECK(has(hub.run("sync hub").messages, "another folder than before"));
  hub.files.put("moved/n.md", on_laptop);
  hub.ok("sync moved box --carried");
  hub.files.erase("state");
  hub.ok("sync moved box --carried");
  hub.ok("sync desk box");
  CHECK(hub.files.contents("desk") == Contents{{"n.md", on_laptop}});
}

TEST_CASE("a PATH that looks carried, and a FOLDER of plain notes, are told of once", "[sync]") {
  Machine machine;
  machine.files.put("sync/vault/n.md", ideas);
  machine.files.put(
      GENERATE("sync/.stfolder/x", "sync/.dropbox", "sync/vault/n (conflicted copy 2026-03-02).md"),
      "");
  CHECK(has(machine.ok("sync sync/vault box").messages, "--carried"));
  CHECK(!has(machine.ok("sync sync/vault").messages, "--carried"));
  machine.files.put("plain/n.md", ideas);
  machine.files.put_folder("new");
  CHECK(has(machine.ok("sync new plain").messages, "--carried"));
  CHECK(!has(machine.ok("sync new").messages, "--carried"));
  CHECK(has(machine.run("sync plain new").messages, "delete .fugue/ in it"));
  CHECK(has(machine.ok("sync sync/vault Dropbx/notes").messages, "created Dropbx/notes;"));
}

TEST_CASE("a watch merges a copy, and two computers do not take turns at one report", "[sync]") {
  Hub hub;
  hub.ok("sync hub --report todo.md");
  Watched watched(hub.files, tree_place(hub.files, "/hub"), {});
  hub.files.put("hub/n.md", replaced(ideas, "shed", "barn"));
  watched.sync({});
  hub.files.put("hub/" + loser, replaced(ideas, "shed", "hut"));
  CHECK(watched.sync({{"/hub/" + loser}}).overlaps.size() == 1);
  const std::string theirs = hub.files.get("hub/todo.md") + "- one more\n";
  hub.look({{"todo.md", theirs}, {replaced(loser, "n.", "todo."), theirs}});
  CHECK(hub.all().size() == 2);
  CHECK(hub.files.get("hub/todo.md") == theirs);
  hub.files.erase("hub/todo.md");
  hub.look();
  CHECK(has(hub.files.get("hub/todo.md"), "two edits overlap"));
}

TEST_CASE("a watch that is running follows its store out of PATH", "[sync]") {
  Pair pair;
  Watched watched(pair.files, {"/a", {}}, {});
  watched.sync({});
  pair.ok("sync a --carried");
  pair.files.put("a/" + loser, body + "more\n");
  watched.sync({});
  CHECK(pair.files.contents("a", true) == Contents{{"n.md", body + "more\n"}});
}

TEST_CASE("a crash at any step of moving the store out or of merging a copy loses nothing",
          "[crashes]") {
  Machine start;
  start.files.set_mounted("hub", GENERATE(false, true));
  start.files.put("hub/n.md", ideas);
  start.ok("sync hub box --device laptop");
  start.files.put("hub/n.md", on_laptop);
  const bool moves = GENERATE(true, false);
  if (!moves) {
    start.ok("sync hub --carried");
    start.files.put("hub/n.md", on_phone);
    start.files.put("hub/" + loser, on_laptop);
  }
  for (std::size_t operation = 0;; ++operation) {
    CAPTURE(moves, operation);
    Machine machine = start;
    machine.files.crash_at(operation);
    machine.run("sync hub --carried");
    if (!machine.files.was_reached()) break;
    machine.files.reboot(static_cast<MemoryFiles::Loss>(operation % 3));
    machine.ok("sync hub --carried");
    if (moves) machine.files.put("hub/" + loser, on_phone);
    machine.ok("sync hub");
    REQUIRE(machine.files.contents("hub", true) == Contents{{"n.md", on_both}});
    REQUIRE(machine.ok("export box --path n.md").output == on_both);
    REQUIRE(occurrences(machine.ok("status hub").output, "device: ") == 1);
  }
}

TEST_CASE("the carrier may replace a note at any step of a merge", "[races]") {
  Hub start;
  start.look({{"n.md", on_laptop}});
  start.files.put("hub/" + loser, on_phone);
  for (std::size_t operation = 0;; ++operation) {
    CAPTURE(operation);
    Hub hub = start;
    hub.files.do_at(operation, [&] {
      hub.files.rename("hub/n.md", "hub/" + replaced(loser, "47", "59"));
      hub.files.put("hub/n.md", ideas + "A swing.\n");
    });
    hub.look();
    if (!hub.files.was_reached()) break;
    hub.look();
    const std::string text = hub.files.get("hub/n.md");
    CAPTURE(text);
    REQUIRE(hub.all().size() == 1);
    for (const char* line : {"2027\n", "A bench.\n", "A swing.\n"})
      REQUIRE(occurrences(text, line) == 1);
  }
}

}  // namespace
}  // namespace fugue::test
