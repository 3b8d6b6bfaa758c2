#include <algorithm>

#include "io/calendar.hpp"
#include "sync/pictures.hpp"
#include "sync/sealed.hpp"

namespace fugue::test {
namespace {

const std::string with_key = " --passphrase-file key";

// Devices a and b, in step through an encrypted `box` with one note.
struct SealedPair : Machine {
  SealedPair() {
    files.put("key", phrase + "\n");
    files.put("a/diary.md", body);
    files.put_folder("b");
    files.put_folder("c");
    start_encrypted(files, "a", "box", 1);
    ok("sync b box" + with_key);
  }

  std::vector<std::string> named(const std::string& suffix, const std::string& folder = "box") {
    std::vector<std::string> paths;
    for (const auto& [name, bytes] : files.contents(folder)) {
      if (name.ends_with(suffix)) paths.push_back(folder + "/" + name);
    }
    return paths;
  }

  // Gives the path of the sealed file that a's next edit makes.
  std::string publish_an_edit() {
    const std::vector<std::string> before = named(".fss");
    files.put("a/new.md", "news\n");
    ok("sync a");
    std::vector<std::string> fresh;
    std::ranges::set_difference(named(".fss"), before, std::back_inserter(fresh));
    REQUIRE(fresh.size() == 1);
    return fresh[0];
  }

  void copy(const std::string& from, const std::string& to) {
    for (const auto& [name, bytes] : files.contents(from)) files.put(to + "/" + name, bytes);
  }

  // For c with a copy of FOLDER that it started itself.
  void meet() {
    for (int turn = 0; turn < 2; ++turn) {
      copy("box", "box-of-c");
      copy("box-of-c", "box");
      for (const std::string device : {"c", "a", "b"}) ok("sync " + device);
    }
  }

  bool shows(const std::string& folder, const std::string& word) {
    return std::ranges::any_of(files.contents(folder, true), [&](const auto& file) {
      return has(file.first, word) || has(file.second, word);
    });
  }

  void change_to(const std::string& passphrase) {
    const auto ring = keys_from_passphrase(
        files, "/box", [](auto&, bool) { return phrase; }, false);
    change_passphrase(files, "/box", ring.value(), passphrase, quick_locksmith(7));
    files.put("new-key", passphrase);
  }
};

TEST_CASE_METHOD(SealedPair, "edits merge through an encrypted FOLDER, with no passphrase again",
                 "[sealed]") {
  files.put("a/diary.md", "top\n" + body);
  files.put("b/diary.md", body + "end\n");
  for (const std::string device : {"a", "b", "a box"}) ok("sync " + device);
  CHECK(files.get("a/diary.md") == "top\n" + body + "end\n");
  CHECK(files.contents("b") == files.contents("a"));
  CHECK(text("box --path diary.md" + with_key) == files.get("a/diary.md"));

  files.bytes_written = 0;
  CHECK(ok("sync a").messages == "up to date\n");
  CHECK(files.bytes_written == 0);
}

TEST_CASE_METHOD(SealedPair, "a clear stick serves beside it, and only the stick tells anything",
                 "[sealed]") {
  ok("sync a stick");
  ok("sync c stick");
  files.put("c/from-stick.md", "unmistakable\n");
  for (const std::string device : {"c", "a", "b"}) ok("sync " + device);
  CHECK(files.contents("b") == files.contents("c"));
  const std::string document = named(".fst", "stick").at(0).substr(6, 16);
  for (const std::string& word : {document, std::string("unmistakable"), std::string("stick.md")}) {
    CAPTURE(word);
    CHECK(shows("stick", word));
    CHECK_FALSE(shows("box", word));
  }
  for (const std::string& path : named(".fss")) CHECK(files.get(path).size() == 556);
  for (const std::string folder : {"a", "b", "box"}) CHECK_FALSE(shows(folder, "anvil"));
}

TEST_CASE_METHOD(SealedPair, "a wrong or missing passphrase changes nothing", "[sealed]") {
  files.put("c/mine.md", "in the clear\n");
  files.put("wrong", "something else\n");
  for (const std::string command :
       {"sync c box", "sync new box", "export box", "export box -o out", "passphrase box"}) {
    CAPTURE(command);
    CHECK_THAT(refused(command), Contains("needs its passphrase"));
    CHECK_THAT(refused(command + " --passphrase-file wrong"), Contains("passphrase is wrong"));
  }
  CHECK_THAT(refused("sync a --passphrase-file wrong"), Contains("passphrase is wrong"));
  CHECK_THAT(refused("sync c box --passphrase-file nowhere"), Contains("nowhere"));
}

TEST_CASE_METHOD(SealedPair, "a key file that is late is waited for", "[sealed]") {
  files.put("c/mine.md", "in the clear\n");
  const std::string path = named(".fsk").at(0);
  const std::string bytes = files.get(path);
  files.erase(GENERATE(true, false) ? path : "box/fugue-keys");
  if (GENERATE(true, false)) files.put(path, bytes.substr(0, 50));
  for (const std::string& flags : {std::string(), std::string(" --encrypt"), with_key}) {
    CHECK_THAT(refused("sync c box" + flags), Contains("try again"));
  }
  CHECK_THAT(refused("export box" + with_key), Contains("try again"));
  ok("sync b");
  CHECK(files.get(path) == bytes);
  ok("sync c box" + with_key);
  CHECK(files.get("c/diary.md") == body);
}

TEST_CASE_METHOD(SealedPair, "a sealed piece that arrives first keeps clear files out",
                 "[sealed]") {
  files.put("a/map.png", picture(1));
  ok("sync a");
  copy("box/pieces", "early/pieces");
  files.put("c/mine.md", "in the clear\n");
  for (const std::string& flags : {std::string(), with_key})
    CHECK_THAT(refused("sync c early" + flags), Contains("try again"));
}

TEST_CASE_METHOD(SealedPair, "a file that is not as it was sealed is reported, and not taken in",
                 "[sealed]") {
  std::string path = publish_an_edit();
  std::string bytes = files.get(path);
  files.erase(path);
  const std::string fault = GENERATE("altered", "cut short", "renamed", "another key", "clear");
  CAPTURE(fault);
  if (fault == "altered") bytes[100] ^= 1;
  if (fault == "cut short") bytes.resize(300);
  if (fault == "renamed") path = "box/" + std::string(32, '0') + ".fss";
  if (fault == "another key" || fault == "clear") {
    files.put("c/new.md", "planted\n");
    if (fault == "another key") start_encrypted(files, "c", "other", 2);
    ok("sync c other");
    path = named(fault == "clear" ? ".fst" : ".fss", "other").at(0);
    bytes = files.get(path);
    path = replaced(path, "other", "box");
  }
  files.put(path, bytes);
  CHECK_THAT(ok("sync b").messages, Contains(path.substr(4)) && Contains("not taken in"));
  CHECK_FALSE(files.exists("b/new.md"));
  CHECK_THAT(run("export box --path new.md" + with_key).messages, Contains("not taken in"));
  ok("sync a");
  ok("sync b");
  CHECK(files.get("b/new.md") == "news\n");
}

TEST_CASE_METHOD(SealedPair, "an encrypted FOLDER hides the devices' names", "[sealed]") {
  ok("sync b --device hideaway");
  for (const auto& [name, bytes] : files.contents("box")) CHECK(!has(name + bytes, "hideaway"));
  CHECK_THAT(ok("status a").output, Contains("hideaway"));
}

TEST_CASE_METHOD(SealedPair, "a device never writes a clear file into a FOLDER that was wiped",
                 "[sealed]") {
  const Contents before = files.contents("box");
  files.erase("box");
  files.put_folder("box");
  SECTION("it puts back the same files") {
    ok("sync a");
    ok("sync b");
    CHECK(files.contents("box") == before);
  }
  SECTION("though its index is lost") {
    files.erase("a/.fugue/index");
    ok("sync a box");
    CHECK(named(".fst").empty());
    CHECK(text("box" + with_key) == body);
  }
  SECTION("though its key is lost") {
    files.erase("a/.fugue/keys");
    CHECK_THAT(refused("sync a"), Contains("needs its passphrase"));
    ok("sync b");
    ok("sync a" + with_key);
    CHECK(files.contents("box") == before);
  }
}

TEST_CASE_METHOD(SealedPair, "only a FOLDER that is new or empty becomes encrypted", "[sealed]") {
  ok("sync a stick");
  CHECK_THAT(refused("sync a stick --encrypt" + with_key), Contains("not empty"));
  CHECK_THAT(refused("export stick" + with_key), Contains("not encrypted"));
  CHECK_THAT(refused("passphrase stick"), Contains("no encrypted FOLDER"));
  CHECK_THAT(refused("sync box c"), Contains("looks like a FOLDER"));
  files.put("fresh/.DS_Store", "litter");
  files.put("fresh/desktop.ini", "litter");
  start_encrypted(files, "a", "fresh", 2);
  CHECK(text("fresh" + with_key) == body);
}

TEST_CASE_METHOD(SealedPair, "a passphrase file that would be shared is refused", "[sealed]") {
  for (const std::string path : {"c/key.txt", "box/key.txt"}) {
    files.put(path, phrase);
    CHECK_THAT(refused("sync c box --passphrase-file " + path), Contains("move it out"));
    files.erase(path);
  }
  files.put("c/.key", phrase);
  ok("sync c box --passphrase-file c/.key");
}

TEST_CASE_METHOD(SealedPair, "one file is synced by itself, and forgetting drops the key",
                 "[sealed]") {
  start_encrypted(files, "a/diary.md", "single", 2);
  ok("sync c/diary.md single" + with_key);
  CHECK(files.get("c/diary.md") == body);
  ok("sync b box --forget");
  CHECK_THAT(refused("sync b box"), Contains("needs its passphrase"));
}

TEST_CASE_METHOD(SealedPair, "two keys of one passphrase stay apart until a person links them",
                 "[sealed]") {
  files.put("c/other.md", "other\n");
  start_encrypted(files, "c", "box-of-c", 2);
  meet();
  CHECK_THAT(ok("sync a" + with_key).messages, Contains("--link-keys"));
  CHECK_THAT(ok("status a --json").output, Contains("other_key"));
  CHECK(files.contents("a").size() == 1);
  files.put_folder("d");
  CHECK_THAT(refused("sync d box" + with_key), Contains("--link-keys"));
  CHECK_THAT(refused("passphrase box" + with_key), Contains("--link-keys"));
  CHECK_THAT(ok("export box --path diary.md" + with_key).messages, Contains("not linked"));
  CHECK_THAT(refused("sync a --link-keys"), Contains("needs its passphrase"));

  ok(GENERATE(true, false) ? "sync a --link-keys" + with_key : "sync d box --link-keys" + with_key);
  meet();
  meet();
  CHECK(files.contents("a").size() == 2);
  CHECK(files.contents("b") == files.contents("a"));
  CHECK(files.contents("c") == files.contents("a"));
  CHECK(ok("sync b").messages == "up to date\n");
  CHECK(text("box --path other.md" + with_key) == "other\n");
}

TEST_CASE_METHOD(SealedPair, "attachments that were cut under two keys outlast a collection",
                 "[sealed]") {
  const Contents films{{"both.bin", film(1, 2'500'000)},
                       {"of-a.bin", film(2, 1'500'000)},
                       {"of-c.bin", film(3, 1'500'000)}};
  for (const auto& [name, bytes] : films) {
    if (name != "of-c.bin") files.put("a/" + name, bytes);
    if (name != "of-a.bin") files.put("c/" + name, bytes);
  }
  ok("sync a");
  start_encrypted(files, "c", "box-of-c", 2);
  copy("box-of-c", "box");
  ok("sync a --link-keys" + with_key);
  meet();
  const std::size_t size = bytes_in(files, "box/pieces");
  for (const Time days : {31, 1}) {
    files.sleep(days * one_day);
    ok("sync b");
  }
  CHECK(bytes_in(files, "box/pieces") < size - 2'500'000);
  ok("export box -o out" + with_key);
  for (const std::string folder : {"a", "b", "c", "out"}) {
    Contents found = files.contents(folder);
    found.erase("diary.md");
    CHECK((found == films));
  }
}

TEST_CASE_METHOD(SealedPair, "a piece that is not as it was sealed is named, and not taken in",
                 "[sealed]") {
  files.put("a/one.png", picture(1));
  ok("sync a");
  const std::string path = named(".fsp").at(0);
  const std::string fault = GENERATE("renamed", "another key");
  files.put("c/one.png", picture(1));
  start_encrypted(files, "c", "other", 2);
  files.put("a/two.png", picture(2));
  ok("sync a");
  const std::vector<std::string> both = named(".fsp");
  files.put(path, files.get(fault == "renamed" ? both.at(both[0] == path ? 1 : 0)
                                               : named(".fsp", "other").at(0)));
  CHECK_THAT(ok("sync b").messages, Contains(path));
  const Finished rescue = run("export box -o out" + with_key);
  CHECK((rescue.status == 1 && has(rescue.messages, path)));
  for (const std::string folder : {"b", "out"})
    CHECK((files.contents(folder) == Contents{{"diary.md", body}, {"two.png", picture(2)}}));
}

TEST_CASE_METHOD(SealedPair, "a key under another passphrase is never joined", "[sealed]") {
  files.put("c/other.md", "planted\n");
  const bool was_replaced = GENERATE(false, true);
  const std::string theirs = was_replaced ? phrase : "another passphrase";
  if (was_replaced) change_to("five new random words here");
  start_encrypted(files, "c", "box-of-c", 2, theirs);
  copy("box-of-c", "box");
  CHECK_THAT(ok("sync a").messages, Contains("of another key"));
  CHECK_FALSE(files.exists("a/other.md"));
  CHECK(named(".fsk").size() == 2);
  files.put("theirs", theirs);
  CHECK_THAT(refused("sync a box --passphrase-file theirs"), Contains("another key"));
  CHECK_THAT(refused("sync a --link-keys --passphrase-file theirs"), Contains("another key"));
  CHECK_THAT(refused("sync a --link-keys --passphrase-file " +
                     std::string(was_replaced ? "new-key" : "key")),
             Contains("nothing was linked"));
}

TEST_CASE_METHOD(SealedPair, "another key's later passphrase leaves a FOLDER's own as it is",
                 "[sealed]") {
  files.put("c/other.md", "other\n");
  start_encrypted(files, "c", "box-of-c", 2);
  const Contents own = files.contents("box-of-c/fugue-keys");
  change_to("five new random words here");
  meet();
  CHECK(files.contents("box-of-c/fugue-keys").contains(own.begin()->first));
  CHECK(text("box-of-c --path other.md" + with_key) == "other\n");
}

TEST_CASE_METHOD(SealedPair, "a new passphrase replaces the old one for all linked keys",
                 "[sealed]") {
  start_encrypted(files, "c", "box-of-c", 2);
  copy("box-of-c", "box");
  ok("sync a --link-keys" + with_key);
  change_to("five new random words here");
  meet();
  CHECK_THAT(refused("export box" + with_key), Contains("passphrase is wrong"));
  CHECK(text("box --passphrase-file new-key") == body);
}

TEST_CASE_METHOD(SealedPair, "a FOLDER that was used as clear and is encrypted gets a warning",
                 "[sealed]") {
  files.put("c/mine.md", "in the clear\n");
  ok("sync c late");
  copy("box", "late");
  for (const std::string command : {"sync c", "sync c late"})
    CHECK_THAT(refused(command), Contains("has used it as a clear FOLDER"));
  CHECK_THAT(ok("sync c" + with_key).messages, Contains("has used it as a clear FOLDER"));
  CHECK_THAT(ok("status c --json").output, Contains("was_clear"));
  ok("status c --dismiss");
  CHECK_THAT(ok("status c --json").output, !Contains("was_clear"));
}

TEST_CASE_METHOD(SealedPair, "a conflict copy of a sealed file is read, and cleared", "[sealed]") {
  const std::string path = publish_an_edit();
  const std::string copy = replaced(
      path, ".fss",
      GENERATE(" (conflicted copy).fss", " 2.FSS", ".sync-conflict-20260102-030405-ABC.fss"));
  files.rename(path, copy);
  CHECK(ok("sync b").messages.empty());
  CHECK(files.get("b/new.md") == "news\n");
  files.put(path, files.get(copy));
  files.sleep(one_hour);
  ok("sync b");
  CHECK_FALSE(files.exists(copy));
}

TEST_CASE_METHOD(SealedPair, "a new passphrase replaces the key file alone, and for good",
                 "[sealed]") {
  const Contents before = files.contents("box");
  const std::string old_file = named(".fsk").at(0);
  change_to("five new random words here");
  ok("sync a");
  // The carrier brings the old file back.
  files.put(old_file, before.at(old_file.substr(4)));
  ok("sync b");
  CHECK(named(".fsk").size() == 1);
  for (const std::string& path : named(".fss")) CHECK(files.get(path) == before.at(path.substr(4)));
  CHECK_THAT(refused("sync c box" + with_key), Contains("passphrase is wrong"));
  files.erase("box/fugue-keys");
  ok("sync a");
  ok("sync c box --passphrase-file new-key");
  CHECK(files.get("c/diary.md") == body);
}

TEST_CASE("a crash in starting a FOLDER or changing its passphrase locks nobody out", "[sealed]") {
  const auto loss =
      GENERATE(MemoryFiles::Loss::nothing, MemoryFiles::Loss::unsynced_names_and_data);
  const auto crashes = [&](Machine& machine, std::size_t step, const auto& job) {
    machine.files.crash_at(step);
    try {
      job();
    } catch (const Crash&) {
      // As planned.
    }
    const bool has_crashed = machine.files.was_reached();
    machine.files.reboot(loss);
    return has_crashed;
  };
  for (std::size_t step = 0;; ++step) {
    CAPTURE(step);
    Machine machine;
    machine.files.put("key", phrase);
    machine.files.put("a/diary.md", body);
    if (!crashes(machine, step, [&] { start_encrypted(machine.files, "a", "box", 1); })) break;
    // A bare sync comes first, as a watch would run it.
    machine.run("sync a");
    for (const auto& [name, bytes] : machine.files.contents("box", true)) {
      REQUIRE_FALSE(has(bytes, "diary"));
    }
    start_encrypted(machine.files, "a", "box", 2);
    REQUIRE(machine.text("box" + with_key) == body);
  }
  for (std::size_t step = 0;; ++step) {
    CAPTURE(step);
    SealedPair pair;
    pair.files.put("new-key", "new words");
    if (!crashes(pair, step, [&] { pair.change_to("new words"); })) break;
    REQUIRE((pair.run("export box" + with_key).output == body ||
             pair.run("export box --passphrase-file new-key").output == body));
  }
}

TEST_CASE("a new passphrase is typed twice, after a warning, at the usual cost", "[sealed]") {
  Machine machine;
  machine.files.put("a/diary.md", body);
  CHECK_THAT(machine.refused("sync a box --encrypt"), Contains("--passphrase-file"));
  machine.has_terminal = true;
  machine.secrets = {phrase, "a slip"};
  CHECK_THAT(machine.refused("sync a box --encrypt"), Contains("differ"));
  machine.secrets = {phrase, phrase};
  const std::string said = machine.ok("sync a box --encrypt").messages;
  CHECK_THAT(said, Contains("cannot be recovered") && !Contains("anvil"));
  const KeyFile file(machine.files.contents("box/fugue-keys").begin()->second);
  CHECK(file.cost() == Cost{3, 128 * 1024});

  machine.secrets = {phrase, "short", "short"};
  CHECK_THAT(machine.ok("passphrase box").messages,
             Contains("can be guessed") && Contains("shuts out no such device"));
  machine.secrets = {"short"};
  CHECK(machine.text("box") == body);
}

TEST_CASE("a passphrase is the same however it was typed or saved", "[sealed]") {
  using namespace std::string_literals;
  for (const std::string& bytes :
       {"caf\xC3\xA9 x"s, "cafe\xCC\x81 x\n"s, "\xEF\xBB\xBF caf\xC3\xA9 x \r\n"s, "caf\xE9 x\r\n"s,
        "caf\xC3\xA9\xC2\xA0x"s, "\xFF\xFE\x63\0a\0f\0\xE9\0 \0x\0\r\0\n\0"s}) {
    CAPTURE(bytes);
    CHECK(passphrase_in(bytes) == "caf\xC3\xA9 x");
  }
  for (const std::string& bytes : {""s, " \r\n"s, "two\nlines"s, "\0\1\2"s}) {
    CHECK(refusal([&] { passphrase_in(bytes); }) == Error::Code::bad_argument);
  }
}

TEST_CASE("a first clear FOLDER beside encrypted ones is warned of, and a terminal is asked",
          "[sync]") {
  SealedPair pair;
  const std::string warning = "bxo is not encrypted";
  pair.has_terminal = true;
  pair.answers = {""};
  CHECK(has(pair.refused("sync a bxo"), warning));
  CHECK(!pair.files.exists("bxo"));
  pair.answers = {"y"};
  pair.has_terminal = GENERATE(true, false);
  CHECK(has(pair.ok("sync a bxo").messages, warning));
  CHECK(pair.ok("export bxo --path diary.md").output == body);
  for (const std::string known : {"bxo", "box"})
    CHECK(pair.ok("sync a " + known).messages == "up to date\n");
  CHECK(has(pair.ok("status a").output, "folder: /box (encrypted)\nfolder: /bxo\n"));
}

TEST_CASE("a slip in the names around an encrypted FOLDER gets the right advice", "[sync]") {
  SealedPair pair;
  pair.copy("box", "drive/box");
  CHECK(has(pair.refused("sync c drive"), "the encrypted FOLDER /drive/box; name that one"));
  CHECK(has(pair.refused("status box"), "it looks like a FOLDER"));
  CHECK(has(pair.refused("export box out"), "put -o before it"));
  CHECK(has(pair.refused("export box --path a/diary.md" + with_key), "did you mean diary.md?"));
}

}  // namespace
}  // namespace fugue::test
