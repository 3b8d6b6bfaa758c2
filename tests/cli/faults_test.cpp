#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/machine.hpp"

namespace fugue::test {
namespace {

using Loss = MemoryFiles::Loss;

const std::vector<std::string> jobs{"merge a.fst b.fst",
                                    "merge a.fst b.fst -o new.fst",
                                    "merge a.fst b.fst --text sub/notes.txt",
                                    "record a.fst sub/notes.txt",
                                    "record a.fst sub/notes.txt --delta sub/delta.fst",
                                    "merge-driver base.txt sub/notes.txt theirs.txt",
                                    "merge-driver base.fst a.fst b.fst"};

Machine prepared() {
  Machine machine;
  machine.fork("one\ntwo\n", "one\ntwo\nours\n", "theirs\none\ntwo\n");
  machine.files.put("base.txt", "one\ntwo\n");
  machine.files.put("theirs.txt", "theirs\none\ntwo\n");
  machine.files.put("sub/notes.txt", "one\n2\nours\n");
  machine.ok("init base.txt");
  return machine;
}

// Strikes each file operation of a job in turn. A loss means a crash, and none a failure.
void strike_each_operation(const Machine& start, const std::string& job, std::optional<Loss> loss) {
  const auto before = start.files.contents();
  Machine unharmed = start;
  unharmed.ok(job);
  unharmed.files.reboot(Loss::unsynced_names_and_data);
  const auto after = unharmed.files.contents();
  REQUIRE(after != before);

  for (std::size_t operation = 0;; ++operation) {
    CAPTURE(job, operation);
    Machine machine = start;
    loss ? machine.files.crash_at(operation) : machine.files.fail_at(operation);
    const Finished result = machine.run(job);
    if (!machine.files.was_reached()) break;
    machine.files.reboot(loss.value_or(Loss::nothing));

    const auto struck = machine.files.contents();
    for (const auto& [name, bytes] : before) REQUIRE(struck.contains(name));
    for (const auto& [name, bytes] : struck) {
      REQUIRE((bytes == after.at(name) || (before.contains(name) && bytes == before.at(name))));
    }
    if (result.status == 0) REQUIRE(struck == after);
    if (result.status == 2) REQUIRE((struck == before || has(result.messages, "already written")));

    machine.ok(job);
    REQUIRE(machine.files.contents("/", true) == after);
  }
}

TEST_CASE("after a crash or a failure at any step, files are old or new, and a repeat finishes",
          "[faults]") {
  Machine start = prepared();
  start.files.has_locks = GENERATE(true, false);
  for (const std::string& job : jobs) {
    strike_each_operation(start, job, {});
    for (const Loss loss : {Loss::nothing, Loss::unsynced_data, Loss::unsynced_names_and_data}) {
      CAPTURE(loss, start.files.has_locks);
      strike_each_operation(start, job, loss);
    }
  }
}

TEST_CASE("a full disk and a read-only folder change nothing", "[faults]") {
  for (const std::string& job : jobs) {
    CAPTURE(job);
    Machine machine = prepared();
    machine.files.is_full = true;
    CHECK_THAT(machine.refused(job), Contains("free some space"));
    machine.files.is_full = false;
    machine.files.read_only_folder = "/";
    CHECK_THAT(machine.refused(job), Contains("cannot write"));
  }
}

TEST_CASE("a closed pipe changes nothing", "[faults]") {
  Machine machine = prepared();
  machine.output_is_closed = true;
  CHECK_THAT(machine.refused("record a.fst sub/notes.txt --delta -"), Contains("standard output"));
}

TEST_CASE("a text that is saved at any step of a merge is kept", "[faults]") {
  Machine start = prepared();
  start.files.knows_writers = GENERATE(true, false);
  const std::string how = GENERATE("by a rename", "in place", "by appending");
  const std::string job = "merge a.fst b.fst --text sub/notes.txt";
  std::size_t refusals = 0;
  for (std::size_t operation = 0;; ++operation) {
    CAPTURE(how, start.files.knows_writers, operation);
    Machine machine = start;
    std::optional<MemoryFiles::Writer> writer;
    std::string rest = "late\n";
    machine.files.do_at(operation, [&] {
      if (how != "by appending") rest.insert(0, machine.files.get("sub/notes.txt"));
      if (how == "by a rename") return machine.files.put("sub/notes.txt", rest);
      writer = machine.files.open("sub/notes.txt", how == "in place");
    });
    if (machine.run(job).status == 2) ++refusals;
    if (!machine.files.was_reached()) break;
    if (writer) writer->write(rest);
    writer.reset();
    const Finished again = machine.run(job);
    const bool is_aside = has(again.messages, "notes.txt.saved-during-merge");
    REQUIRE((!is_aside || !start.files.knows_writers));
    REQUIRE(has(machine.files.get(is_aside ? "sub/notes.txt.saved-during-merge" : "sub/notes.txt"),
                "late\n"));
  }
  CHECK((refusals > 0 || (how == "by appending" && !start.files.knows_writers)));
}

TEST_CASE("the driver makes a person's file last, but does not wait for git's scratch file",
          "[faults]") {
  const auto after_power_cut = [](const std::string& ours) {
    Machine machine;
    machine.files.put("base", "one two three\n");
    machine.files.put(ours, "ONE two three\n");
    machine.files.put("theirs", "one two THREE\n");
    machine.ok("merge-driver base " + ours + " theirs");
    CHECK(machine.files.get(ours) == "ONE two THREE\n");
    machine.files.reboot(Loss::unsynced_names_and_data);
    return machine.files.get(ours);
  };
  CHECK(after_power_cut("ours") == "ONE two THREE\n");
  CHECK(after_power_cut(".merge_file_a1B2c3") == "ONE two three\n");
}

}  // namespace
}  // namespace fugue::test
