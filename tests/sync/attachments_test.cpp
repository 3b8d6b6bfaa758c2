#include "io/calendar.hpp"
#include "sync/model/editions.hpp"
#include "sync/pictures.hpp"

namespace fugue::test {
namespace {

// Both have map.png too.
struct Album : Pair {
  Album() {
    files.put("a/map.png", picture(1));
    sync("ab");
  }

  bool shows(const std::string& path, const std::string& bytes) const {
    return files.exists(path) && files.get(path) == bytes;
  }
};

TEST_CASE("attachments are added, changed, renamed and removed", "[sync]") {
  const std::size_t size = GENERATE(9U, 70'000U, 3'000'000U);
  Pair pair;
  pair.files.put("a/d/x.png", picture(1, size));
  CHECK(pair.sync("ab") == "sent:     added d/x.png\nreceived: added d/x.png\n");
  pair.files.put("b/d/x.png", picture(2, size) + "!");
  CHECK(pair.sync("ba") == "sent:     changed d/x.png\nreceived: changed d/x.png\n");
  pair.files.rename("a/d/x.png", "a/y.png");
  CHECK(pair.sync("ab") ==
        "sent:     renamed d/x.png -> y.png\nreceived: renamed d/x.png -> y.png\n");
  CHECK((pair.settled() == Contents{{"n.md", body}, {"y.png", picture(2, size) + "!"}}));
  CHECK(!pair.files.exists("b/d"));
  pair.files.erase("b/y.png");
  CHECK(pair.sync("ba") == "sent:     removed y.png\nreceived: removed y.png\n");
  CHECK(pair.sync("ab") == "up to date\nup to date\n");
}

TEST_CASE("an idle sync reads no attachment, and a rename or a copy sends none", "[sync]") {
  Pair pair;
  pair.files.put("a/film.bin", film(1));
  pair.sync("ab");
  pair.files.bytes_read = 0;
  pair.sync("ab");
  CHECK(pair.files.bytes_read < 2 * small_store);
  CHECK(bytes_in(pair.files, "a/.fugue") + bytes_in(pair.files, "b/.fugue") < 2 * small_store);

  pair.files.bytes_written = 0;
  pair.files.rename("a/film.bin", "a/old/film.mov");
  pair.sync("ab");
  CHECK(pair.files.bytes_written < 6 * small_store);
  const auto pieces = pieces_in(pair.files, "box");
  pair.files.put("b/copy.bin", film(1));
  CHECK(pair.settled().size() == 3);
  CHECK(pieces_in(pair.files, "box") == pieces);
}

TEST_CASE("a change follows an attachment that was renamed, and outlives its removal", "[sync]") {
  Album pair;
  const bool is_renamed = GENERATE(true, false);
  pair.files.erase("a/map.png");
  if (is_renamed) pair.files.put("a/chart.png", picture(1));
  pair.files.put("b/map.png", picture(2));
  CHECK((pair.settled() ==
         Contents{{"n.md", body}, {is_renamed ? "chart.png" : "map.png", picture(2)}}));
}

TEST_CASE("two attachments swap their names", "[sync]") {
  Album pair;
  pair.files.put("a/x.png", picture(2));
  pair.sync("ab");
  pair.files.rename("a/x.png", "a/t");
  pair.files.rename("a/map.png", "a/x.png");
  pair.files.rename("a/t", "a/map.png");
  pair.sync("a");
  pair.files.erase("box/pieces");
  pair.sync("b");
  CHECK((pair.shows("b/map.png", picture(2)) && pair.shows("b/x.png", picture(1))));
}

TEST_CASE("rival versions are all kept, alike on each device, and are told of until dealt with",
          "[sync]") {
  Album pair;
  const std::string name = GENERATE("map.png", "new.png");
  pair.sync("c");
  for (const char device : {'a', 'b', 'c'})
    pair.files.put(device + ("/" + name), picture(static_cast<std::uint64_t>(device)));
  pair.sync("abcabc");
  const Contents all = pair.settled();
  CHECK(pair.files.contents("c") == all);
  REQUIRE(all.size() == (name == "map.png" ? 4 : 5));
  std::size_t kept = 0;
  for (const auto& [path, bytes] : all) {
    if (path == name || first_name(path) == name) kept += contents_of(all).count(bytes);
  }
  CHECK(kept == 3);
  CHECK(pair.sync("a") == "up to date\n");
  CHECK(occurrences(pair.ok("status b").output, "another version of " + name) == 2);
  for (const auto& [path, bytes] : all) {
    if (!first_name(path).empty()) pair.files.erase("a/" + path);
  }
  pair.sync("ab");
  CHECK(!has(pair.ok("status b").output, "another version"));
}

TEST_CASE("the same change on two devices, and a device's own copies, count once", "[sync]") {
  Album pair;
  for (const std::string device : {"a", "b", "c"}) pair.files.put(device + "/map.png", picture(2));
  pair.files.put("d/map.png", picture(1));
  pair.sync("abcd");
  CHECK((pair.settled() == Contents{{"n.md", body}, {"map.png", picture(2)}}));
  CHECK(pair.files.contents("d") == pair.files.contents("a"));
}

TEST_CASE("a second name keeps the suffix, and fits a disk", "[sync]") {
  const Blob blob = blob_of("x");
  const std::string mark = " (conflict " + hex(blob).substr(0, 6) + ")";
  CHECK(second_name("d.e/map.png", blob) == "d.e/map" + mark + ".png");
  CHECK(second_name("d.e/map", blob) == "d.e/map" + mark);
  for (const std::string path : {"a.png", "d.e/a", "v1.2 (copy)", ".d/.x", "a.tar.gz"}) {
    CHECK(first_name(second_name(path, blob)) == path);
    CHECK(first_name(path).empty());
  }
  std::string name;
  while (name.size() < 250) name += "é";
  CHECK(second_name("d/" + name + ".png", blob) == "d/" + name.substr(0, 232) + mark + ".png");
}

TEST_CASE("a file turns from text to binary and back, and undo follows it", "[sync]") {
  Pair pair;
  std::string old = body;
  for (const std::string& bytes :
       {picture(1), std::string("text again\n"), picture(2), std::string()}) {
    pair.files.put("a/n.md", bytes);
    CHECK(pair.sync("ab") == "sent:     changed n.md\nreceived: changed n.md\n");
    CHECK(pair.files.contents("b") == Contents{{"n.md", bytes}});
    Machine copy = pair;
    copy.ok("undo b");
    copy.ok("sync b");
    copy.ok("sync a");
    CHECK(copy.files.contents("a") == Contents{{"n.md", old}});
    old = bytes;
  }
}

TEST_CASE("a note that is edited while it turns binary elsewhere keeps its path", "[sync]") {
  Pair pair;
  pair.files.put("a/n.md", picture(1));
  pair.files.put("b/n.md", body + "more\n");
  CHECK((pair.settled() == Contents{{"n.md", body + "more\n"},
                                    {second_name("n.md", blob_of(picture(1))), picture(1)}}));
}

TEST_CASE("large text in UTF-16 is a note, wherever its first block ends", "[sync]") {
  Pair pair;
  std::string text = "\xFF\xFE";
  while (text.size() < 65'534) text += std::string("a\0", 2);
  pair.files.put("a/wide.txt", text + std::string("\x3D\xD8\x00\xDE\n\0", 6));
  CHECK(pair.settled().size() == 2);
  CHECK(pieces_in(pair.files, "box").empty());
}

TEST_CASE("what a sync replaced or removed comes back without FOLDER", "[sync]") {
  Album pair;
  if (GENERATE(true, false)) pair.files.set_mounted("b/d", true);
  pair.files.rename("a/map.png", "a/d/map.png");
  pair.sync("ab");
  pair.files.sleep(one_minute);
  const std::string then = " --at '" + exact_local_time(pair.files.now()) + "'";
  pair.files.sleep(one_minute);
  pair.files.put("a/d/map.png", picture(2));
  pair.sync("ab");
  pair.files.erase("a/d/map.png");
  pair.sync("ab");
  pair.files.rename("box", "away");

  CHECK_THAT(pair.ok("log -p b").output, Contains("an attachment of 70.0 kB in place of nothing"));
  CHECK((pair.ok("restore b/d/map.png -o -" + then).output == picture(1)));
  pair.ok("restore b/d/map.png -o copy.png");
  CHECK(pair.shows("copy.png", picture(2)));
  CHECK(pair.ok("undo b --dry-run").output == "undone:   added d/map.png\n");
  CHECK(pair.ok("undo b").output == "undone:   added d/map.png\n");
  CHECK(pair.shows("b/d/map.png", picture(2)));
  pair.ok("restore b" + then);
  CHECK(pair.shows("b/d/map.png", picture(1)));
  CHECK(bytes_in(pair.files, "b/.fugue/shelf") == picture(2).size());
  pair.files.rename("away", "box");
  CHECK((pair.settled().at("d/map.png") == picture(1)));
}

TEST_CASE("what a person replaced comes back from FOLDER, and is refused once that lacks it",
          "[sync]") {
  Album pair;
  pair.files.put("a/map.png", picture(2));
  pair.sync("a");
  Machine copy = pair;
  copy.ok("restore a/map.png");
  CHECK((copy.files.get("a/map.png") == picture(1)));

  pair.let_days_pass(31, "a");
  CHECK_THAT(pair.refused("restore a/map.png"), Contains("neither on this device nor in a FOLDER"));
  CHECK((pair.settled().at("map.png") == picture(2)));
}

TEST_CASE("the shelf holds ten versions of a file, for as long as the history", "[sync]") {
  Album pair;
  for (std::uint64_t seed = 2; seed < 15; ++seed) {
    pair.files.put("a/map.png", picture(seed));
    pair.sync("ab");
  }
  CHECK(pair.files.contents("b/.fugue/shelf").size() == 10);
  pair.let_days_pass(91, "b");
  CHECK(pair.files.contents("b/.fugue/shelf").empty());
}

TEST_CASE("a device with attachments off is told of them, and removes none", "[sync]") {
  Album pair;
  pair.ok("sync b --no-attachments");
  pair.files.erase("b/map.png");
  pair.files.put("b/own.png", picture(2));
  pair.files.put("a/new.png", picture(3));
  CHECK_THAT(pair.sync("ab"), Contains("skipped: own.png: it is a binary file"));
  CHECK(pair.sync("ba") == "up to date\nup to date\n");
  CHECK((pair.files.exists("a/map.png") && !pair.files.exists("b/new.png")));
  CHECK_THAT(pair.ok("status b").output,
             Contains("1 from other devices") && Contains("--attachments"));
  pair.files.put("b/map.png", picture(1));
  pair.ok("sync b --attachments");
  CHECK(pair.settled().size() == 4);
}

TEST_CASE("a dot name is synced by each device that spells it out, but .git never", "[sync]") {
  Pair pair;
  for (const std::string name :
       {".obsidian/app.json", ".obsidian/workspace.json", ".obsidian/.x.md", ".secret.md",
        ".git/config", ".GIT/config", ".trash/old.md"}) {
    pair.files.put("a/" + name, name);
  }
  for (const std::string device : {"a", "b"}) {
    pair.files.put(
        device + "/.fugueignore",
        "!*/\n!*.md\n!.obsidian/\n.obsidian/workspace*.json\n!.git/\n!.GIT/\n!.fugue*\n");
  }
  CHECK(
      pair.sync("abc") ==
      "sent:     added .obsidian/app.json\nreceived: added "
      ".obsidian/app.json\nreceived: added n.md\n"
      "skipped: .obsidian: other devices sync this folder, and it is left out here; to sync it, "
      "put the lines !.obsidian/ and .obsidian/workspace*.json into .fugueignore on each device\n");
  CHECK(pair.sync("c") == "up to date\n");
  CHECK(!pair.files.exists("c/.obsidian"));
  pair.files.erase("b/.fugueignore");
  pair.files.erase("b/.obsidian");
  pair.sync("ba");
  CHECK(pair.files.exists("a/.obsidian/app.json"));

  pair.files.put("a/.obsidian/key", "plum anvil river quartz");
  CHECK_THAT(pair.refused("sync a sealed --passphrase-file a/.obsidian/key"), Contains("shared"));
}

TEST_CASE("the executable bit travels, alone or with an edit", "[sync]") {
  Album pair;
  const std::string name = GENERATE("n.md", "map.png");
  const auto is_set = [&](const std::string& device) {
    return pair.files.status(device + "/" + name).is_executable;
  };
  pair.files.set_executable("a/" + name, true);
  CHECK(pair.sync("ab") == "sent:     changed " + name + "\nreceived: changed " + name + "\n");
  pair.sync("c");
  CHECK((is_set("b") && is_set("c")));
  pair.files.put("c/" + name, pair.files.get("c/" + name) + "more\n");
  pair.sync("cab");
  CHECK((is_set("a") && is_set("b")));
  pair.files.set_executable("b/" + name, false);
  pair.files.put("b/" + name, pair.files.get("b/" + name) + "last\n");
  pair.sync("bac");
  CHECK((!is_set("a") && !is_set("c")));
  CHECK(pair.sync("abc") == "up to date\nup to date\nup to date\n");
}

TEST_CASE("a change of the bit is a sync like any other to log and undo", "[sync]") {
  Album pair;
  const std::string name = GENERATE("n.md", "map.png");
  const bool with_edit = GENERATE(false, true);
  pair.files.put("a/earlier.md", "stays\n");
  pair.sync("ab");
  const auto before = pair.files.contents("b");
  if (with_edit) pair.files.put("a/" + name, pair.files.get("a/" + name) + "more\n");
  pair.files.set_executable("a/" + name, true);
  pair.sync("ab");
  CHECK_THAT(pair.ok("log a -n 1").output, Contains("changed " + name));
  CHECK_THAT(pair.ok("log b -n 1").output, Contains("received: changed " + name));
  CHECK(pair.ok("undo b").output == "undone:   changed " + name + "\n");
  pair.sync("ba");
  CHECK(pair.settled() == before);
  for (const std::string device : {"a/", "b/"})
    CHECK(!pair.files.status(device + name).is_executable);
}

TEST_CASE("data that could pass for text is never merged", "[sync]") {
  const std::string head = GENERATE("%PDF-1.3\nstream\n", "\x9c\x02\xe7k\xff\n");
  Pair pair;
  const std::set<std::string> versions{head + "AAA\n", head + "BBB\n"};
  pair.files.put("a/scan", *versions.begin());
  pair.files.put("b/scan", *versions.rbegin());
  pair.sync("abab");
  std::set<std::string> kept;
  for (const auto& [name, bytes] : pair.settled()) {
    if (name.starts_with("scan")) kept.insert(bytes);
  }
  CHECK(kept == versions);
}

TEST_CASE("a note in a code page, or in Unicode with a control character, still merges", "[sync]") {
  const std::string head = GENERATE("caf\xe9\n", "café \x02\n");
  Pair pair;
  pair.files.put("a/odd.md", head + "one\nand\ntwo\n");
  pair.sync("ab");
  pair.files.put("a/odd.md", head + "one more\nand\ntwo\n");
  pair.files.put("b/odd.md", head + "one\nand\ntwo more\n");
  pair.sync("aba");
  CHECK(pair.settled().at("odd.md") == head + "one more\nand\ntwo more\n");
}

TEST_CASE("a disk that shows the bit on every file, or on none, changes it for nobody", "[sync]") {
  Pair pair;
  pair.files.put("a/run.sh", "true\n");
  pair.files.set_executable("a/run.sh", true);
  pair.files.fixed_modes = {{"/c", GENERATE(true, false)}};
  pair.sync("acc");
  for (const std::string name : {"n.md", "run.sh", "new.md"}) pair.files.put("c/" + name, "edit\n");
  pair.sync("cac");
  for (const auto& [name, bytes] : pair.files.contents("a"))
    CHECK(pair.files.status("a/" + name).is_executable == (name == "run.sh"));
}

TEST_CASE("export writes the whole tree from FOLDER alone, and changes nothing there", "[sync]") {
  Album pair;
  pair.files.put("a/.fugueignore", "!.obsidian/\n");
  pair.files.put("a/.obsidian/app.json", "{}\n");
  pair.files.put("a/d/film.bin", film(2));
  pair.sync("a");
  Contents wanted = pair.files.contents("a");
  wanted[".obsidian/app.json"] = "{}\n";
  const Contents box = pair.files.contents("box", true);
  CHECK(pair.ok("export box -o out").messages == "out: 4 files written\n");
  CHECK(pair.files.contents("out", true) == wanted);
  CHECK(!pair.files.exists("out/.fugue"));
  CHECK(pair.files.contents("box", true) == box);
  CHECK_THAT(pair.refused("export box -o out"), Contains("new or empty"));
  CHECK((pair.text("box --path d/film.bin") == film(2)));

  pair.files.erase("box/pieces");
  const Finished partly = pair.run("export box -o rest");
  CHECK((partly.status == 1 && has(partly.messages, "map.png") && pair.files.exists("rest/n.md")));
  CHECK_THAT(pair.refused("export box --path map.png -o x.png"), Contains("70.0 kB"));
}

TEST_CASE("a first sync names the dot folders that it leaves out", "[sync]") {
  Machine machine;
  for (const std::string name : {".obsidian/app.json", ".asked/a.md", ".git/config", "n.md"})
    machine.files.put("a/" + name, name);
  machine.files.put("a/.fugueignore", "!.asked/\n");
  const std::string told = machine.ok("sync a box").messages;
  CHECK_THAT(told, Contains("!.obsidian/") && !Contains(".asked") && !Contains(".git"));
  CHECK(machine.ok("sync a box").messages == "up to date\n");
}

}  // namespace
}  // namespace fugue::test
