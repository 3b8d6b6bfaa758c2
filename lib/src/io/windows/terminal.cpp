#include "io/terminal.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <optional>

#include "io/process.hpp"
#include "io/windows/shell.hpp"
#include "io/windows/win32.hpp"

namespace fugue {
namespace {

using Stream = Terminal::Stream;

HANDLE handle_of(Stream stream) {
  constexpr std::array numbers{STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE};
  return ::GetStdHandle(numbers.at(static_cast<std::size_t>(stream)));
}

// Changes a console's mode, which the shell shares, for as long as it exists.
class ConsoleMode {
 public:
  ConsoleMode(HANDLE console, DWORD on, DWORD off) : console_(console) {
    ::GetConsoleMode(console_, &usual_);
    ::SetConsoleMode(console_, (usual_ | on) & ~off);
  }
  ConsoleMode(const ConsoleMode&) = delete;
  ConsoleMode& operator=(const ConsoleMode&) = delete;
  ~ConsoleMode() { ::SetConsoleMode(console_, usual_); }

 private:
  HANDLE console_;
  DWORD usual_ = 0;
};

std::wstring read_console() {
  std::array<wchar_t, 4096> buffer{};
  DWORD count = 0;
  if (!::ReadConsoleW(handle_of(Stream::input), buffer.data(), buffer.size(), &count, nullptr)) {
    throw_windows_error("the terminal", "read");
  }
  return {buffer.data(), count};
}

// With its LF. Ctrl-Z at its start ends the input.
std::optional<std::string> read_console_line() {
  std::wstring line;
  while (!line.ends_with(L'\n')) {
    const std::wstring more = read_console();
    line += more;
    if (more.empty() || line[0] == L'\x1A') return {};
  }
  std::erase(line, L'\r');
  return from_wide(line);
}

std::atomic<bool> has_deferred_interrupt = false;

BOOL WINAPI defer_interrupt(DWORD event) {
  if (event != CTRL_C_EVENT) return FALSE;
  has_deferred_interrupt = true;
  return TRUE;
}

// Ctrl-C ends a read of the console by itself.
class DeferredInterrupts : public Lock {
 public:
  DeferredInterrupts() { ::SetConsoleCtrlHandler(defer_interrupt, TRUE); }
  DeferredInterrupts(const DeferredInterrupts&) = delete;
  DeferredInterrupts& operator=(const DeferredInterrupts&) = delete;
  ~DeferredInterrupts() override {
    ::SetConsoleCtrlHandler(defer_interrupt, FALSE);
    if (has_deferred_interrupt) ::ExitProcess(STATUS_CONTROL_C_EXIT);
  }
};

// A console gets characters, whatever its code page. Pipes and files get the bytes as they are.
class WindowsTerminal : public Terminal {
 public:
  // Or an empty card reader would open a dialog.
  WindowsTerminal() { ::SetErrorMode(SEM_FAILCRITICALERRORS); }

  std::string read_input(std::size_t limit) override {
    if (!is_interactive(Stream::input)) {
      return read_to_end(handle_of(Stream::input), "standard input", limit);
    }
    std::string text;
    while (const auto line = read_console_line()) {
      if (text.append(*line).size() > limit) throw_file_too_large("standard input", limit);
    }
    return text;
  }

  // Key by key, so that Ctrl-C cannot end the process with the echo off.
  std::string read_secret(std::string_view prompt) override {
    const ConsoleMode quiet(handle_of(Stream::input), 0,
                            ENABLE_ECHO_INPUT | ENABLE_LINE_INPUT | ENABLE_PROCESSED_INPUT);
    write_message(prompt);
    std::wstring line;
    for (std::wstring keys; !(keys = read_console()).empty();) {
      for (const wchar_t key : keys) {
        if (key == L'\r' || key == L'\n' || key == L'\x03') write_message("\n");
        if (key == L'\r' || key == L'\n') return from_wide(line);
        if (key == L'\x03') throw Error(Error::Code::system, "stopped, and nothing was changed");
        if (key != L'\b' && key != L'\x7F') {
          line += key;
        } else if (!line.empty()) {
          line.resize(line.size() - (line.size() > 1 && IS_LOW_SURROGATE(line.back()) ? 2 : 1));
        }
      }
    }
    return from_wide(line);
  }

  void write_output(std::string_view bytes) override {
    write(Stream::output, "standard output", bytes);
  }

  void write_message(std::string_view text) override {
    try {
      write(Stream::messages, {}, text);
    } catch (const Error&) {
      // The exit status still tells the outcome.
    }
  }

  bool is_interactive(Stream stream) override {
    DWORD mode = 0;
    return ::GetConsoleMode(handle_of(stream), &mode) != 0;
  }

  bool input_is_redirected() override {
    const DWORD type = ::GetFileType(handle_of(Stream::input));
    return type == FILE_TYPE_DISK || type == FILE_TYPE_PIPE;
  }

  std::optional<std::string> read_line() override {
    std::string line;
    if (is_interactive(Stream::input)) line = read_console_line().value_or("");
    for (char c = 0; !line.ends_with('\n'); line += c) {
      if (is_interactive(Stream::input) ||
          read_into(handle_of(Stream::input), "standard input", &c, 1) == 0) {
        return {};
      }
    }
    return line.substr(0, line.size() - (line.ends_with("\r\n") ? 2 : 1));
  }

  std::unique_ptr<Lock> defer_interrupts() override {
    return std::make_unique<DeferredInterrupts>();
  }

  // The variable is a shell command, so that it can hold options. The path goes by a variable too,
  // since cmd.exe would expand a % in it.
  bool run_editor(const std::string& path) override {
    const std::string editor =
        environment("VISUAL").value_or(environment("EDITOR").value_or("notepad"));
    std::wstring file = to_wide(absolute_path(path));
    std::ranges::replace(file, L'/', L'\\');
    ::SetEnvironmentVariableW(L"FUGUE_FILE", file.c_str());
    return run_in_console(editor + " \"%FUGUE_FILE%\"") == 0;
  }

 private:
  void write(Stream stream, std::string_view name, std::string_view bytes) {
    HANDLE handle = handle_of(stream);
    if (!is_interactive(stream)) return write_fully(handle, name, bytes);
    const ConsoleMode colours(handle, ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING,
                              0);
    const std::wstring text = to_wide(bytes);
    DWORD count = 0;
    for (std::wstring_view rest = text; !rest.empty(); rest.remove_prefix(count)) {
      count = static_cast<DWORD>(std::min<std::size_t>(rest.size(), 8192));
      if (count < rest.size() && IS_LOW_SURROGATE(rest[count])) --count;
      if (!::WriteConsoleW(handle, rest.data(), count, &count, nullptr)) {
        throw_windows_error(name, "write");
      }
    }
  }
};

}  // namespace

Terminal& real_terminal() {
  static WindowsTerminal terminal;
  return terminal;
}

}  // namespace fugue
