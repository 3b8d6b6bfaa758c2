#include "io/terminal.hpp"

#include <poll.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <tuple>

#include "fugue/error.hpp"
#include "io/file_system.hpp"
#include "io/posix/descriptor.hpp"
#include "io/process.hpp"

namespace fugue {
namespace {

volatile std::sig_atomic_t deferred_signal = 0;

extern "C" void defer_signal(int signal) {
  deferred_signal = signal;
}

// It also serves a terminal that is closed, and a request to end.
class DeferredInterrupts : public Lock {
 public:
  DeferredInterrupts() {
    for (auto& [signal, usual] : handlers_) {
      usual = std::signal(signal, defer_signal);
      if (usual == SIG_IGN) std::ignore = std::signal(signal, SIG_IGN);
    }
  }
  DeferredInterrupts(const DeferredInterrupts&) = delete;
  DeferredInterrupts& operator=(const DeferredInterrupts&) = delete;
  ~DeferredInterrupts() override {
    for (const auto& [signal, usual] : handlers_) std::ignore = std::signal(signal, usual);
    if (deferred_signal != 0) std::ignore = std::raise(deferred_signal);
  }

 private:
  std::array<std::pair<int, void (*)(int)>, 3> handlers_{
      {{SIGINT, SIG_DFL}, {SIGTERM, SIG_DFL}, {SIGHUP, SIG_DFL}}};
};

// False where a deferred signal came first. The time-out catches one that came before the poll.
bool await_input() {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  while (deferred_signal == 0) {
    const int ready = ::poll(&input, 1, 200);
    if (ready > 0 || (ready < 0 && errno != EINTR)) return deferred_signal == 0;
  }
  return false;
}

class PosixTerminal : public Terminal {
 public:
  PosixTerminal() {
    std::ignore = std::signal(SIGPIPE, SIG_IGN);
    std::ignore = std::signal(SIGXFSZ, SIG_IGN);
  }

  std::string read_input(std::size_t limit) override {
    return read_to_end(STDIN_FILENO, "standard input", limit);
  }

  std::string read_secret(std::string_view prompt) override {
    termios usual{};
    if (::tcgetattr(STDIN_FILENO, &usual) != 0) throw_system_error("the terminal", "read", errno);
    // Ctrl-C ends the line instead of the process, so that the echo can be put back first.
    termios quiet = usual;
    quiet.c_lflag = (quiet.c_lflag | ICANON) & ~static_cast<tcflag_t>(ECHO | ECHONL | ISIG);
    quiet.c_cc[VEOL] = usual.c_cc[VINTR];
    if (::tcsetattr(STDIN_FILENO, TCSANOW, &quiet) != 0) {
      throw_system_error("the terminal", "read", errno);
    }
    write_message(prompt);
    std::string line;
    bool is_interrupted = false;
    for (char c = 0; !is_interrupted && ::read(STDIN_FILENO, &c, 1) == 1 && c != '\n'; line += c) {
      is_interrupted = static_cast<cc_t>(c) == usual.c_cc[VINTR];
    }
    ::tcsetattr(STDIN_FILENO, TCSANOW, &usual);
    write_message("\n");
    if (!is_interrupted) return line;
    std::ignore = std::raise(SIGINT);
    throw_system_error("the terminal", "read", EINTR);
  }

  void write_output(std::string_view bytes) override {
    write_fully(STDOUT_FILENO, "standard output", bytes);
  }

  void write_message(std::string_view text) override {
    try {
      write_fully(STDERR_FILENO, {}, text);
    } catch (const Error&) {
      // The exit status still tells the outcome.
    }
  }

  bool is_interactive(Stream stream) override { return ::isatty(static_cast<int>(stream)) != 0; }

  bool input_is_redirected() override {
    struct stat status {};
    return ::fstat(STDIN_FILENO, &status) == 0 &&
           (S_ISREG(status.st_mode) || S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
  }

  std::optional<std::string> read_line() override {
    std::string line;
    for (char c = 0; c != '\n'; line += c) {
      if (!await_input() || ::read(STDIN_FILENO, &c, 1) <= 0) return {};
    }
    line.pop_back();
    return line;
  }

  std::unique_ptr<Lock> defer_interrupts() override {
    return std::make_unique<DeferredInterrupts>();
  }

  // As in git, the variable is a shell command, so that it can hold options.
  bool run_editor(const std::string& path) override {
    const std::string usual = is_on_path("editor") ? "editor" : "vi";
    const std::string editor =
        environment("VISUAL").value_or(environment("EDITOR").value_or(usual));
    return run_attached({"sh", "-c", editor + " \"$@\"", editor, path}) == 0;
  }
};

}  // namespace

Terminal& real_terminal() {
  static PosixTerminal terminal;
  return terminal;
}

}  // namespace fugue
