// What a sync no longer guesses, and what it tells where it must.

#include "io/paths.hpp"
#include "sync/pair.hpp"

namespace fugue::test {
namespace {

const std::string poem =
    "The river runs below the hill,\nand all the evening fields are still,\nthe heron waits beside "
    "the mill.\n";
const std::string taxes =
    "Send the forms to the office by March.\nKeep each receipt for the new roof.\nAsk about the "
    "travel costs.\n";

struct Guessing : Pair {
  bool lists(const std::string& device, const std::string& kind) {
    return has(ok("status --json " + device).output, R"("kind":")" + kind + '"');
  }

  // Records a device's files, with FOLDER out of reach.
  void record(const std::string& device) {
    files.sleep(one_minute);
    ok("resolve " + device + " --keep all");
  }
};

TEST_CASE_METHOD(Guessing, "two notes that began alike under one name stay two", "[sync]") {
  const std::string start = GENERATE("", "# Untitled\n\n");
  for (const auto& [device, text] : Contents{{"a", poem}, {"b", taxes}}) {
    files.put(device + "/Untitled.md", start);
    record(device);
    files.put(device + "/Untitled.md", start + text);
    record(device);
    files.rename(device + "/Untitled.md", join_path(device, device + ".md"));
    record(device);
  }
  CHECK(settled() == Contents{{"n.md", body}, {"a.md", start + poem}, {"b.md", start + taxes}});
}

TEST_CASE_METHOD(Guessing, "an edit stays though another device made the same and took it back",
                 "[sync]") {
  for (const std::string& text : {body + "- milk\n", body}) {
    files.put("a/n.md", text);
    sync("a");
  }
  files.put("b/n.md", body + "- milk\n");
  CHECK(settled() == Contents{{"n.md", body + "- milk\n"}});
}

TEST_CASE_METHOD(Guessing, "a correction of what has just arrived is no doubt", "[sync]") {
  files.put("a/n.md", body + "We meet\n");
  sync("ab");
  files.put("a/n.md", body + "We meet Tuesday\n");
  sync("ab");
  files.put("b/n.md", body + "We meet Friday\n");
  CHECK(sync("b") == "sent:     changed n.md\n");
  CHECK(settled() == Contents{{"n.md", body + "We meet Friday\n"}});
}

TEST_CASE_METHOD(Guessing, "a doubted save keeps both, until it is taken as saved", "[sync]") {
  CHECK_THAT(refused("resolve b/n.md --as-saved"), Contains("no save of this file is in doubt"));
  files.put("a/n.md", body + "from a\n");
  sync("ab");
  files.put("b/n.md", "from b\n" + body);
  CHECK_THAT(sync("b"), Contains("may have come") && Contains("fugue resolve n.md --as-saved"));
  CHECK(settled() == Contents{{"n.md", "from b\n" + body + "from a\n"}});
  files.put("a/n.md", "from b\n" + replaced(body, "second", "2nd") + "from a\n");
  sync("ab");
  ok("resolve b/n.md --as-saved");
  CHECK(settled() == Contents{{"n.md", "from b\n" + replaced(body, "second", "2nd")}});
  CHECK(!lists("b", "stale_save"));
}

TEST_CASE_METHOD(Guessing, "a doubt makes no line that nobody wrote", "[sync]") {
  files.put("a/n.md", replaced(body, "second line there", "second line there, as agreed"));
  sync("ab");
  files.put("b/n.md", replaced(body, "second line there", "the second line there"));
  const std::string text = settled().at("n.md");
  CHECK_THAT(text,
             Contains("\nsecond line there, as agreed\n") && Contains("\nthe second line there\n"));
  CHECK(run("resolve a --list").status == 1);
}

TEST_CASE_METHOD(Guessing, "a line that went stays where a person puts it back elsewhere",
                 "[sync]") {
  for (const char* text :
       {"- pay the rent\n- call the bank\n- eggs\n", "- pay the rent\n- eggs\n"}) {
    files.put("a/list.md", text);
    sync("ab");
  }
  const std::string saved = "- pay the rent\n- eggs\n- call the bank\n";
  files.put("b/list.md", saved);
  CHECK(settled().at("list.md") == saved);
}

TEST_CASE_METHOD(Guessing, "a line that was deleted and written again outlasts two other writers",
                 "[sync]") {
  files.put("a/list.md", "- milk\n- pay the rent\n- eggs\n");
  sync("abc");
  const std::vector<std::pair<std::string, std::string>> saves{
      {"a", "- pay the rent\n"},
      {"b", "- eggs\n"},
      {"b", "- eggs\n- tea\n"},
      {"b", "- eggs\n- tea\n- pay the rent\n"},
      {"c", "- pay the rent\n- eggs\n- call the bank\n"},
      {"c", "- pay the rent\n- eggs\n- call the bank\n- tea\n"}};
  for (const auto& [device, lines] : saves) {
    files.put(device + "/list.md", "- milk\n" + lines);
    record(device);
  }
  sync("abc");
  CHECK_THAT(settled().at("list.md"), Contains("- pay the rent\n"));
}

TEST_CASE_METHOD(Guessing, "a device that joins with an old copy brings nothing back", "[sync]") {
  for (const std::string device : {"a", "c"}) {
    files.put(device + "/old/poem.md", poem);
    files.put(device + "/taxes.md", taxes);
    files.put(device + "/list.md", "one\ntwo\nthree\n");
  }
  sync("ab");
  files.rename("a/old", "a/new");
  files.erase("a/taxes.md");
  files.put("a/list.md", "one\nthree\n");
  sync("abc");
  CHECK(settled() == Contents{{"n.md", body}, {"new/poem.md", poem}, {"list.md", "one\nthree\n"}});
  CHECK(files.contents("c") == files.contents("a"));
}

TEST_CASE_METHOD(Guessing, "an old copy that differs is kept, and told of", "[sync]") {
  files.put("a/taxes.md", taxes);
  sync("a");
  GENERATE(true, false) ? files.erase("a/taxes.md") : files.rename("a/taxes.md", "a/done.md");
  files.put("c/taxes.md", taxes + "One more thing.\n");
  CHECK_THAT(sync("ac"),
             Contains("before this device joined") && Contains("taxes.md` in the synced folder"));
  CHECK(settled().at("taxes.md") == taxes + "One more thing.\n");
  CHECK(lists("c", "revived"));
}

TEST_CASE_METHOD(Guessing, "an edit follows its note through a chain or a swap of names",
                 "[sync]") {
  // Most of each note may be a template, and the notes may be edited before they move.
  const std::string start = GENERATE(as<std::string>(), "",
                                     body + body +
                                         "## Tasks for the week\n\n## What went well today\n\n## "
                                         "What to do better\n\n## Thanks to\n");
  std::string first = start + poem;
  std::string second = start + taxes;
  files.put("a/1.md", first);
  files.put("a/2.md", second);
  sync("ab");
  files.put("b/1.md", first + "A new verse.\n");
  if (GENERATE(true, false)) {
    files.put("a/1.md", first.insert(0, "Draft\n\n"));
    files.put("a/2.md", second.insert(0, "Urgent\n\n"));
  }
  files.rename("a/2.md", "a/3.md");
  files.rename("a/1.md", "a/2.md");
  Contents expected{{"n.md", body}, {"2.md", first + "A new verse.\n"}};
  if (GENERATE(true, false)) {
    files.rename("a/3.md", "a/1.md");
    expected["1.md"] = second;
  } else {
    files.put("a/1.md", expected["1.md"] = "A prologue.\n");
    expected["3.md"] = second;
  }
  CHECK(settled() == expected);
}

TEST_CASE_METHOD(Guessing, "each guess stays in status on both devices until it is dismissed",
                 "[sync]") {
  const std::string kind = GENERATE("joined", "revived", "two_names");
  if (kind == "joined") {
    files.put("a/x.md", poem);
    files.put("b/x.md", taxes);
  } else if (kind == "revived") {
    files.put("a/other.md", poem);
    files.erase("a/n.md");
    files.put("b/n.md", body + "more\n");
  } else {
    files.rename("a/n.md", "a/x.md");
    files.rename("b/n.md", "b/y.md");
  }
  CHECK_THAT(sync("aba"), Contains("` in the synced folder"));
  CHECK(sync("ab") == "up to date\nup to date\n");
  for (const std::string device : {"a", "b"}) {
    CHECK(lists(device, kind));
    ok("status --dismiss " + device);
    sync(device);
    CHECK(!lists(device, kind));
  }
}

}  // namespace
}  // namespace fugue::test
