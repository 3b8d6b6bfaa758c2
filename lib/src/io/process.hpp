#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "io/file_system.hpp"

namespace fugue {

struct Finished {
  int status = 0;  // The exit status, or 128 plus the signal.
  std::string output;
  std::string messages;
};

// Runs a program from PATH, with no shell and no input, and collects what it writes.
Finished run_program(const std::vector<std::string>& arguments);

bool is_on_path(std::string_view program);

// Nothing where the variable is unset or empty.
std::optional<std::string> environment(const char* name);

std::uint64_t random_number();

// As "2024-01-02 15:04", in the local zone.
std::string local_time(Time time);

}  // namespace fugue
