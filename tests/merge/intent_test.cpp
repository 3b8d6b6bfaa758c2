// Two sides work on a list of unique items, and the merge is held against what they meant.

#include <algorithm>
#include <map>
#include <optional>

#include "merge/policy/policy.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

struct Task {
  std::string name;  // Unique, and never edited.
  std::string verb;
  std::string note{};
  bool is_ticked = false;

  std::string line() const {
    return (is_ticked ? "- [x] " : "- [ ] ") + verb + " " + name + note + "\n";
  }
};
using Tasks = std::vector<Task>;

std::string text_of(const Tasks& tasks) {
  std::string text = "# Tasks\n";
  for (const Task& task : tasks) text += task.line();
  return text;
}

std::optional<Task> find_task(const Tasks& tasks, const std::string& name) {
  const auto task = std::ranges::find(tasks, name, &Task::name);
  return task == tasks.end() ? std::nullopt : std::optional(*task);
}

class Planner {
 public:
  explicit Planner(std::uint64_t seed) : random_(seed) {}

  Task task() {
    std::string name;
    while (name.empty() || std::ranges::count(names, name) > 0) {
      name = random_.string({"ba", "ko", "mi", "ru", "te", "so", "lu", "ne"}, 3);
    }
    names.push_back(name);
    return {name, random_.string({"buy", "call", "mend", "post"}, 1)};
  }

  Tasks worked_on(Tasks tasks) {
    for (std::size_t left = 1 + random_.below(3); left > 0; --left) change(tasks);
    return tasks;
  }

  std::vector<std::string> names;

 private:
  void change(Tasks& tasks) {
    const auto place = [&](std::size_t beyond) {
      return tasks.begin() + static_cast<std::ptrdiff_t>(random_.below(tasks.size() + beyond));
    };
    const auto at = place(0);
    switch (random_.below(7)) {
      case 0:
      case 1:
        at->is_ticked = true;
        break;
      case 2:
        at->note = random_.string({" today", " on Friday", " soon"}, 1);
        break;
      case 3:
        tasks.insert(place(1), task());
        break;
      case 4:
        tasks.erase(at);
        break;
      case 5: {
        const Task moved = *at;
        tasks.erase(at);
        tasks.insert(place(1), moved);
        break;
      }
      default:
        std::ranges::sort(tasks, {}, &Task::line);
    }
  }

  Random random_;
};

// The lines that may stand for an item where no overlap names it; none where it must be gone.
std::vector<std::string> meant_lines(const std::optional<Task>& old,
                                     const std::optional<Task>& ours,
                                     const std::optional<Task>& theirs) {
  if (!old)
    return ours || theirs ? std::vector{(ours ? *ours : *theirs).line()}
                          : std::vector<std::string>{};
  if (!ours || !theirs) return {};
  Task both = *ours;
  both.is_ticked = ours->is_ticked || theirs->is_ticked;
  if (ours->note == theirs->note) return {both.line()};
  Task reverse = both;
  both.note = ours->note + theirs->note;
  reverse.note = theirs->note + ours->note;
  return {both.line(), reverse.line()};
}

TEST_CASE("each edit is on its own item, and none is doubled or lost, or an overlap names it",
          "[storm]") {
  std::size_t items = 0;
  std::size_t disputed = 0;
  for (const std::uint64_t seed : seeds(1000)) {
    Planner planner(seed);
    Tasks base;
    while (base.size() < 4 + seed % 5) base.push_back(planner.task());
    const Tasks ours = planner.worked_on(base);
    const Tasks theirs = planner.worked_on(base);
    Document merged = Document::from_text(text_of(base));
    Document other = merged;
    merged.record(text_of(ours));
    other.record(text_of(theirs));
    merged.join(other);
    CAPTURE(seed, text_of(base), text_of(ours), text_of(theirs));
    const auto check = [&](const std::string& result, const std::string& named) {
      for (const std::string& name : planner.names) {
        CAPTURE(result, name);
        std::vector<std::string> lines;
        for (const std::string_view line : split_lines(result)) {
          if (has(line, name)) lines.emplace_back(line);
        }
        ++items;
        const auto old = find_task(base, name);
        const auto meant = meant_lines(old, find_task(ours, name), find_task(theirs, name));
        if (has(named, name)) {
          ++disputed;
          CHECK((meant.empty() || !lines.empty()));
        } else if (meant.empty()) {
          CHECK(lines.empty());
        } else {
          CHECK((lines.size() == 1 && std::ranges::count(meant, lines[0]) > 0));
        }
      }
    };
    std::string named;
    for (const OpenOverlap& overlap : merged.open_overlaps()) {
      for (const std::string& version : overlap.versions) named += version;
    }
    check(merged.file_bytes(), named);

    const policy::Decision decision =
        policy::decide(text_of(base), text_of(ours), text_of(theirs), {});
    named.clear();
    for (const policy::Finding& finding : decision.findings) {
      for (const std::string& side : finding.sides) named += side;
    }
    check(decision.text, named);
  }
  CHECK(5 * disputed < items);
}

}  // namespace
}  // namespace fugue::test
