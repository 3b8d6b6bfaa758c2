// People edit one note on several devices, while a carrier picks winners and brings copies late.

#include <iostream>

#include "support/helpers.hpp"
#include "support/seeds.hpp"
#include "sync/pair.hpp"
#include "sync/winner_carrier.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

struct Household {
  std::string name;
  std::vector<std::string> carried;    // The devices that the carrier serves.
  std::vector<std::string> computers;  // Those with fugue. One that is not carried has a FOLDER.
  std::size_t watchfulness = 100;      // In so many percent of the cases, fugue looks at a change.
  bool is_slow = false;                // It also looks while the carrier is writing a winner.
};

class CarriedRun {
 public:
  CarriedRun(const Household& household, std::uint64_t seed)
      : household_(household), random_(seed), carrier_(machine_.files, random_) {
    std::string start;
    for (int line = 0; line < 5; ++line) start += new_line();
    machine_.files.put("hub/n.md", start);
    std::set<std::string> all(household.carried.begin(), household.carried.end());
    for (const std::string& device : all) carrier_.carry("hub", device, 0);
    const bool has_folder = !all.contains(household.computers.back());
    for (const std::string& device : household.computers) {
      machine_.files.put_folder(device);
      machine_.ok("sync " + device + (has_folder ? " box" : "") +
                  (all.insert(device).second ? "" : " --carried"));
    }
    devices_.assign(all.begin(), all.end());
    if (household.is_slow) carrier_.meanwhile = [this](const std::string& it) { look(it); };
  }

  void step() {
    machine_.files.sleep(static_cast<Time>(1 + random_.below(20)) * one_minute);
    if (random_.percent(60)) {
      const std::string& device = random_.pick(devices_);
      edit(device + "/n.md");
      look(device);
      return;
    }
    std::vector<std::string> two = household_.carried;
    random_.shuffle(two);
    for (int round = 0; round < 2; ++round) {
      carrier_.carry(two[0], two[1], 30);
      for (const std::string& device : {two[0], two[1]}) look(device);
    }
  }

  void settle_and_check() {
    for (int round = 0, quiet = 0; quiet < 2; ++round) {
      REQUIRE(round < 20);
      machine_.files.sleep(one_minute);
      ++quiet;
      for (const std::string& device : household_.carried) {
        if (carrier_.carry("hub", device, 0)) quiet = 0;
      }
      for (const std::string& device : household_.computers) {
        if (sync(device)) quiet = 0;
      }
    }
    const std::string text = machine_.files.get("hub/n.md");
    CAPTURE(story_, text);
    for (const std::string& device : devices_)
      REQUIRE(machine_.files.contents(device) == Contents{{"n.md", text}});
    for (const std::string& line : added_) {
      CAPTURE(line);
      const std::size_t count = occurrences(text, line);
      if (deleted.contains(line)) {
        returned += std::min<std::size_t>(count, 1);
      } else {
        REQUIRE(count > 0);
      }
      REQUIRE((count < 2 || was_warned_));
    }
    for (const std::string_view line : split_lines(text))
      REQUIRE((std::ranges::count(added_, line) > 0 || was_warned_));
  }

  std::set<std::string> deleted;
  std::size_t returned = 0;

 private:
  // Of one to five words, of which the first is in no other line.
  std::string new_line() {
    static const std::vector<std::string> words{" the",  " shed", " garden",  " on",    " Monday",
                                                " call", " with", " plumber", " paint", " a"};
    std::string line = "n" + std::to_string(1000 + added_.size());
    return added_.emplace_back(line + random_.string(words, random_.below(5)) + "\n");
  }

  void edit(const std::string& path) {
    const std::string text = machine_.files.get(path);
    std::vector<std::string_view> lines = split_lines(text);
    const auto at = [&](std::size_t places) {
      return lines.begin() + static_cast<std::ptrdiff_t>(random_.below(places));
    };
    std::string line;
    if (lines.size() > 3 && random_.percent(25)) {
      const auto gone = at(lines.size());
      deleted.emplace(*gone);
      lines.erase(gone);
    } else {
      line = new_line();
      lines.insert(at(lines.size() + 1), line);
    }
    std::string edited;
    for (const std::string_view it : lines) edited += it;
    machine_.files.put(path, edited);
  }

  void look(const std::string& device) {
    if (std::ranges::count(household_.computers, device) > 0 &&
        random_.percent(household_.watchfulness))
      sync(device);
  }

  // Gives whether anything changed.
  bool sync(const std::string& device) {
    const Contents before = machine_.files.contents(device);
    const Finished result = machine_.ok("sync " + device);
    for (const auto& [name, bytes] :
         result.output.empty() && before.size() == 1 ? Contents() : before) {
      story_.append(device).append(" sees ").append(name).append(":");
      for (const std::string_view line : split_lines(bytes))
        story_.append(" ").append(line.size() > 5 ? line.substr(3, 2) : "cut");
      story_ += '\n';
    }
    was_warned_ = was_warned_ || has(result.messages, "overlap") || has(result.messages, "twice");
    return !result.output.empty();
  }

  const Household& household_;
  Machine machine_;
  Random random_;
  WinnerCarrier carrier_;
  std::vector<std::string> devices_;
  std::vector<std::string> added_;
  bool was_warned_ = false;
  std::string story_;  // The numbers of the lines in each file that a sync has read.
};

TEST_CASE("a carrier that picks winners loses no line, and all devices settle", "[simulation]") {
  const std::vector<Household> households{
      {"a watch and a phone", {"hub", "phone"}, {"hub"}},
      {"a look now and then", {"hub", "phone"}, {"hub"}, 50},
      {"a watch and two phones", {"hub", "phone", "tablet"}, {"hub"}},
      {"a bridge to a FOLDER", {"hub", "phone"}, {"hub", "desk"}},
      {"two computers", {"hub", "desk"}, {"hub", "desk"}, 80},
      {"two computers and a phone", {"hub", "desk", "phone"}, {"hub", "desk"}},
      {"a slow carrier", {"hub", "phone"}, {"hub"}, 100, true}};
  const Household& household = households[GENERATE(range(0U, 7U))];
  std::size_t returned = 0;
  std::size_t deleted = 0;
  std::vector<std::uint64_t> all = seeds(12);
  // Here a half-written winner ends just as an old version does.
  if (household.is_slow) all.push_back(400);
  for (const std::uint64_t seed : all) {
    CAPTURE(household.name, seed);
    CarriedRun run(household, seed);
    for (int step = 0; step < 40; ++step) run.step();
    run.settle_and_check();
    returned += run.returned;
    deleted += run.deleted.size();
  }
  // fugue-phones(7) has these figures.
  if (environment("FUGUE_SEEDS"))
    std::cout << household.name << ": " << returned << " of " << deleted
              << " deleted lines come back\n";
}

}  // namespace
}  // namespace fugue::test
