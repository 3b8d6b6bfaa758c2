#include "fuzz/targets.hpp"

#include "diff/show_diff.hpp"
#include "format/codec.hpp"
#include "format/describe.hpp"
#include "format/envelope.hpp"
#include "format/trace.hpp"
#include "fugue/document.hpp"
#include "fuzz/promises.hpp"
#include "git/driver.hpp"
#include "merge/merge.hpp"
#include "merge/record/fold.hpp"
#include "merge/record/record.hpp"
#include "sync/model/synced_document.hpp"

namespace fugue::test {
namespace {

void check_state(const State& state) {
  const Layout layout = layout_of(state);
  const std::string bytes = encode(state, layout);
  expect(decode(bytes).state == state, "a state survives a save");
  expect(preview(bytes).shown == gather(state, layout.list()), "the stored text is the list");
  if (state.identity.payload != Payload::text || state.values.size() > 10'000) return;
  state_json(state, layout);
  state_dot(state, layout);
  is_removed(state);
  join(state, drop_refolded(state));

  Document settled = Document::load(bytes);
  if (!settled.open_overlaps().empty()) attempt([&] { return settled.keep_version(0, 0), true; });

  Document document = Document::load(bytes);
  std::string text = document.text();
  const std::size_t middle = document.size() / 2;
  text.insert(bytes_of_first(Payload::text, text, middle), "new");
  document.set_replica(0x5EED5EED5EED5EED);
  if (!attempt([&] { return document.insert(middle, "new"), true; })) return;
  expect(Document::load(document.save()).text() == text, "an insertion lands at its index");
  const std::string edited = "top\n" + document.file_bytes();
  if (!attempt([&] { return document.record(edited); })) return;
  expect(document.file_bytes() == edited, "record then export gives the file");
}

}  // namespace

void fuzz_state(std::string_view input) {
  std::vector<State> states;
  std::vector<std::string> files;
  while (!input.empty() && states.size() < 2) {
    std::string bytes = take_part(input);
    append_checksum(bytes);
    attempt([&] { return preview(bytes); });
    auto decoded = attempt([&] { return decode(bytes); });
    if (!decoded) {
      for (const std::string& file : {bytes, files.empty() ? bytes : files[0]})
        expect(!decode_pair(file, bytes), "the quick join refuses what decode does");
      return;
    }
    check_state(states.emplace_back(std::move(decoded->state)));
    files.push_back(std::move(bytes));
  }
  if (states.size() < 2) return;
  const auto joined = attempt([&] { return join(states[0], states[1]); });
  expect(joined == attempt([&] { return join(states[1], states[0]); }), "join commutes");
  if (const auto pair = decode_pair(files[0], files[1]))
    expect(pair->joined.state == joined, "the quick join is the join");
  if (!joined) return;
  check_state(*joined);
  expect(join(states[0], difference(states[0], states[1])) == joined,
         "the difference gives the join");
  expect(merge_states(states).state == joined, "a merge is the join");
  attempt([&] { return drive_merge(files[0], files[1], files[0], {}, 7); });

  Replica open(states[0], [] { return std::uint64_t{1}; });
  open.editor();
  open.join(states[1]);
  expect(open.shown() == shown_values(*joined), "an open editor joins to the same list");
}

void fuzz_trace(std::string_view input) {
  for (const Order order : {Order::fuguemax, Order::fugue}) {
    if (const auto state = attempt([&] { return replay(parse_trace(input), order); }))
      check_state(*state);
  }
}

void fuzz_text(std::string_view input) {
  const std::array versions{take_part(input), take_part(input), take_part(input)};
  auto base = attempt([&] { return Document::from_text(versions[0]); });
  if (!base) return;
  expect(base->file_bytes() == versions[0], "init then export gives the file");
  std::array sides{*base, *base};
  for (std::size_t side = 0; side < 2; ++side) {
    const std::string& bytes = versions[side + 1];
    if (!attempt([&] { return sides[side].record(bytes); })) return;
    expect(sides[side].file_bytes() == bytes, "record then export gives the file");
    word_diff_view({"a", base->text()}, {"b", sides[side].text()}, true);
    unified_diff({"a", versions[0]}, {"b", bytes});
  }
  sides[0].overlaps(sides[1]);
  sides[0].join(sides[1]);
  const State merged = decode(sides[0].save()).state;
  sides[0].file_bytes();
  expect(count_valid(Payload::text, join(merged, fold_in(merged, base->text())).values).has_value(),
         "a fold gives valid text");
  for (const std::size_t marker_size : {0U, 7U}) {
    for (const Overlap& overlap :
         merge_text(versions[0], versions[1], versions[2], marker_size).overlaps) {
      expect(count_valid(Payload::text, overlap.excerpt).has_value(), "an excerpt is UTF-8");
    }
  }
}

}  // namespace fugue::test
