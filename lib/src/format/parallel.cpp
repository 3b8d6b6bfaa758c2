#include "format/parallel.hpp"

#include <future>
#include <system_error>
#include <thread>

namespace fugue {

void run_both(bool worthwhile, const std::function<void()>& here,
              const std::function<void()>& aside) {
  std::future<void> helper;
  if (worthwhile) {
    static const bool has_second_core = std::thread::hardware_concurrency() > 1;
    try {
      if (has_second_core) helper = std::async(std::launch::async, aside);
    } catch (const std::system_error&) {
      // Without a thread, both jobs run here.
    }
  }
  here();
  helper.valid() ? helper.get() : aside();
}

}  // namespace fugue
