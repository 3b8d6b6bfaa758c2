#pragma once

#include <functional>

namespace fugue {

// Runs both jobs: side by side where that is `worthwhile` and a thread can be had.
void run_both(bool worthwhile, const std::function<void()>& here,
              const std::function<void()>& aside);

}  // namespace fugue
