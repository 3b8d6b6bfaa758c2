#include "merge/record/fold.hpp"

#include "merge/record/record.hpp"
#include "merge/render/file_text.hpp"
#include "support/catch.hpp"

namespace fugue::test {

TEST_CASE("a line that was folded into two texts goes from one, unless a person wrote the other",
          "[text]") {
  const auto start = [](std::uint64_t id, const std::string& text) {
    return first_state({id, Order::fuguemax, Payload::text}, text);
  };
  const auto folded = [](const State& state) { return join(state, fold_in(state, "buy milk\n")); };
  const auto recorded = [](const State& state, const std::string& text) {
    return join(state, record_file(state, layout_of(state), text).delta);
  };
  const State ours = folded(start(2, "our own line\n"));
  const auto ours_beside = [&](const State& other) {
    const State delta = drop_folded_twice(ours, {line_marks("buy milk\n")[0]}, other);
    return text_of(join(ours, delta)).content;
  };

  const State other = folded(start(1, "their line\n"));
  CHECK(ours_beside(other) == "our own line\n");
  const State deleted = recorded(other, "their line\n");
  CHECK(ours_beside(deleted) == "our own line\nbuy milk\n");
  CHECK(ours_beside(recorded(deleted, "their line\nbuy milk\n")) == "our own line\nbuy milk\n");
}

}  // namespace fugue::test
