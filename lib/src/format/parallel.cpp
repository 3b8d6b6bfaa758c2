#include "format/parallel.hpp"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>

#include "io/system.hpp"

namespace fugue {
namespace {

using Task = std::packaged_task<void()>;

thread_local bool is_helper = false;

// One thread, which lingers for a moment after a task: starting one, with its compressor, costs a
// fifth of a usual save.
class Helper {
 public:
  // False where it has an offer already, or no thread can be had.
  bool offer(Task& task) {
    const std::lock_guard lock(mutex_);
    if (offered_ != nullptr || !start()) return false;
    offered_ = &task;
    wake_.notify_one();
    return true;
  }

  // False where the task has been taken up.
  bool withdraw(const Task& task) {
    const std::lock_guard lock(mutex_);
    if (offered_ != &task) return false;
    offered_ = nullptr;
    return true;
  }

  void prepare() {
    const std::lock_guard lock(mutex_);
    start();
  }

 private:
  // False where no thread can be had.
  bool start() {
    static const bool has_second_core = std::thread::hardware_concurrency() > 1;
    try {
      if (has_second_core && !is_alive_) std::thread([this] { serve(); }).detach();
    } catch (const std::system_error&) {
      return false;
    }
    return is_alive_ = has_second_core;
  }

  void serve() {
    is_helper = true;
    std::unique_lock lock(mutex_);
    while (
        wake_.wait_for(lock, std::chrono::milliseconds(50), [&] { return offered_ != nullptr; })) {
      Task task = std::move(*std::exchange(offered_, nullptr));
      lock.unlock();
      task();
      lock.lock();
    }
    is_alive_ = false;
  }

  std::mutex mutex_;
  std::condition_variable wake_;
  Task* offered_ = nullptr;
  bool is_alive_ = false;
};

// Never destroyed, as its thread may outlive main. The child of a fork needs one of its own.
Helper& helper() {
  static Helper* current = [] {
    after_fork([] { new (&helper()) Helper; });
    return new Helper;
  }();
  return *current;
}

// Waking from a sleep takes longer than the other job usually still runs.
void await(const std::future<void>& result) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(300);
  while (result.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
    if (std::chrono::steady_clock::now() > deadline) result.wait();
  }
}

}  // namespace

void prepare_second_thread() {
  helper().prepare();
}

void run_both(bool worthwhile, const std::function<void()>& here,
              const std::function<void()>& aside) {
  // The helper's own offer would only keep the other thread from making one.
  if (worthwhile && !is_helper) {
    Task task(aside);
    std::future<void> result = task.get_future();
    if (helper().offer(task)) {
      try {
        here();
      } catch (...) {
        if (!helper().withdraw(task)) result.wait();
        throw;
      }
      if (helper().withdraw(task)) task();
      await(result);
      result.get();
      return;
    }
  }
  here();
  aside();
}

void run_each(bool worthwhile, std::size_t count, const std::function<void(std::size_t)>& job) {
  std::atomic<std::size_t> next = 0;
  const std::function<void()> work = [&] {
    for (std::size_t number = 0; (number = next++) < count;) job(number);
  };
  run_both(worthwhile, work, work);
}

}  // namespace fugue
