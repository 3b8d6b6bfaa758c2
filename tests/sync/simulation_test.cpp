#include <algorithm>
#include <set>

#include "io/calendar.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"
#include "sync/pictures.hpp"
#include "sync/sealed.hpp"

#include "text/tokens.hpp"

namespace fugue::test {
namespace {

using Loss = MemoryFiles::Loss;

bool is_picture(const Contents::value_type& file) {
  return has(file.second, "PNG");
}

// Three devices, each with its own copy of FOLDER, and a carrier between the copies.
class Simulation {
 public:
  // Where it is encrypted, each device starts the FOLDER before it hears of the others, and one
  // then links the keys.
  Simulation(std::uint64_t seed, bool is_encrypted) : random_(seed) {
    for (const std::string& device : devices_) {
      files().put_folder(device + "/notes");
      if (is_encrypted) start_encrypted(files(), device + "/notes", device + "/box", ++seed);
      machine_.ok("sync " + device + "/notes " + device + "/box");
    }
    if (!is_encrypted) return;
    for (const std::string& device : devices_) carry(device, "a", false);
    files().put("key", phrase);
    machine_.ok("sync a/notes --link-keys --passphrase-file key");
  }

  void step() {
    const std::string& device = random_.pick(devices_);
    const bool is_plain = edit(device + "/notes/");
    // A rename that piles up with other edits may be past telling from a removal and a new file.
    if (carry_and_crash(device, 200) && is_plain && random_.percent(50))
      add_line(device + "/notes/");
    sync(device);
  }

  // A new or changed attachment, a rename or a removal. Weeks may pass, so that pieces are
  // collected.
  void attachment_step() {
    const std::string& device = random_.pick(devices_);
    const std::string notes = device + "/notes/";
    const std::string name = random_.string({"p.png", "q.png", "d/p.png", "d/r"}, 1);
    MemoryFiles::Contents present = files().contents(notes);
    std::erase_if(present, std::not_fn(is_picture));
    if (present.empty() || random_.percent(65)) {
      if (present.contains(name)) given_up_.insert(present.at(name));
      const bool is_again = !pictures_.empty() && random_.percent(20);
      const std::string bytes = is_again
                                    ? random_.pick(pictures_)
                                    : picture(random_.number(), random_.percent(50) ? 70'000 : 50);
      pictures_.insert(bytes);
      files().put(notes + name, bytes);
    } else if (const auto& [old, bytes] = random_.pick(present); random_.percent(50)) {
      given_up_.insert(bytes);
      files().erase(notes + old);
    } else if (!present.contains(name)) {
      files().rename(notes + old, notes + name);
    }
    if (random_.percent(10)) files().sleep(20 * one_day);
    carry_and_crash(device, 450);
    sync(device);
  }

  // A stale buffer's save, the loss of files, or a person's going back, which may crash.
  void accident() {
    const std::string& device = random_.pick(devices_);
    const std::string notes = device + "/notes/";
    const std::vector<Moment>& past = moments_[device];
    if (past.empty()) return;
    const Moment& then = random_.pick(past);
    const std::size_t roll = random_.below(4);
    if (roll == 0 && !then.files.empty()) {
      const auto& [name, buffer] = random_.pick(then.files);
      files().put(notes + name, buffer + new_line());
    } else if (roll == 1) {
      for (const auto& [name, bytes] : files().contents(notes)) files().erase(notes + name);
    } else {
      const std::string command = roll == 2 ? "undo " + notes : "restore " + notes + then.at;
      if (random_.percent(40)) files().crash_at(random_.below(200));
      const Finished result = machine_.run(command);
      log_ += "== " + command + "\n" + result.output + result.messages;
      files().was_reached();
      files().reboot(static_cast<Loss>(random_.below(3)));
    }
    sync(device);
  }

  void converge() {
    exchange_all();
    // What a person gave up and the carrier then lost never comes, and is given up in turn.
    for (int month = 0; month < 2 && is_any_waiting(); ++month) {
      for (const Time days : {31, 1}) {
        files().sleep(days * one_day);
        exchange_all();
      }
    }
    INFO(log_);
    REQUIRE(files().contents("b/notes") == files().contents("a/notes"));
    REQUIRE(files().contents("c/notes") == files().contents("a/notes"));
    REQUIRE(!is_any_waiting());
  }

  // Whatever a device held before or after a sync, it can still give.
  void require_whole_history() {
    INFO(log_);
    for (const std::string& device : devices_) {
      CAPTURE(device);
      const std::string restore = "restore " + device + "/notes";
      std::set<std::string> kept;
      for (const auto& [name, bytes] : files().contents(device + "/notes")) kept.insert(bytes);
      const std::string list = machine_.ok(restore).output;
      for (const std::string_view line : split_lines(list))
        kept.insert(machine_.ok(restore + " -o - --id " + std::string(line.substr(0, 5))).output);
      for (const std::string& bytes : recorded_[device]) {
        CAPTURE(bytes);
        REQUIRE(kept.contains(bytes));
      }
      for (const Moment& then : moments_[device]) {
        CAPTURE(then.at);
        Machine copy = machine_;
        copy.ok(restore + then.at);
        REQUIRE(copy.files.contents(device + "/notes") == then.files);
      }
    }
  }

  void require_each_line_once() {
    std::multiset<std::string> lines;
    for (const auto& [name, bytes] : files().contents("a/notes")) {
      for (const std::string_view line : split_lines(bytes)) lines.emplace(line);
    }
    // Each version of an open overlap stands whole, with the lines that they share.
    const std::string open = machine_.run("resolve a/notes --list").output;
    INFO(log_);
    for (const std::string& line : lines) {
      CAPTURE(line);
      REQUIRE(((lines.count(line) == 1 || has(open, line)) && written_.contains(line)));
    }
    for (const std::string& line : written_) {
      CAPTURE(line);
      REQUIRE((lines.contains(line) || deleted_.contains(line)));
    }
  }

  void require_each_picture() {
    const std::multiset<std::string> all = contents_of(files().contents("a/notes"));
    INFO(log_);
    for (const std::string& bytes : all) REQUIRE((pictures_.contains(bytes) || !has(bytes, "PNG")));
    for (const std::string& bytes : pictures_) {
      CAPTURE(hex(hash64(bytes)));
      REQUIRE((all.contains(bytes) || given_up_.contains(bytes)));
    }
  }

 private:
  struct Moment {
    std::string at;  // The option that names it.
    MemoryFiles::Contents files;
  };

  MemoryFiles& files() { return machine_.files; }

  void exchange_all() {
    for (std::size_t turn = 0; turn < 12; ++turn) {
      carry(devices_[turn % 3], devices_[(turn + 1) % 3], false);
      sync(devices_[(turn + 1) % 3]);
    }
  }

  bool is_any_waiting() {
    return std::ranges::any_of(devices_, [&](const std::string& device) {
      const std::string status = machine_.ok("status " + device + "/notes").output;
      return has(status, "on its way:") || has(status, "waiting:");
    });
  }

  // True where a sync ran, with a crash within so many operations.
  bool carry_and_crash(const std::string& device, std::size_t operations) {
    carry(random_.pick(devices_), device, true);
    if (!random_.percent(30)) return false;
    files().crash_at(random_.below(operations));
    log_ += "== " + device + " crashes\n" + machine_.run("sync " + device + "/notes").output;
    files().was_reached();
    files().reboot(static_cast<Loss>(random_.below(3)));
    return true;
  }

  void sync(const std::string& device) {
    for (const auto& [name, bytes] : files().contents(device + "/notes"))
      recorded_[device].insert(bytes);
    const Finished result = machine_.ok("sync " + device + "/notes");
    log_ += "== " + device + "\n" + result.output + result.messages;
    moments_[device].push_back(
        {" --at '" + exact_local_time(files().now()) + "'", files().contents(device + "/notes")});
    log_ += moments_[device].back().at + "\n";
    files().sleep(static_cast<Time>(2 + random_.below(100)) * one_second);
    for (auto [name, bytes] : files().contents(device + "/notes")) {
      if (has(bytes, "PNG")) bytes = hex(hash64(bytes));
      std::ranges::replace(bytes, '\n', ' ');
      log_.append(name).append(": ").append(bytes).append("\n");
    }
  }

  // Few names, so that devices claim the same ones.
  std::string some_name() {
    return random_.string({"x.md", "y.md", "z.md", "d/x.md", "d/w.md"}, 1);
  }

  std::string new_line() {
    return *written_.insert("line" + std::to_string(written_.size()) + "\n").first;
  }

  void add_line(const std::string& notes) {
    const std::string path = notes + some_name();
    std::string text = files().exists(path) ? files().get(path) : "";
    const std::size_t at = text.rfind('\n', random_.below(text.size() + 1)) + 1;
    files().put(path, text.insert(at, new_line()));
  }

  bool edit(const std::string& notes) {
    auto present = files().contents(notes);
    std::erase_if(present, is_picture);
    if (present.empty() || random_.percent(65)) {
      add_line(notes);
      return true;
    }
    const auto& [name, text] = random_.pick(present);
    const auto lines = split_lines(text);
    if (random_.percent(45) && lines.size() > 1) {
      const std::string line(random_.pick(lines));
      deleted_.insert(line);
      files().put(notes + name, replaced(text, line, ""));
    } else if (const std::string target = some_name(); random_.percent(70)) {
      if (!present.contains(target)) files().rename(notes + name, notes + target);
    } else {
      for (const std::string_view line : lines) deleted_.emplace(line);
      files().erase(notes + name);
    }
    return false;
  }

  void carry(const std::string& from, const std::string& to, bool is_faulty) {
    if (from == to) return;
    const auto source = files().contents(from + "/box");
    // Removals by compaction travel too, and may come before the file that replaces them.
    for (const std::string& name : carried_[from]) {
      if (is_faulty && !source.contains(name) && random_.percent(50))
        files().erase(to + "/box/" + name);
    }
    for (auto [name, bytes] : source) {
      carried_[from].insert(name);
      const std::size_t roll = is_faulty ? random_.below(100) : 100;
      const std::string path = to + "/box/" + name;
      if (roll < 30) continue;
      if (roll < 38) {
        files().put(path, bytes.substr(0, random_.below(bytes.size() + 1)));
      } else if (roll < 41 && !has(name, "copy")) {
        files().put(std::string(path).insert(path.rfind('.'), " (conflicted copy)"), bytes);
      } else if (roll < 44) {
        files().erase(path);
      } else if (!files().exists(path) || files().get(path) != bytes) {
        files().put(path, bytes);
      }
    }
  }

  const std::vector<std::string> devices_{"a", "b", "c"};
  Machine machine_;
  Random random_;
  std::string log_;
  std::set<std::string> written_;
  std::set<std::string> deleted_;
  std::set<std::string> pictures_;
  std::set<std::string> given_up_;
  std::map<std::string, std::set<std::string>> carried_;
  std::map<std::string, std::set<std::string>> recorded_;
  std::map<std::string, std::vector<Moment>> moments_;
};

TEST_CASE("over a faulty carrier and through crashes, devices agree and keep each line once",
          "[simulation]") {
  const std::uint64_t seed = GENERATE(from_range(seeds(100)));
  CAPTURE(seed);
  Simulation simulation(seed, seed % 4 == 3);
  for (int step = 0; step < 40; ++step) simulation.step();
  simulation.converge();
  simulation.require_each_line_once();
}

TEST_CASE("over a faulty carrier and through crashes, devices agree and keep each attachment",
          "[simulation]") {
  const std::uint64_t seed = GENERATE(from_range(seeds(40)));
  CAPTURE(seed);
  Simulation simulation(seed, seed % 4 == 3);

  for (int step = 0; step < 40; ++step)
    step % 4 == 3 ? simulation.step() : simulation.attachment_step();
  simulation.converge();
  simulation.require_each_picture();
}

TEST_CASE("through accidents, undo and restore, devices agree and can restore all that they had",
          "[simulation]") {
  const std::uint64_t seed = GENERATE(from_range(seeds(25)));
  CAPTURE(seed);
  Simulation simulation(seed, seed % 4 == 3);
  for (int step = 0; step < 40; ++step) step % 3 == 2 ? simulation.accident() : simulation.step();
  simulation.converge();
  simulation.require_whole_history();
}

}  // namespace
}  // namespace fugue::test
