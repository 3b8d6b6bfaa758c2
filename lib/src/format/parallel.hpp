#pragma once

#include <cstddef>
#include <functional>

namespace fugue {

// A new thread comes too late for a job of a millisecond. This starts it ahead of one.
void prepare_second_thread();

// Runs both jobs: side by side where that is `worthwhile` and a thread can be had.
void run_both(bool worthwhile, const std::function<void()>& here,
              const std::function<void()>& aside);
// Runs a job for each number below `count`, in no order.
void run_each(bool worthwhile, std::size_t count, const std::function<void(std::size_t)>& job);

}  // namespace fugue
