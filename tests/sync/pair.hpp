#pragma once

// What most tests of a sync start from.

#include "io/calendar.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/machine.hpp"
#include "sync/model/carrier_names.hpp"

template <>
struct Catch::StringMaker<std::pair<const std::string, std::string>> {
  static std::string convert(const std::pair<const std::string, std::string>& file) {
    return file.first + ": " + file.second.substr(0, 200);
  }
};

namespace fugue::test {

using Contents = MemoryFiles::Contents;

inline const std::string body =
    "first line here\nsecond line there\nthird line too\nfourth and last\n";

// A little more than the database of a store that holds next to nothing.
inline constexpr std::size_t small_store = 50'000;

// Changes a bit in the last page of a device's database that has these bytes.
inline void damage_store(MemoryFiles& files, const std::string& device, std::string_view bytes) {
  std::string database = files.get(device + "/.fugue/store.db");
  database.at(database.rfind(bytes)) ^= 1;
  files.put(device + "/.fugue/store.db", database);
}

// What a FOLDER holds beside the devices' cards.
inline Contents without_cards(Contents files) {
  std::erase_if(files, [](const auto& file) { return role_of(file.first) == Role::card; });
  return files;
}

// Devices a and b, in step through `box` with one note.
struct Pair : Machine {
  Pair() {
    files.put("a/n.md", body);
    sync("ab");
  }

  // Syncs each device that a letter names, and gives all that was printed.
  std::string sync(std::string_view devices) {
    std::string printed;
    for (const char device : devices) {
      files.put_folder(std::string(1, device));
      const Finished result = ok(std::string("sync ") + device + " box");
      printed += result.output + result.messages;
    }
    return printed;
  }

  // Things expire by a time only once a sync on the next day has confirmed it.
  void let_days_pass(Time days, std::string_view devices) {
    files.sleep(days * one_day);
    sync(devices);
    files.sleep(one_day);
    sync(devices);
  }

  Contents settled() {
    sync("abab");
    CHECK(files.contents("a") == files.contents("b"));
    return files.contents("a");
  }
};

}  // namespace fugue::test
