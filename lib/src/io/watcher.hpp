#pragma once

// The wait between two syncs of a watch.

#include <chrono>
#include <memory>
#include <string>
#include <vector>

#include "io/events.hpp"

namespace fugue {

// Waits for changes in folders. While one exists, Ctrl-C, SIGTERM and SIGHUP only ask for a stop,
// so the work in hand is finished first. A SIGHUP that was ignored stays so.
class Watcher {
 public:
  // With `polls`, or where the system tells of no changes, it wakes every two seconds instead.
  explicit Watcher(bool polls) : events_(system_events(!polls)) {}

  // For after a look at all files, which began at the last wake. True where one of the folders was
  // not watched before, so that a change may have been missed.
  bool watch(const std::vector<std::string>& folders);

  // Returns once changes have come and then paused, or when a look at all files is due, since
  // network drives and unplugged sticks send no events. Where it `is_impatient`, it returns after
  // two seconds at most. False where a signal asks for a stop.
  bool wait(bool is_impatient);

  // What the last wait ended on; nothing where all files need a look.
  Changes take_changes();

  // For long work to ask between its parts.
  bool is_told_to_stop() { return events_->pause(0) == Events::Wake::stop; }

 private:
  using Clock = std::chrono::steady_clock;

  std::unique_ptr<Events> events_;
  Clock::time_point woken_ = Clock::now();
  Clock::time_point next_look_;
  bool needs_look_ = true;
};

}  // namespace fugue
