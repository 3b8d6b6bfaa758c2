#include "io/sqlite/database.hpp"

#include "io/shadow_file.hpp"
#include "support/catch.hpp"
#include "support/memory_files.hpp"
#include "support/random.hpp"

namespace fugue::test {
namespace {

// Gives 40 rows, over several pages, one letter.
void fill_rows(FileSystem& files, char letter, bool writes = true) {
  Database database(&files, "/db", writes);
  database.run("CREATE TABLE IF NOT EXISTS rows(id INTEGER PRIMARY KEY, bytes BLOB)");
  const std::string bytes(letter == 'a' ? 900 : 300, letter);
  for (std::uint64_t id = 0; id < 40; ++id)
    database.run("REPLACE INTO rows VALUES (?, ?)", {id, bytes});
  database.commit();
}

std::string first_letters(FileSystem& files, bool writes) {
  std::string letters;
  Database(&files, "/db", writes).query("SELECT bytes FROM rows", {}, [&](const Row& row) {
    letters += row.bytes(0).at(0);
    return true;
  });
  return letters;
}

TEST_CASE("a crash or a failure at any step of a transaction leaves all of it or none",
          "[crashes]") {
  MemoryFiles start;
  fill_rows(start, 'a');
  const int loss = GENERATE(-1, 0, 1, 2);
  for (std::size_t operation = 0;; ++operation) {
    CAPTURE(loss, operation);
    MemoryFiles files = start;
    loss < 0 ? files.fail_at(operation) : files.crash_at(operation);
    bool is_committed = false;
    try {
      fill_rows(files, 'b');
      is_committed = true;
    } catch (const Crash&) {
      REQUIRE(loss >= 0);
    } catch (const DatabaseFailure&) {
      REQUIRE(loss < 0);
    }
    const bool was_reached = files.was_reached();
    files.reboot(static_cast<MemoryFiles::Loss>(std::max(loss, 0)));
    const auto before = files.contents();
    const std::string letters = first_letters(files, false);
    REQUIRE((files.contents() == before));
    REQUIRE(
        (letters == std::string(40, 'b') || (!is_committed && letters == std::string(40, 'a'))));
    REQUIRE(first_letters(files, true) == letters);
    if (!was_reached) break;
  }
}

TEST_CASE("a database that does not write, or only reads, leaves the disk as it is", "[faults]") {
  MemoryFiles files;
  fill_rows(files, 'a', false);
  CHECK(files.contents().empty());
  fill_rows(files, 'a');
  files.bytes_written = 0;
  fill_rows(files, 'b', false);
  CHECK(first_letters(files, true) == std::string(40, 'a'));
  CHECK(files.bytes_written == 0);
}

TEST_CASE("a changed bit in a database's rows is found", "[faults]") {
  MemoryFiles files;
  fill_rows(files, 'a');
  std::string bytes = files.get("db");
  bytes.at(bytes.rfind("aaaa")) ^= 1;
  files.put("db", bytes);
  CHECK_THROWS_AS(first_letters(files, true), DamagedDatabase);
}

TEST_CASE("a transaction may outgrow the cache, and free pages that it never wrote", "[faults]") {
  MemoryFiles files;
  Database database(&files, "/db", true);
  database.run("PRAGMA cache_size = 20");
  database.run("CREATE TABLE rows(id INTEGER PRIMARY KEY, bytes BLOB)");
  Random random(1);
  const std::string bytes(9000, 'a');
  for (int step = 0; step < 2000; ++step) {
    const std::uint64_t id = random.below(100);
    step % 2 == 0 ? database.run("REPLACE INTO rows VALUES (?, ?)", {id, bytes})
                  : database.run("DELETE FROM rows WHERE id = ?", {id});
  }
  database.commit();
  CHECK(!first_letters(files, false).empty());
}

TEST_CASE("a shadow reads as a real file with the same writes would", "[faults]") {
  Random random(1);
  MemoryFiles files;
  const std::string start = random.string({"a", "b", "c"}, 20'000);
  for (const char* name : {"real", "base"}) files.put(name, start);
  const auto real = files.open_file("real", true);
  const auto shadow = shadow_of(files.open_file("base", false));
  for (int step = 0; step < 200; ++step) {
    const std::size_t offset = random.below(20'000);
    const std::string bytes = random.string({"x", "y"}, 1 + random.below(6000));
    for (OpenFile* file : {real.get(), shadow.get()})
      step % 5 == 4 ? file->truncate(offset) : file->write(offset, bytes);
    std::string read(30'000, '?');
    read.resize(shadow->read(0, read));
    REQUIRE((read == files.get("real")));
  }
  CHECK((files.get("base") == start));
}

}  // namespace
}  // namespace fugue::test
