// CTest takes this message for a skip. fugue-design(7) says what the folder holds.

#include <filesystem>
#include <map>
#include <nlohmann/json.hpp>

#include "format/codec.hpp"
#include "format/trace.hpp"
#include "io/process.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

std::string corpus(const std::string& name) {
  const auto folder = environment("FUGUE_CORPUS");
  if (!folder) FAIL("FUGUE_CORPUS names no folder");
  return *folder + "/" + name;
}

std::string unpacked(const std::string& path) {
  Finished result = run_program({path.ends_with(".xz") ? "xz" : "gzip", "-dc", path});
  REQUIRE(result.status == 0);
  return std::move(result.output);
}

TEST_CASE("real traces replay to their text, and survive a save", "[.corpus]") {
  int traces = 0;
  for (const auto& entry : std::filesystem::directory_iterator(corpus("traces"))) {
    CAPTURE(entry.path().filename());
    const Trace trace = parse_trace(unpacked(entry.path()));
    const State state = replay(trace, Order::fuguemax);
    CHECK((shown_values(state) == trace.end));
    CHECK(decode(encode(state)).state == state);
    ++traces;
  }
  CHECK(traces > 0);
}

TEST_CASE("random histories match the paper authors' implementations in both orders", "[.corpus]") {
  const std::string lines = unpacked(corpus("order.jsonl.gz"));
  REQUIRE(!lines.empty());
  for (const std::string_view line : split_lines(lines)) {
    const auto history = nlohmann::json::parse(line);
    Trace trace = parse_trace(line);
    trace.end.reset();
    REQUIRE(shown_values(replay(trace, Order::fuguemax)) ==
            history.at("endContent").get<std::string>());
    REQUIRE(shown_values(replay(trace, Order::fugue)) ==
            history.at("endContentPlainFugue").get<std::string>());
  }
}

TEST_CASE("what git merges cleanly comes out as it was committed", "[.corpus]") {
  const std::string lines = unpacked(corpus("merges.jsonl.xz"));
  REQUIRE(!lines.empty());
  std::map<std::string, int> counts;
  for (const std::string_view line : split_lines(lines)) {
    const auto merge = nlohmann::json::parse(line);
    const auto text = [&](const char* name) { return merge.at(name).get<std::string>(); };
    CAPTURE(text("name"));
    const MergedText states = merged_states(text("base"), text("ours"), text("theirs"));
    const MergedText driver =
        merge_text(text("base"), text("ours"), text("theirs"), 7, rules_for_file(text("name")));
    if (merge.at("git_clean").get<bool>()) {
      CHECK((states.bytes == text("committed")));
      CHECK((driver.bytes == text("committed")));
      ++counts["clean in git"];
      continue;
    }
    ++counts["conflicts in git"];
    if (states.bytes == text("committed")) ++counts["conflicts: as committed, through states"];
    if (driver.bytes == text("committed")) ++counts["conflicts: as committed, through the driver"];
    if (driver.overlaps.empty()) ++counts["conflicts: no markers"];
  }
  // The README and fugue-merges(7) quote these.
  CHECK(counts["clean in git"] == 586);
  CHECK(counts["conflicts in git"] == 121);
  CHECK(counts["conflicts: no markers"] == 80);
  CHECK(counts["conflicts: as committed, through the driver"] == 34);
  CHECK(counts["conflicts: as committed, through states"] == 35);
}

TEST_CASE("in lists, changelogs and translations, no merge is worse than git's", "[.corpus]") {
  const std::string lines = unpacked(corpus("merges-lists.jsonl.xz"));
  std::map<std::string, int> counts;
  for (const std::string_view line : split_lines(lines)) {
    const auto merge = nlohmann::json::parse(line);
    const auto text = [&](const char* name) { return merge.at(name).get<std::string>(); };
    CAPTURE(text("name"));
    const MergedText driver =
        merge_text(text("base"), text("ours"), text("theirs"), 7, rules_for_file(text("name")));
    const bool is_clean = merge.at("git_clean").get<bool>();
    ++counts[is_clean ? "clean in git" : "conflicts in git"];
    if (is_clean) CHECK((driver.bytes == text("committed") || driver.bytes == text("git")));
    if (!is_clean && driver.overlaps.empty()) ++counts["conflicts: no markers"];
    if (!is_clean && driver.bytes == text("committed")) ++counts["conflicts: as committed"];
  }
  // fugue-merges(7) quotes these.
  CHECK(counts["clean in git"] == 494);
  CHECK(counts["conflicts in git"] == 357);
  CHECK(counts["conflicts: no markers"] == 207);
  CHECK(counts["conflicts: as committed"] == 72);
}

}  // namespace
}  // namespace fugue::test
