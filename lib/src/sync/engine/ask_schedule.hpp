#pragma once

// When a watch asks its remotes for news: each minute, and one that is offline less and less often.

#include <algorithm>
#include <cstdint>
#include <map>
#include <string>

#include "io/calendar.hpp"

namespace fugue {

class AskSchedule {
 public:
  // Whether a minute has passed since the last round.
  bool begin_round(Time now) {
    if (now - begun_ < one_minute && now >= begun_) return false;
    begun_ = now;
    ++round_;
    return true;
  }
  // Whether a remote is to be asked in this round.
  bool is_due(const std::string& remote) const {
    return !pauses_.contains(remote) || round_ >= pauses_.at(remote).end;
  }
  void note_answer(const std::string& remote) { pauses_.erase(remote); }
  void note_failure(const std::string& remote) {
    constexpr std::uint64_t longest = 16;
    Pause& pause = pauses_[remote];
    pause.rounds = std::clamp<std::uint64_t>(2 * pause.rounds, 1, longest);
    pause.end = round_ + pause.rounds;
  }

 private:
  struct Pause {
    std::uint64_t rounds = 0;
    std::uint64_t end = 0;
  };

  Time begun_ = 0;
  std::uint64_t round_ = 0;
  std::map<std::string, Pause> pauses_;
};

}  // namespace fugue
