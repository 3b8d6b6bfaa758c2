#include <future>
#include <thread>

#include "io/calendar.hpp"
#include "io/paths.hpp"
#include "io/process.hpp"
#include "io/quoting.hpp"
#include "io/safe_write.hpp"
#include "io/streams.hpp"
#include "io/system.hpp"
#include "io/transaction.hpp"
#include "io/windows/inspect.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/scratch.hpp"
#include "sync/model/blob.hpp"

// It needs windows.h before it.
#include <shellapi.h>

namespace fugue::test {
namespace {

const std::string program = parent_of(parent_of(own_program())) + "/fugue.exe";

// As most Windows programs open a file: others may read it, but not replace it.
Handle held_open(const std::string& path, DWORD sharing = FILE_SHARE_READ) {
  return Handle(::CreateFileW(native_path(path).c_str(), GENERIC_READ, sharing, nullptr,
                              OPEN_EXISTING, 0, nullptr));
}

TEST_CASE("drives, shares and backslashes are parts of paths", "[io]") {
  CHECK(parent_of("C:\\notes\\a.md") == "C:\\notes");
  CHECK(parent_of("C:/notes") == "C:/");
  CHECK(parent_of("//server/share/a") == "//server/share/");
  CHECK(is_top("//server/share"));
  CHECK(name_of_path("notes\\sub\\") == "sub");
  CHECK(name_of_path("C:a.md") == "a.md");
  CHECK(join_path("C:/notes", "D:/box") == "D:/box");
  CHECK(relative_path("D:/box", "C:/notes") == "D:/box");
  CHECK(absolute_path("C:\\a\\..\\..\\b\\.\\c.") == "C:/b/c.");
  CHECK(absolute_path("\\\\?\\UNC\\server\\share") == "//server/share/");
  CHECK(from_wide(native_path("//server/share/a/../b")) == "\\\\?\\UNC\\server\\share\\b");
  CHECK(from_wide(native_path("\\\\?\\C:\\a")) == "\\\\?\\C:\\a");
}

TEST_CASE("every name survives the way to UTF-8 and back", "[io]") {
  const std::wstring name{L'a', 0xE9, 0x65E5, 0xD83D, 0xDCDD, 0xD800, L'b', 0xDC00};
  CHECK(from_wide(name).starts_with("a\xC3\xA9\xE6\x97\xA5\xF0\x9F\x93\x9D"));
  CHECK((to_wide(from_wide(name)) == name));
  CHECK(from_wide(to_wide("\xC0\xAF")) == "\xEF\xBF\xBD");  // No overlong slash.
}

TEST_CASE("a task's arguments come through Windows' expansion as they were", "[io]") {
  const std::vector<std::string> words{"fugue",    "C:/%PATH%/a b\\", "%%OS%%",
                                       "\\%\"%OS", "$(Arg0)",         ""};
  const std::wstring line = to_wide(unexpandable_command_line(words));
  std::wstring expanded(4096, L'\0');
  REQUIRE(::ExpandEnvironmentStringsW(line.c_str(), expanded.data(), 4096) > 0);
  int count = 0;
  wchar_t** parsed = ::CommandLineToArgvW(expanded.c_str(), &count);
  std::vector<std::string> got;
  for (int at = 0; at < count; ++at) got.push_back(from_wide(parsed[at]));
  ::LocalFree(parsed);
  CHECK(got == words);
}

TEST_CASE("a thread's variables are still there for its destructors", "[io]") {
  static thread_local int mark = 0;
  struct Witness {
    int* seen;
    ~Witness() { *seen = mark; }
  };
  int seen = 0;
  std::thread([&] {
    thread_local const Witness witness{&seen};
    mark = 7;
  }).join();
  CHECK(seen == 7);
}

TEST_CASE("a cloud drive's placeholder is a file, and a junction a link", "[io]") {
  constexpr DWORD cloud_tag = 0x9000601A;
  constexpr DWORD folder = FILE_ATTRIBUTE_REPARSE_POINT | FILE_ATTRIBUTE_DIRECTORY;
  CHECK(kind_of_entry(FILE_ATTRIBUTE_REPARSE_POINT | FILE_ATTRIBUTE_OFFLINE, cloud_tag) ==
        FileKind::file);
  CHECK(kind_of_entry(folder, cloud_tag) == FileKind::folder);
  CHECK(kind_of_entry(folder, IO_REPARSE_TAG_MOUNT_POINT) == FileKind::link);
  CHECK(kind_of_entry(FILE_ATTRIBUTE_REPARSE_POINT, IO_REPARSE_TAG_SYMLINK) == FileKind::link);
  CHECK_THROWS_WITH(throw_windows_error("a.fst", "read", 362), Contains("has not downloaded it"));
}

TEST_CASE_METHOD(Scratch, "no stream is written, and no name that others cannot open", "[io]") {
  put("n.md", "text");
  for (const std::string name : {"n.md:stream", "CON.md", "dot."}) {
    CHECK_THROWS_WITH(write_file(files, top + "/" + name, "x"), Contains("cannot hold this name"));
  }
  CHECK(files.list(top).size() == 1);
  CHECK(files.resolve(top + "\\N.MD").size() == top.size() + 5);
  CHECK_THROWS_AS(make_folders(files, "Q:/no/such/drive"), Error);
  CHECK_NOTHROW(write_file(files, "NUL", "x"));
}

TEST_CASE_METHOD(Scratch, "a file that is held open is waited for, and then reported", "[io]") {
  const std::string path = put("n.md", "old");
  Handle held = held_open(path, 0);
  auto closing = std::async(std::launch::async, [&] {
    ::Sleep(100);
    held = Handle();
  });
  write_file(files, path, "new");
  closing.get();

  held = held_open(path);
  CHECK_THROWS_WITH(write_file(files, path, "newer"), Contains("holds it open"));
  CHECK(get("n.md") == "new");
  CHECK(files.list(top).size() == 1);
}

TEST_CASE_METHOD(Scratch, "a file that is read-only or hidden stays so in a rewrite", "[io]") {
  const std::string path = put("n.md", "old");
  constexpr DWORD marks = FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_HIDDEN;
  ::SetFileAttributesW(native_path(path).c_str(), marks);
  const DWORD held = ::GetFileAttributesW(native_path(path).c_str()) & marks;
  stage_file(files, top + "/next", "new", files.access_of(path), path);
  CHECK(files.move(top + "/next", path, FileSystem::Move::exchange));
  CHECK((::GetFileAttributesW(native_path(path).c_str()) & marks) == held);
  files.remove(path);
  CHECK(files.list(top).empty());
}

TEST_CASE_METHOD(Scratch, "a file that is streamed in private gets the old one's access", "[io]") {
  const std::string path = put("a.png", "old");
  const Access usual = files.access_of(path);
  replace_with_stream(files, path, usual, [&](const Sink& sink) {
    CHECK(files.access_of(temporary_for(path)).attributes != usual.attributes);
    sink("new ");
    sink("bytes");
  });
  CHECK(get("a.png") == "new bytes");
  CHECK(files.access_of(path).attributes == usual.attributes);
}

TEST_CASE_METHOD(Scratch, "a program gets its arguments as they were, and its output is bytes",
                 "[io]") {
  const std::string state = top + "\\\xE6\x97\xA5 %PATH%.fst";
  const std::string words = "say \"\xF0\x9F\x93\x9D\" \\\"\x1A\n^& \\";
  REQUIRE(run_program({program, "init", "-o", state}).status == 0);
  REQUIRE(run_program({program, "insert", state, "0", words}).status == 0);
  CHECK(run_program({program, "export", state}).output == words);
  CHECK_THAT(run_program({program, "info", state + "x"}).messages, Contains("\xE6\x97\xA5"));
  CHECK(is_on_path("cmd"));
  CHECK_THROWS_WITH(run_program({"no-such-program"}), Contains("not on PATH"));
}

TEST_CASE_METHOD(Scratch, "a command gets its input, and is ended where it hangs", "[io]") {
  const std::string input(100'000, 'x');
  const std::string fugue = "\"" + program + "\"";
  CHECK(run_command(fugue + " init - -o \"" + top + "/a.fst\"", input, one_minute) == 0);
  CHECK(Document::read_file(top + "/a.fst").text() == input);
  CHECK(run_command("exit 3", input, one_minute) == 3);
  put("notes/n.md", "text");
  CHECK(run_command(fugue + " sync --watch \"" + top + "/notes\" \"" + top + "/box\"", "",
                    one_second) == 128 + 9);
}

}  // namespace
}  // namespace fugue::test
