#include "io/system.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <memory>

#include "io/names.hpp"
#include "io/paths.hpp"
#include "io/process.hpp"
#include "io/windows/win32.hpp"

// It needs windows.h before it.
#include <shellapi.h>

namespace fugue {
namespace {

// MinGW frees a thread's variables and runs their destructors in the order in which each of the two
// was first needed. Without this, that is the wrong one.
[[gnu::constructor(101)]] void put_thread_destructors_first() {
  abi::__cxa_thread_atexit([](void* /*nothing*/) {}, nullptr, nullptr);
}

}  // namespace

System this_system() {
  return System::windows;
}

std::string_view path_separators() {
  return "/\\";
}

std::size_t root_size(std::string_view path) {
  const auto parts_at = [&](std::size_t at) {
    return at < path.size() && (path[at] == '/' || path[at] == '\\');
  };
  const auto end_of_part = [&](std::size_t at) {
    return std::min(path.find_first_of(path_separators(), at), path.size() - 1) + 1;
  };
  if (parts_at(0)) return parts_at(1) && !parts_at(2) ? end_of_part(end_of_part(2)) : 1;
  const bool has_drive =
      path.size() >= 2 && path[1] == ':' && (path[0] | 0x20) >= 'a' && (path[0] | 0x20) <= 'z';
  return has_drive ? 2U + (parts_at(2) ? 1U : 0U) : 0U;
}

bool is_descriptor_name(std::string_view path) {
  return path.starts_with("\\\\.\\") ||
         (path.size() == 3 && (folded_name(path) == "nul" || folded_name(path) == "con"));
}

// Those of `main` have lost whatever the user's code page lacks.
std::vector<std::string> command_line(int /*count*/, char** /*words*/) {
  int count = 0;
  wchar_t** words = ::CommandLineToArgvW(::GetCommandLineW(), &count);
  const std::unique_ptr<void, decltype(&::LocalFree)> owner(words, ::LocalFree);
  std::vector<std::string> arguments;
  for (int at = 1; at < count; ++at) arguments.push_back(from_wide(words[at]));
  return arguments;
}

std::string own_program() {
  return from_native_path(filled_by(
      [](wchar_t* buffer, DWORD size) { return ::GetModuleFileNameW(nullptr, buffer, size); }));
}

// In the order of Git for Windows.
std::string home_folder() {
  return absolute_path(environment("HOME").value_or(environment("USERPROFILE").value_or("/")));
}

std::string temporary_folder() {
  return absolute_path(from_wide(
      filled_by([](wchar_t* buffer, DWORD size) { return ::GetTempPathW(size, buffer); })));
}

std::string user_id() {
  const std::string name = environment("USERNAME").value_or("");
  const std::optional<std::string> domain = environment("USERDOMAIN");
  return domain ? *domain + "\\" + name : name;
}

std::uint32_t own_process() {
  return ::GetCurrentProcessId();
}

bool is_process_running(std::uint32_t process) {
  const Handle handle(::OpenProcess(SYNCHRONIZE, FALSE, process));
  return handle ? ::WaitForSingleObject(handle.get(), 0) == WAIT_TIMEOUT
                : ::GetLastError() == ERROR_ACCESS_DENIED;
}

void detach(const std::string& log) {
  SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
  HANDLE file = ::CreateFileW(native_path(log).c_str(), FILE_APPEND_DATA | FILE_READ_ATTRIBUTES,
                              FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, &inherited,
                              OPEN_ALWAYS, FILE_ATTRIBUTE_NORMAL, nullptr);
  if (file == INVALID_HANDLE_VALUE) throw_windows_error(log, "write");
  ::FreeConsole();
  ::SetStdHandle(STD_INPUT_HANDLE, nullptr);
  ::SetStdHandle(STD_OUTPUT_HANDLE, file);
  ::SetStdHandle(STD_ERROR_HANDLE, file);
}

void expect_short_run() {}

void after_fork(void (* /*job*/)()) {}

}  // namespace fugue
