#include <boost/serialization/map.hpp>
#include <boost/serialization/vector.hpp>

#include "fugue/list.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/machine.hpp"

namespace fugue::test {
namespace {

struct Task {
  std::string title;
  bool is_done = false;
  std::int64_t due = 0;
  std::vector<double> hours;
  std::map<std::string, unsigned> votes;

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& title& is_done& due& hours& votes;
  }
  friend bool operator==(const Task&, const Task&) = default;
};

TEST_CASE("lists of any serializable value merge as text does", "[api]") {
  const Task first{"plan", true, -5, {1.5, 0.25}, {{"x", 300}}};
  List<Task> mine("tasks");
  mine.push_back(first);
  mine.push_back({"drop me", false, 0, {}, {}});
  List<Task> yours = List<Task>::load(mine.save());
  mine.insert(0, {"mine", false, 1, {}, {}});
  yours.erase(1);
  yours.push_back({"yours", false, 2, {}, {}});
  mine.join(yours.take_delta());

  const std::vector<Task> tasks = List<Task>::load(mine.save()).values();
  REQUIRE(tasks.size() == 3);
  CHECK(tasks[0].title == "mine");
  CHECK(tasks[1] == first);
  CHECK(mine.at(2).title == "yours");
  CHECK(refusal([&] { mine.join(List<Task>("other")); }) == Error::Code::other_document);
}

TEST_CASE("a list, a text and a list of another type are told apart", "[api]") {
  List<std::string> words;
  words.push_back("word");
  CHECK(refusal([&] { Document::load(words.save()); }) == Error::Code::wrong_kind);
  CHECK(refusal([&] { List<int>::load(Document().save()); }) == Error::Code::wrong_kind);
  CHECK(refusal([&] { List<int>::load(words.save()).at(0); }) == Error::Code::wrong_kind);
}

TEST_CASE("the archive's bytes are the same everywhere, and its lengths are checked", "[api]") {
  std::string bytes;
  OutputArchive(bytes) << std::int16_t{-2} << std::uint64_t{300} << 1.0F << std::string("hi");
  CHECK(bytes == std::string("\x03\xAC\x02\0\0\x80\x3F\x02hi", 10));

  std::vector<int> numbers;
  std::int16_t small = 0;
  CHECK(refusal([&] { InputArchive("\xFF\xFF\xFF\xFF\x0F") >> numbers; }) == Error::Code::damaged);
  CHECK(refusal([&] { InputArchive("\xFF\xFF\x0F") >> small; }) == Error::Code::damaged);
}

TEST_CASE("merge, diff -o and info work on a list's file, and text commands refuse it by name",
          "[api]") {
  Machine machine;
  List<int> numbers;
  numbers.push_back(1);
  machine.files.put("a.fst", numbers.save());
  numbers.push_back(2);
  machine.files.put("b.fst", numbers.save());
  machine.files.put("t.txt", "text");
  machine.ok("diff a.fst b.fst -o d.fst");
  machine.ok("merge a.fst d.fst");
  CHECK(List<int>::load(machine.files.get("a.fst")).values() == std::vector{1, 2});
  CHECK(has(machine.ok("info a.fst --json").output, R"("kind":"list")"));
  for (const char* line :
       {"export a.fst", "record a.fst t.txt", "insert a.fst 0 x", "delete a.fst 0 1",
        "diff a.fst b.fst", "merge a.fst b.fst --text t.txt"}) {
    CHECK(has(machine.refused(line), "a.fst: it holds a list"));
  }
}

}  // namespace
}  // namespace fugue::test
