#pragma once

// A carrier of plain files that works as Syncthing does. Of two versions of which neither has seen
// the other, it picks a winner, and the loser becomes a conflict copy on the loser's device.

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "io/paths.hpp"
#include "support/memory_files.hpp"
#include "support/random.hpp"

namespace fugue::test {

class WinnerCarrier {
 public:
  WinnerCarrier(MemoryFiles& files, Random& random) : files_(files), random_(random) {}

  // Carries between two folders. A copy is left for later in `lateness` percent of the cases. Gives
  // whether anything differed.
  bool carry(const std::string& one, const std::string& other, std::size_t lateness) {
    std::set<std::string> names;
    for (const std::string& device : {one, other}) {
      scan(device);
      for (const auto& [name, file] : known_[device]) names.insert(name);
    }
    bool has_differed = false;
    for (const std::string& name : names) {
      if (known_[one][name].counts == known_[other][name].counts) continue;
      has_differed = true;
      if (name.find(".sync-conflict-") == std::string::npos || !random_.percent(lateness))
        reconcile(name, one, other);
    }
    return has_differed;
  }

  std::size_t conflicts = 0;
  // Runs on a device that has the copy of a conflict, and none or only a part of the winner.
  std::function<void(const std::string& device)> meanwhile;

 private:
  struct File {
    std::optional<std::string> bytes;
    Time modified = 0;
    std::map<std::string, int> counts;  // Of each device's changes.

    bool has_seen(const File& other) const {
      return std::ranges::all_of(other.counts, [&](const auto& it) {
        return counts.contains(it.first) && counts.at(it.first) >= it.second;
      });
    }
  };

  void scan(const std::string& device) {
    const MemoryFiles::Contents now = files_.contents(device);
    for (const auto& [name, bytes] : now) known_[device][name];
    for (auto& [name, file] : known_[device]) {
      const auto bytes = now.contains(name) ? std::optional(now.at(name)) : std::nullopt;
      if (bytes == file.bytes) continue;
      file.bytes = bytes;
      file.modified = files_.status(join_path(device, name)).stamp.modified;
      ++file.counts[device];
    }
  }

  void write(const std::string& path, const File& file) {
    files_.put(path, file.bytes.value_or(""));
    files_.set_modified(path, file.modified);
  }

  void reconcile(const std::string& name, std::string winner, std::string loser) {
    const File& first = known_[winner][name];
    const File& second = known_[loser][name];
    const bool is_conflict = !first.has_seen(second) && !second.has_seen(first);
    if (is_conflict ? !first.bytes || (second.bytes && random_.percent(50))
                    : second.has_seen(first))
      std::swap(winner, loser);
    File& won = known_[winner][name];
    File& lost = known_[loser][name];
    if (is_conflict && lost.bytes && lost.bytes != won.bytes) {
      const std::size_t dot = name.rfind('.');
      write(join_path(loser, name.substr(0, dot) + ".sync-conflict-20260302-" +
                                 std::to_string(100'000 + ++conflicts) + "-ABC" + name.substr(dot)),
            lost);
      if (meanwhile) {
        if (random_.percent(50))
          files_.put(join_path(loser, name),
                     won.bytes->substr(0, random_.below(won.bytes->size())));
        meanwhile(loser);
      }
    }
    if (lost.bytes != won.bytes)
      won.bytes ? write(join_path(loser, name), won) : files_.erase(join_path(loser, name));
    for (const auto& [device, count] : lost.counts)
      won.counts[device] = std::max(won.counts[device], count);
    lost = won;
  }

  MemoryFiles& files_;
  Random& random_;
  std::map<std::string, std::map<std::string, File>> known_;
};

}  // namespace fugue::test
