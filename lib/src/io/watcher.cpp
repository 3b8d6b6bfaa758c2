#include "io/watcher.hpp"

#include <algorithm>

namespace fugue {

bool Watcher::watch(const std::vector<std::string>& folders) {
  using namespace std::chrono_literals;
  // Among very many files, those looks take no more than a fiftieth of the time.
  const Clock::time_point now = Clock::now();
  next_look_ = now + std::clamp<Clock::duration>(50 * (now - woken_), 15s, 120s);
  woken_ = now;
  needs_look_ = true;
  return events_->watch(folders);
}

Changes Watcher::take_changes() {
  Changes changes = events_->take_changes();
  return needs_look_ ? Changes() : std::move(changes);
}

bool Watcher::wait(bool is_impatient) {
  constexpr int poll_interval_ms = 2000;
  constexpr int pause_ms = 300;
  constexpr int most_pauses = 30;
  using Wake = Events::Wake;

  const bool polls = is_impatient || !events_->are_complete();
  const auto left = std::chrono::ceil<std::chrono::milliseconds>(next_look_ - Clock::now()).count();
  Wake wake = events_->wait(polls ? poll_interval_ms : static_cast<int>(left > 0 ? left : 0));
  needs_look_ = !events_->are_complete() || (wake == Wake::timeout && !polls) || left <= 0;
  // An editor may save in steps, and move the old file away first. A file that never rests, such
  // as a log, must not hold up the rest for ever.
  for (int round = 0; wake == Wake::change && round < most_pauses; ++round) {
    events_->pause(pause_ms);
    wake = events_->wait(0);
  }
  woken_ = Clock::now();
  return wake != Wake::stop;
}

}  // namespace fugue
