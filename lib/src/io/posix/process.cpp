#include "io/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef __APPLE__
#include <crt_externs.h>
#include <sys/random.h>
#endif

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <tuple>

#include "io/paths.hpp"
#include "io/posix/descriptor.hpp"

namespace fugue {
namespace {

char** all_variables() {
#ifdef __APPLE__
  return *::_NSGetEnviron();
#else
  return environ;
#endif
}

struct Pipe {
  Descriptor reader;
  Descriptor writer;

  Pipe() {
    std::array<int, 2> ends{};
#ifdef __APPLE__
    if (::pipe(ends.data()) != 0) throw_system_error("a pipe", "create", errno);
    for (const int end : ends) ::fcntl(end, F_SETFD, FD_CLOEXEC);
#else
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw_system_error("a pipe", "create", errno);
#endif
    reader = Descriptor(ends[0]);
    writer = Descriptor(ends[1]);
  }
};

std::vector<char*> pointers_to(std::vector<std::string>& arguments) {
  std::vector<char*> pointers;
  pointers.reserve(arguments.size() + 1);
  for (std::string& argument : arguments) pointers.push_back(argument.data());
  pointers.push_back(nullptr);
  return pointers;
}

std::vector<std::string> variables_in(const Surroundings& surroundings) {
  std::vector<std::string> variables;
  for (char** entry = all_variables(); *entry != nullptr; ++entry) {
    const std::string_view line = *entry;
    if (!surroundings.variables.contains(std::string(line.substr(0, line.find('=')))))
      variables.emplace_back(line);
  }
  for (const auto& [name, value] : surroundings.variables) {
    if (value) variables.push_back(name + "=" + *value);
  }
  return variables;
}

// With none of the signals that this process blocks or ignores.
struct SpawnSettings {
  explicit SpawnSettings(int flags) {
    posix_spawnattr_init(&all);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&all, &signals);
    sigaddset(&signals, SIGPIPE);
    posix_spawnattr_setsigdefault(&all, &signals);
    posix_spawnattr_setflags(
        &all, static_cast<short>(POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF | flags));
  }
  SpawnSettings(const SpawnSettings&) = delete;
  SpawnSettings& operator=(const SpawnSettings&) = delete;
  ~SpawnSettings() { posix_spawnattr_destroy(&all); }

  posix_spawnattr_t all{};
};

pid_t spawn(std::vector<std::string> arguments, const Surroundings& surroundings,
            const Pipe& output, const Pipe& messages) {
  const std::vector<char*> pointers = pointers_to(arguments);
  std::vector<std::string> variables = variables_in(surroundings);
  const SpawnSettings settings(surroundings.patience ? POSIX_SPAWN_SETSID : 0);
  const std::string input = surroundings.input_file.empty() ? "/dev/null" : surroundings.input_file;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, output.writer.get(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, messages.writer.get(), STDERR_FILENO);
  pid_t child = 0;
  const int code = ::posix_spawnp(&child, pointers[0], &actions, &settings.all, pointers.data(),
                                  pointers_to(variables).data());
  posix_spawn_file_actions_destroy(&actions);
  if (code == ENOENT) {
    throw Error(Error::Code::system, arguments[0] + " is not on PATH; install it and try again");
  }
  if (code != 0) throw_system_error(arguments[0], "run", code);
  return child;
}

// In a process group of its own.
pid_t spawn_shell(std::string command, const Pipe& input) {
  std::string shell = "sh";
  std::string option = "-c";
  const std::array<char*, 4> words{shell.data(), option.data(), command.data(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input.reader.get(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  const SpawnSettings settings(POSIX_SPAWN_SETPGROUP);
  pid_t child = 0;
  const int code =
      ::posix_spawn(&child, "/bin/sh", &actions, &settings.all, words.data(), all_variables());
  posix_spawn_file_actions_destroy(&actions);
  if (code != 0) throw_system_error(shell, "run", code);
  return child;
}

int exit_status(int status) {
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

// A watch holds these signals back until it waits.
bool is_stop_pending() {
  sigset_t pending;
  return ::sigpending(&pending) == 0 &&
         (sigismember(&pending, SIGINT) == 1 || sigismember(&pending, SIGTERM) == 1);
}

// Reads both pipes as they fill, so that the child never blocks on one. False where the patience
// ended first, which it also does where the child is silent while this process is to stop.
bool drain(const Pipe& output, const Pipe& messages, std::optional<Time> patience,
           Finished& finished) {
  using Clock = std::chrono::steady_clock;
  const Clock::time_point deadline = Clock::now() + std::chrono::nanoseconds(patience.value_or(0));
  std::array<pollfd, 2> pipes{
      {{output.reader.get(), POLLIN, 0}, {messages.reader.get(), POLLIN, 0}}};
  const std::array texts{&finished.output, &finished.messages};
  std::vector<char> buffer(65536);
  while (pipes[0].fd >= 0 || pipes[1].fd >= 0) {
    if (patience && Clock::now() > deadline) return false;
    const int ready = ::poll(pipes.data(), pipes.size(), patience ? 2000 : -1);
    if (ready == 0 && is_stop_pending()) return false;
    if (ready < 0) {
      if (errno == EINTR) continue;
      throw_system_error("a pipe", "read", errno);
    }
    for (std::size_t at = 0; at < pipes.size(); ++at) {
      if (pipes[at].revents == 0) continue;
      const ssize_t count = ::read(pipes[at].fd, buffer.data(), buffer.size());
      if (count > 0) texts[at]->append(buffer.data(), static_cast<std::size_t>(count));
      if (count == 0) pipes[at].fd = -1;
      if (count < 0 && errno != EINTR) throw_system_error("a pipe", "read", errno);
    }
  }
  return true;
}

}  // namespace

bool has_terminal() {
  return ::isatty(STDIN_FILENO) != 0;
}

Finished run_program(const std::vector<std::string>& arguments, const Surroundings& surroundings) {
  Pipe output;
  Pipe messages;
  const pid_t child = spawn(arguments, surroundings, output, messages);
  output.writer = Descriptor();
  messages.writer = Descriptor();
  Finished finished;
  if (!drain(output, messages, surroundings.patience, finished)) ::kill(-child, SIGKILL);
  int status = 0;
  while (::waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw_system_error(arguments[0], "run", errno);
  }
  finished.status = exit_status(status);
  return finished;
}

int run_attached(std::vector<std::string> arguments) {
  const std::vector<char*> pointers = pointers_to(arguments);
  pid_t child = 0;
  const int code =
      ::posix_spawnp(&child, pointers[0], nullptr, nullptr, pointers.data(), all_variables());
  if (code != 0) throw_system_error(arguments[0], "run", code);
  const auto usual = std::signal(SIGINT, SIG_IGN);
  int status = 0;
  while (::waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  std::ignore = std::signal(SIGINT, usual);
  return exit_status(status);
}

int run_command(const std::string& command, std::string_view input, Time patience) {
  Pipe pipe;
  const pid_t child = spawn_shell(command, pipe);
  ::fcntl(pipe.writer.get(), F_SETFL, O_NONBLOCK);
  FileSystem& clock = real_file_system();
  const Time deadline = clock.now() + patience;
  int status = 0;
  // The reading end stays open here, so a command that reads nothing breaks no pipe.
  for (pid_t ended = 0; (ended = ::waitpid(child, &status, WNOHANG)) != child;) {
    if (ended < 0 && errno != EINTR) throw_system_error("sh", "run", errno);
    if (pipe.writer) {
      const ssize_t count = ::write(pipe.writer.get(), input.data(), input.size());
      input.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
      if (input.empty()) pipe.writer = Descriptor();
    }
    if (clock.now() > deadline) ::kill(-child, SIGKILL);
    clock.sleep(one_second / 500);
  }
  return exit_status(status);
}

bool is_on_path(std::string_view program) {
  const std::string folders = environment("PATH").value_or("");
  for (std::string_view rest = folders; !rest.empty();) {
    const std::string_view folder = rest.substr(0, rest.find(':'));
    if (::access(join_path(folder, program).c_str(), X_OK) == 0) return true;
    rest.remove_prefix(std::min(folder.size() + 1, rest.size()));
  }
  return false;
}

std::optional<std::string> environment(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr || *value == '\0') return {};
  return value;
}

std::uint64_t random_number() {
  std::uint64_t number = 0;
  if (::getentropy(&number, sizeof number) != 0) throw_system_error("random bytes", "read", errno);
  return number;
}

}  // namespace fugue
