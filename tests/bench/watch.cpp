#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <csignal>
#include <ctime>
#include <thread>

#include "bench/command.hpp"
#include "bench/notes.hpp"

namespace fugue::bench {
namespace {

// A running `fugue sync --watch`.
class Watch {
 public:
  explicit Watch(const std::string& top) {
    const std::string path = top + "notes";
    std::array<int, 2> ends{};
    check(::pipe(ends.data()) == 0, "a pipe");
    process_ = ::fork();
    if (process_ == 0) {
      for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) ::dup2(ends[1], stream);
      ::execl(FUGUE_BINARY, "fugue", "sync", path.c_str(), "--watch", nullptr);
      ::_exit(127);
    }
    ::close(ends[1]);
    output_ = ends[0];
    check(process_ > 0, "a watch");
    await("watching for changes");
  }
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch() {
    ::kill(process_, SIGTERM);
    ::waitpid(process_, nullptr, 0);
    ::close(output_);
  }

  // Makes a change, and returns once the watch has sent it and come to rest. Gives the delay until
  // it was sent, and the processor time, in milliseconds.
  std::pair<double, double> cost_of(const Job& change, std::string_view event) const {
    using namespace std::chrono_literals;
    const auto start = std::chrono::steady_clock::now();
    double before = processor_time();
    change();
    // A removal is believed after ten seconds. Meanwhile, the watch may look at all files for
    // reasons of its own, so the pass that notices and the one that sends count.
    if (event == "removed") {
      std::this_thread::sleep_for(1s);
      before -= processor_time();
      std::this_thread::sleep_for(9s);
      before += processor_time();
    }
    await("sent:     " + std::string(event));
    const std::chrono::duration<double, std::milli> delay =
        std::chrono::steady_clock::now() - start;
    // The watch also wakes for the file that it has written itself.
    std::this_thread::sleep_for(600ms);
    return {delay.count(), processor_time() - before};
  }

 private:
  // In milliseconds.
  double processor_time() const {
    clockid_t clock{};
    timespec time{};
    check(::clock_getcpuclockid(process_, &clock) == 0 && ::clock_gettime(clock, &time) == 0,
          "a watch's processor time");
    return 1e3 * static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e6;
  }

  void await(std::string_view words) const {
    std::string printed;
    for (char byte = 0; !printed.ends_with(words); printed += byte)
      check(::read(output_, &byte, 1) == 1, "a watch: " + printed);
  }

  pid_t process_ = 0;
  int output_ = -1;
};

void measure_watch_of(int notes) {
  const std::string top = "watched-" + std::to_string(notes) + "/";
  write_notes(top, notes);
  std::this_thread::sleep_for(std::chrono::seconds(2));
  run({FUGUE_BINARY, "sync", top + "notes", top + "folder"});
  ::sync();

  const Watch watch(top);
  const std::string name = "watch " + std::to_string(notes) + " ";
  const auto measure = [&](const std::string& event, int times,
                           const std::function<void(const std::string&)>& change) {
    std::vector<double> delays;
    std::vector<double> costs;
    for (int at = 0; at < times; ++at) {
      const auto [delay, cost] = watch.cost_of([&] { change(top + note_path(at)); }, event);
      delays.push_back(delay);
      costs.push_back(cost);
    }
    for (std::vector<double>* figures : {&delays, &costs}) std::ranges::sort(*figures);
    if (event == "changed") report(name + "changed: delay", delays[delays.size() / 2]);
    // The periodic look at all files can fall into every second one.
    report(name + event + ": processor time", costs[costs.size() / 4]);
  };
  measure("changed", 15, [](const std::string& path) { write(path, read(path) + "more\n"); });
  measure("added", 15, [](const std::string& path) {
    write(path + ".new", "a new note, beside " + path + "\n");
  });
  measure("renamed", 15,
          [](const std::string& path) { std::filesystem::rename(path, path + ".old"); });
  measure("removed", 7, [](const std::string& path) { std::filesystem::remove(path + ".new"); });
  check(run({FUGUE_BINARY, "export", top + "folder", "--path", "0/0.md.old"}) ==
            read(top + note_path(0) + ".old"),
        "watch");
}

}  // namespace

void measure_watch() {
  for (const int notes : {1000, 100'000}) measure_watch_of(notes);
}

}  // namespace fugue::bench
