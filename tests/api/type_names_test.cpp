#include <filesystem>
#include <map>

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

// The classes that a source file defines for all others, with their namespaces.
std::vector<std::string> classes_in(std::string_view source) {
  std::vector<std::string> classes;
  std::vector<std::string> scopes{""};
  for (std::string_view line : split_lines(source)) {
    const auto take = [&](std::string_view start) {
      const bool has_it = line.starts_with(start);
      if (has_it) line.remove_prefix(start.size());
      return has_it;
    };
    const auto name = [&] { return std::string(line.substr(0, line.find(' '))); };
    if (take("}  // namespace")) {
      scopes.pop_back();
    } else if (line.ends_with("{\n") && take("namespace ")) {
      scopes.push_back(scopes.back() + name() + "::");
    } else if (has(line, "{") && (take("class ") || take("struct ")) && !has(scopes.back(), "{")) {
      classes.push_back(scopes.back() + name());
    }
  }
  return classes;
}

// The linker takes one's inline members for the other's in silence, and an optimised build may
// not show it.
TEST_CASE("no two files define classes of one name", "[api]") {
  std::map<std::string, std::string> files;
  for (const char* folder : {FUGUE_SOURCE_DIR "/lib", FUGUE_SOURCE_DIR "/cli"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
      const std::string path = entry.path().generic_string();
      // Only one system's files are built.
      if (!path.ends_with("pp") || has(path, "/io/windows/")) continue;
      for (const std::string& name : classes_in(bytes_of(path))) {
        CAPTURE(name);
        CHECK(files.emplace(name, path).first->second == path);
      }
    }
  }
  CHECK(files.contains("fugue::policy::Finding"));
}

}  // namespace
}  // namespace fugue::test
