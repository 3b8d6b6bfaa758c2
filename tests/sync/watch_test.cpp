#include "sync/engine/watch.hpp"
#include "support/helpers.hpp"
#include "support/seeds.hpp"
#include "sync/pair.hpp"
#include "sync/pictures.hpp"
#include "sync/sealed.hpp"

namespace fugue::test {
namespace {

// Device a under a watch, which hears of each file that differs from what its last sync began with.
class WatchedDevice {
 public:
  explicit WatchedDevice(Machine& machine)
      : machine_(machine), watched_(machine.files, {"/a", {}}, {}) {
    sync();
  }

  SyncReport sync() {
    Contents now = machine_.files.contents("/", true);
    std::erase_if(now, [](const auto& file) {
      return has(file.first, ".fugue/") || file.first.starts_with("b/");
    });
    std::set<std::string> changes;
    for (const auto& [one, other] : {std::pair(&now, &seen_), std::pair(&seen_, &now)}) {
      for (const auto& [path, bytes] : *one) {
        if (!other->contains(path) || other->at(path) != bytes) changes.insert("/" + path);
      }
    }
    seen_ = std::move(now);
    SyncResult report = watched_.sync(changes);
    // So a file that goes back to what it was counts too.
    for (const FileEvent& event : report.events) {
      if (!event.is_local) seen_[std::string("a/") + event.path] = "rewritten";
    }
    return report;
  }

 private:
  Machine& machine_;
  Watched watched_;
  Contents seen_;
};

TEST_CASE("a watch asks a remote each minute, and backs off while that is offline", "[sync]") {
  AskSchedule schedule;
  std::vector<Time> asked;
  for (Time minute = 1; minute <= 66; ++minute) {
    REQUIRE(schedule.begin_round(minute * one_minute));
    REQUIRE(!schedule.begin_round(minute * one_minute + one_second));
    REQUIRE(schedule.is_due("another"));
    if (!schedule.is_due("remote")) continue;
    asked.push_back(minute);
    minute >= 3 && minute < 45 ? schedule.note_failure("remote") : schedule.note_answer("remote");
  }
  asked.resize(11);
  CHECK(asked == std::vector<Time>{1, 2, 3, 4, 6, 10, 18, 34, 50, 51, 52});
}

TEST_CASE("under a watch, a changed, new, renamed or removed note needs no look at the others",
          "[sync]") {
  std::vector<std::size_t> costs;
  for (const int notes : {10, 200}) {
    Pair pair;
    for (int at = 0; at < notes; ++at)
      pair.files.put("a/d/" + std::to_string(at), "note " + std::to_string(at) + "\n");
    pair.sync("ab");
    pair.files.sleep(one_minute);
    WatchedDevice watched(pair);
    pair.files.put("b/n.md", body + "there\n");
    pair.files.put("b/d/theirs", "from b\n");
    pair.sync("b");
    pair.files.put("a/n.md", "here\n" + body);
    pair.files.put("a/.n.md.swp", "scratch");
    pair.files.put("a/d/new", "a new one\n");
    pair.files.rename("a/d/1", "a/one");
    pair.files.erase("a/d/2");
    pair.files.inspected = 0;
    std::size_t events = 0;
    for (int turn = 0; turn < 2; ++turn) {
      const SyncReport report = watched.sync();
      CHECK(report.is_partial);
      events += report.events.size();
      pair.files.sleep(one_minute);
    }
    costs.push_back(pair.files.inspected);
    CHECK(events == 6);
    CHECK(pair.sync("a") == "up to date\n");
    CHECK(pair.settled().at("n.md") == "here\n" + body + "there\n");
  }
  CHECK(costs[1] == costs[0]);
}

void change_something(MemoryFiles& files, Random random, int step) {
  const std::vector<std::string> names{"n.md", "o.md", "d/p.md", "d/q.md"};
  const std::string device = random.percent(50) ? "a/" : "b/";
  const std::string path = device + random.pick(names);
  const std::string other = device + random.pick(names);
  const std::string word = "w" + std::to_string(step);
  const std::string text = files.exists(path) ? files.get(path) : "";
  const std::size_t roll = text.empty() || has(text, "PNG") ? 100 : random.below(100);
  if (roll < 3) {
    files.erase(path);
  } else if (roll < 7 && !files.exists(other)) {
    files.rename(path, other);
  } else if (roll < 9) {
    files.put(path, picture(random.number(), random.percent(50) ? 70'000 : 50));
  } else if (roll < 100) {
    const std::size_t at = text.find('\n', random.below(text.size()));
    files.put(path, std::string(text).insert(at, (random.percent(70) ? "\n" : " ") + word));
  } else {
    files.put(path, "new " + word + "\n");
  }
}

TEST_CASE("a watch that looks at the changed files alone does what whole passes do", "[sync]") {
  const std::uint64_t seed = GENERATE(from_range(seeds(12)));
  CAPTURE(seed);
  Machine whole;
  whole.files.put("a/n.md", body);
  if (seed % 4 == 3) {
    for (const char* device : {"a", "b"}) {
      whole.files.put_folder(device);
      start_encrypted(whole.files, device, "box", seed);
    }
  }
  for (const char* command : {"sync a box", "sync b box"}) whole.ok(command);
  Machine quick = whole;
  WatchedDevice watched(quick);
  Watched unheard(whole.files, {"/a", {}}, {});
  unheard.sync({});
  Random random(seed);
  int partial = 0;
  for (int step = 0; step < 80; ++step) {
    CAPTURE(step);
    const Random change(random.number());
    const std::size_t roll = random.below(100);
    for (Machine* machine : {&whole, &quick}) {
      change_something(machine->files, change, step);
      machine->files.sleep(20 * one_second);
      if (roll < 60) machine->ok("sync b");
      if (roll % 25 == 0) machine->run("undo a");
    }
    if (random.percent(25)) continue;
    const SyncReport report = watched.sync();
    partial += report.is_partial ? 1 : 0;
    const SyncReport expected = unheard.sync({});
    REQUIRE(quick.files.contents("a") == whole.files.contents("a"));
    REQUIRE((report.events == expected.events));
    REQUIRE(report.overlaps.size() == expected.overlaps.size());
  }
  CHECK(partial > 10);
  CHECK(quick.ok("restore a").output == whole.ok("restore a").output);
  CHECK(quick.ok("status a").output == whole.ok("status a").output);
}

TEST_CASE(
    "a crash or a failure in a pass on a few paths, or in the whole one after it, loses nothing",
    "[sync]") {
  const int loss = GENERATE(-1, 0, 1, 2);
  for (std::size_t operation = 0;; ++operation) {
    CAPTURE(loss, operation);
    Pair pair;
    WatchedDevice watched(pair);
    pair.files.put("a/n.md", "early\n" + body);
    REQUIRE(watched.sync().is_partial);
    pair.files.put("b/n.md", body + "there\n");
    pair.sync("b");
    pair.files.put("a/n.md", "here\nearly\n" + body);
    loss < 0 ? pair.files.fail_at(operation) : pair.files.crash_at(operation);
    try {
      watched.sync();
      pair.run("sync a");
    } catch (const Crash&) {
      // The reboot follows.
    } catch (const Error&) {
      watched.sync();
    }
    if (!pair.files.was_reached()) break;
    pair.files.reboot(static_cast<MemoryFiles::Loss>(std::max(loss, 0)));
    pair.files.put("a/n.md", "late\n" + pair.files.get("a/n.md"));
    REQUIRE(pair.settled() == Contents{{"n.md", "late\nhere\nearly\n" + body + "there\n"}});
    REQUIRE(pair.ok("restore a --id 2 -o -").output == "early\n" + body);
  }
}

}  // namespace
}  // namespace fugue::test
