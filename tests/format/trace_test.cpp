#include "format/trace.hpp"
#include "crdt/layout.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"

namespace fugue::test {
namespace {

std::string text_of(std::string_view json) {
  return shown_values(replay(parse_trace(json), Order::fuguemax));
}

TEST_CASE("a trace counts code points, deletes first and ignores other fields", "[format]") {
  CHECK(text_of(R"({"x": [{}], "txns": [{"patches": [[0, 0, "😀b", "noon"], [1, 1, "é"]]}]})") ==
        "😀é");
  CHECK(text_of(R"({"startContent": "ab", "txns": [{"patches": [[1, 0, "-"]]}]})") == "a-b");
  CHECK(text_of(R"({"txns": []})").empty());
}

TEST_CASE("a malformed trace is refused", "[format]") {
  const std::vector<std::string> traces{
      "",
      "[]",
      "{}",
      R"({"txns": 1})",
      R"({"txns": [{}]})",
      R"({"txns": [[]]})",
      R"({"txns": [{"patches": [[0, 0]]}]})",
      R"({"txns": [{"patches": [[-1, 0, "a"]]}]})",
      R"({"txns": [{"patches": [[1, 0, "a"]]}]})",
      R"({"txns": [{"patches": [[0, 18446744073709551615, ""]]}]})",
      R"({"txns": [{"patches": [[0, 0, "\ud800"]]}]})",
      R"({"txns": [], "endContent": "other"})",
      R"({"kind": "concurrent", "txns": [{"patches": []}]})",
      R"({"kind": "concurrent", "txns": [{"agent": 0, "parents": [0], "patches": []}]})",
      R"({"txns": [], "x": )" + std::string(100'000, '[') + std::string(100'000, ']') + "}"};
  for (const std::string& trace : traces) {
    CAPTURE(trace.substr(0, 80));
    CHECK(refusal([&] { text_of(trace); }) == Error::Code::bad_argument);
  }
}

}  // namespace
}  // namespace fugue::test
