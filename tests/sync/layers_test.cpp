#include <algorithm>
#include <array>
#include <filesystem>

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

// Each header that a folder's files include from the project, with a file that does so.
std::vector<std::pair<std::string, std::string>> includes_in(const std::string& folder) {
  constexpr std::string_view start = "#include \"";
  std::vector<std::pair<std::string, std::string>> found;
  for (const auto& entry : std::filesystem::directory_iterator(FUGUE_SOURCE_DIR "/" + folder)) {
    const std::string source = bytes_of(entry.path().string());
    for (const std::string_view line : split_lines(source)) {
      if (line.starts_with(start))
        found.emplace_back(line.substr(start.size()), entry.path().filename().string());
    }
  }
  REQUIRE(!found.empty());
  return found;
}

TEST_CASE("each folder of sync/ includes only those above it, and the commands none", "[sync]") {
  const std::array<std::string, 7> layers{"model", "store", "carrier", "sealed",
                                          "tree",  "plan",  "engine"};
  const std::filesystem::directory_iterator folders(FUGUE_SOURCE_DIR "/lib/src/sync");
  CHECK(std::distance(begin(folders), end(folders)) == std::ssize(layers));
  for (auto layer = layers.begin(); layer != layers.end(); ++layer) {
    for (const auto& include : includes_in("lib/src/sync/" + *layer)) {
      CAPTURE(*layer, include.first, include.second);
      const auto is_its_folder = [&](const std::string& it) {
        return include.first.starts_with("sync/" + it + "/");
      };
      REQUIRE(std::none_of(layer + 1, layers.end(), is_its_folder));
    }
  }
  for (const auto& include : includes_in("cli/commands/sync")) {
    CAPTURE(include.first, include.second);
    REQUIRE(!include.first.starts_with("sync/"));
  }
}

}  // namespace
}  // namespace fugue::test
