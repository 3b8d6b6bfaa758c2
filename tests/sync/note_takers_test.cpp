// Simulations with what people write: lines that repeat, identical edits, templates and renames.

#include <algorithm>
#include <array>
#include <set>

#include "io/paths.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"
#include "sync/pair.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

const std::vector<std::string> chores{"- [ ] milk\n", "- [ ] eggs\n", "- [ ] call the bank\n",
                                      "- [ ] water the plants\n", "- [ ] pay the rent\n"};
const std::vector<std::string> weekdays{"Monday", "Tuesday", "Wednesday", "Thursday", "Friday"};

std::vector<std::string> lines_in(std::string_view text) {
  const std::vector<std::string_view> lines = split_lines(text);
  return {lines.begin(), lines.end()};
}

std::string text_from(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += line;
  return text;
}

// Three people share notes. Each has a section in every note, so their edits do not collide.
class NoteTakers {
 public:
  explicit NoteTakers(std::uint64_t seed) : random_(seed) {
    for (const char* name : {"ch1.md", "ch2.md", "ch3.md"})
      machine_.files.put(std::string("a/") + name, new_note());
    for (const char* device : {"b", "c"}) machine_.files.put_folder(device);
    sync_all();
  }

  void step() {
    const std::string& device = random_.pick(devices_);
    const std::size_t roll = random_.below(100);
    if (roll < 65) {
      edit(device, device);
    } else if (roll < 75) {
      // With nothing on its way, a person may edit anyone's section.
      sync_all();
      edit(device, random_.pick(devices_));
      sync(device);
      sync_all();
    } else if (roll < 85) {
      fix_typo(device);
    } else if (roll < 92) {
      start_note(device);
    } else {
      renumber_chapters();
    }
    if (random_.percent(50)) sync(device);
  }

  void require_all_edits_and_no_notice() {
    sync_all();
    INFO(log_);
    std::multiset<std::string> expected;
    for (const auto& [title, note] : notes_) expected.insert(note.text());
    for (const std::string& device : devices_) {
      std::multiset<std::string> found;
      for (const auto& [name, text] : machine_.files.contents(device)) found.insert(text);
      for (const std::string& text : found) {
        CAPTURE(device, text);
        REQUIRE(expected.contains(text));
      }
      REQUIRE(found.size() == expected.size());
      const std::string status = machine_.ok("status --json " + device).output;
      REQUIRE_THAT(status, Contains(R"("notices":[])") && Contains(R"("overlaps":[])"));
    }
    CAPTURE(told_);
    REQUIRE(told_.empty());
  }

 private:
  struct Note {
    std::string head;
    std::map<std::string, std::vector<std::string>> sections;

    std::string text() const {
      std::string text = head;
      for (const auto& [owner, lines] : sections)
        text += "\n## For " + owner + "\n\n" + text_from(lines);
      return text;
    }
  };

  std::string sentence() {
    const std::vector<std::string> words{
        "the ", "old ", "river ",  "meeting ", "garden ", "was ",    "near ",  "plan ",
        "of ",  "our ", "budget ", "quiet ",   "train ",  "letter ", "moved ", "to "};
    return "We think " + random_.string(words, 6 + random_.below(10)) + "on " +
           random_.pick(weekdays) + ".\n";
  }

  std::string new_note() {
    const std::string title = "# Note " + std::to_string(notes_.size()) + "\n";
    Note& note = notes_[title];
    note.head =
        title + "\n" + sentence() + sentence() + sentence() + "\nPlease keep teh sections apart.\n";
    for (const std::string& device : devices_) note.sections[device] = {"- [ ] read the mail\n"};
    return note.text();
  }

  // The path of one of a device's files, and its note.
  std::pair<std::string, Note*> some_note(const std::string& device) {
    const Contents files = machine_.files.contents(device);
    const auto& [name, text] = random_.pick(files);
    return {device + "/" + name, &notes_.at(text.substr(0, text.find('\n') + 1))};
  }

  void change(std::vector<std::string>& lines) {
    const auto at = lines.begin() + static_cast<std::ptrdiff_t>(random_.below(lines.size()));
    const std::size_t roll = random_.below(100);
    if (roll < 35) {
      lines.insert(at + 1, random_.pick(chores));
    } else if (roll < 55) {
      lines.push_back(sentence());
    } else if (roll < 65 && at != lines.begin()) {
      lines.erase(at);
    } else if (has(*at, "[ ]")) {
      *at = replaced(*at, "[ ]", "[x]");
    } else if (at->starts_with("We")) {
      *at = at->substr(0, at->rfind(' ') + 1) + random_.pick(weekdays) + ".\n";
    }
  }

  void edit(const std::string& device, const std::string& owner) {
    const auto [path, note] = some_note(device);
    const std::string heading = "## For " + owner + "\n\n";
    std::vector<std::string>& lines = note->sections.at(owner);
    const std::string before = heading + text_from(lines);
    const std::size_t count = lines.size();
    change(lines);
    INFO(log_);
    REQUIRE_THAT(machine_.files.get(path), Contains(before));
    machine_.files.put(path,
                       replaced(machine_.files.get(path), before, heading + text_from(lines)));
    if (lines.size() < count) deleters_.insert(device);
  }

  void fix_typo(const std::string& device) {
    const auto [path, note] = some_note(device);
    if (!has(machine_.files.get(path), " teh ")) return;
    machine_.files.put(path, replaced(machine_.files.get(path), " teh ", " the "));
    if (has(note->head, " teh ")) note->head = replaced(note->head, " teh ", " the ");
  }

  void start_note(const std::string& device) {
    const std::string untitled = device + "/Untitled.md";
    machine_.files.put(untitled,
                       random_.percent(50) ? "" : "# Note\n\n## For a\n\n## For b\n\n## For c\n");
    sync(device);
    machine_.files.put(untitled, new_note());
    sync(device);
    machine_.files.rename(untitled, device + "/note " + std::to_string(notes_.size()) + ".md");
    sync(device);
  }

  // One device does that, so no two renames compete.
  void renumber_chapters() {
    const auto chapter = [](std::size_t number) { return "a/ch" + std::to_string(number) + ".md"; };
    const bool has_prologue = random_.percent(50);
    for (std::size_t number = chapters_; number > 0; --number)
      machine_.files.rename(chapter(number), chapter(number + 1));
    if (has_prologue) {
      machine_.files.put(chapter(1), new_note());
      ++chapters_;
    } else {
      machine_.files.rename(chapter(chapters_ + 1), chapter(1));
    }
    sync("a");
  }

  void sync(const std::string& device) {
    const bool has_deleted = deleters_.erase(device) > 0;
    const Finished result = machine_.ok("sync " + device + " box");
    log_ += "== " + device + "\n" + result.output + result.messages;
    for (const std::string& line : lines_in(result.output + result.messages)) {
      // To delete just what has arrived gives the very bytes of a stale buffer, so a hint is due.
      if (has_deleted && has(line, "takes out just what a sync brought in")) continue;
      const auto starts = [&](const char* word) { return line.starts_with(word); };
      if (std::ranges::none_of(std::array{"sent:", "received:", "up to date", "created"}, starts))
        told_ += line;
    }
    machine_.files.sleep(static_cast<Time>(20 + random_.below(600)) * one_second);
  }

  void sync_all() {
    for (const char* device : {"a", "b", "c", "a", "b"}) sync(device);
  }

  const std::vector<std::string> devices_{"a", "b", "c"};
  Machine machine_;
  Random random_;
  std::map<std::string, Note> notes_;  // By their first lines.
  std::set<std::string> deleters_;  // The devices that have deleted a line since their last sync.
  std::size_t chapters_ = 3;
  std::string log_;
  std::string told_;
};

TEST_CASE("ordinary work on shared notes merges exactly, and raises no notice", "[simulation]") {
  const std::uint64_t seed = GENERATE(from_range(seeds(30)));
  CAPTURE(seed);
  NoteTakers people(seed);
  for (int step = 0; step < 40; ++step) people.step();
  people.require_all_edits_and_no_notice();
}

TEST_CASE("where devices add and take out the same lines while apart, none that was unseen is lost",
          "[simulation]") {
  const std::uint64_t seed = GENERATE(from_range(seeds(30)));
  CAPTURE(seed);
  Random random(seed);
  Machine machine;
  MemoryFiles& files = machine.files;
  const std::vector<std::string> devices{"a", "b", "c"};
  const auto sync = [&](const std::string& device) {
    files.put_folder(device + "/notes");
    machine.ok("sync " + device + "/notes " + device + "/box");
    files.sleep(8 * one_day);
  };
  const auto exchange = [&] {
    for (std::size_t turn = 0; turn < 6; ++turn) {
      const std::string& to = devices[(turn + 1) % 3];
      for (const auto& [name, bytes] : files.contents(devices[turn % 3] + "/box"))
        files.put(join_path(to + "/box", name), bytes);
      sync(to);
    }
  };
  files.put("a/notes/list.md", "# List\n\n");
  sync("a");
  exchange();
  std::string saved;
  for (int round = 0; round < 6; ++round) {
    const std::string base = files.get("a/notes/list.md");
    std::vector<std::string> versions;
    saved += "All: " + base;
    for (const std::string& device : devices) {
      std::string& text = versions.emplace_back(base);
      for (std::size_t saves = random.below(4); saves > 0; --saves) {
        const std::string& line = random.pick(chores);
        text = has(text, line) ? replaced(text, line, "") : text + line;
        files.put(device + "/notes/list.md", text);
        saved.append(device).append(": ").append(text);
        sync(device);
      }
    }
    exchange();
    const std::string merged = files.get("a/notes/list.md");
    CAPTURE(saved, merged);
    for (const std::string& device : devices)
      REQUIRE(files.get(device + "/notes/list.md") == merged);
    const bool is_told = machine.run("resolve a/notes --list").status == 1;
    for (const std::string& line : chores) {
      CAPTURE(line);
      const auto holders =
          std::ranges::count_if(versions, [&](const std::string& it) { return has(it, line); });
      // Of a line that stood twice, each copy may have been deleted by someone who saw it.
      if (has(base, line) ? holders == 3 && occurrences(base, line) == 1 : holders > 0)
        REQUIRE(has(merged, line));
      if (holders == 0 && !is_told) REQUIRE(!has(merged, line));
    }
  }
}

}  // namespace
}  // namespace fugue::test
