#pragma once

// What differs between operating systems, for the few callers that must know.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace fugue {

enum class System : std::uint8_t { unix_like, macos, windows };

System this_system();

// The characters that part a path. The first is the slash.
std::string_view path_separators();
// Of the start that no path can climb above, as "/", "C:/" or "//server/share/". Else 0.
std::size_t root_size(std::string_view path);

// The arguments of `main` as UTF-8, without the program's name.
std::vector<std::string> command_line(int count, char** words);
// The absolute path of this program.
std::string own_program();

std::string home_folder();
std::string temporary_folder();
// As the service manager names the user: a number, or "DOMAIN\name".
std::string user_id();

std::uint32_t own_process();
bool is_process_running(std::uint32_t process);
// From now on, all output is added to a file, and the process has no window.
void detach(const std::string& log);

// Sets the heap up for a process that will soon end, where a page fault for each 4 kB of fresh
// memory would take a quarter of its time.
void expect_short_run();

// Has a function run in each child of a fork, where the system has those.
void after_fork(void (*job)());

}  // namespace fugue
