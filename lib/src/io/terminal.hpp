#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "io/file_system.hpp"

namespace fugue {

// The standard streams, behind a seam like the file system's.
class Terminal {
 public:
  enum class Stream { input, output, messages };

  virtual ~Terminal() = default;

  virtual std::string read_input(std::size_t limit) = 0;
  // Prompts for a line on an interactive input, which is not shown as it is typed.
  virtual std::string read_secret(std::string_view prompt) = 0;
  // Throws where the write fails.
  virtual void write_output(std::string_view bytes) = 0;
  // Never throws: there is nowhere left to complain.
  virtual void write_message(std::string_view text) = 0;
  virtual bool is_interactive(Stream stream) = 0;
  // Whether standard input is a pipe or a file, rather than a terminal or a device.
  virtual bool input_is_redirected() = 0;

  // The next line that is typed, without its end; nothing once the input has ended.
  virtual std::optional<std::string> read_line() = 0;
  // While the result lives, Ctrl-C only ends the input. It takes its usual effect afterwards.
  virtual std::unique_ptr<Lock> defer_interrupts() { return nullptr; }
  // Hands the terminal to the user's editor. False where that reports a failure.
  virtual bool run_editor(const std::string& path) = 0;
};

// The process's own. From the first call on, a closed pipe or a file size limit makes a write fail
// instead of ending the process.
Terminal& real_terminal();

}  // namespace fugue
