#pragma once

// The time by which old things expire. A system's clock can be far off for a while, so a reading
// counts only once another has followed it a day or more later.

#include <algorithm>

#include "io/calendar.hpp"

namespace fugue {

struct ExpiryClock {
  Time confirmed = 0;
  Time pending = 0;  // The reading that waits for its confirmation.

  void advance(Time now) {
    const bool confirms = pending != 0 && now - pending >= one_day;
    if (confirms) confirmed = pending;
    if (confirms || pending == 0 || now < pending) pending = now;
  }

  // What to measure an age against. A clock that is ahead makes nothing old.
  Time for_ages(Time now) const { return std::min(confirmed, now); }
  // What to date a new thing with. A clock that is behind makes nothing old.
  Time for_dates(Time now) const { return std::max(confirmed, now); }
};

}  // namespace fugue
