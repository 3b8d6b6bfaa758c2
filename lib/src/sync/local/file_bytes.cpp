#include "sync/local/file_bytes.hpp"

#include "diff/diff.hpp"
#include "merge/record/record.hpp"
#include "merge/render/file_text.hpp"

namespace fugue {
namespace {

std::string list_bytes(const State& state) {
  return file_bytes(shown_values(state), form_of(state.registers));
}

// `saved`, with the changes from `old` to `redrawn` in all lines that it has left alone.
std::string with_redrawn_lines(std::string_view old, std::string_view redrawn,
                               std::string_view saved) {
  const std::vector<Hunk> edits = diff_whole_lines(old, saved);
  auto edit = edits.begin();
  Hunk passed;
  std::string text;
  std::size_t copied = 0;
  for (const Hunk& change : diff_whole_lines(old, redrawn)) {
    for (; edit != edits.end() && edit->old_end <= change.old_begin; ++edit) passed = *edit;
    if (edit != edits.end() && edit->old_begin < change.old_end) continue;
    const std::size_t begin = change.old_begin - passed.old_end + passed.new_end;
    text.append(saved.substr(copied, begin - copied));
    text.append(redrawn.substr(change.new_begin, change.added()));
    copied = begin + change.removed();
  }
  return text.append(saved.substr(copied));
}

State record_against(Store& store, const Checkout& file, const State& base, const Layout& layout,
                     std::string_view saved) {
  if (!file.drawn && !file.is_outdated) return record_file(base, layout, saved).delta;
  const Text drawn = text_of(base, layout);
  const std::string old = bytes_in(store, file);
  if (file_bytes(drawn) == old) return record_file(base, layout, saved).delta;
  Text text = read_text(saved, drawn.form);
  text.content =
      with_redrawn_lines(read_text(old, drawn.form).content, drawn.content, text.content);
  return record_text(base, layout, text).delta;
}

}  // namespace

std::string bytes_in(Store& store, const Checkout& file) {
  if (!file || file.blob) return {};
  if (file.drawn) return std::string(first_item(store.state(file.drawn).values));
  const State& base = store.state(file.base);
  std::string bytes = list_bytes(base);
  if (base.sights.live.empty() || hash128(bytes) == file.content) return bytes;
  return file_bytes(text_of(base));
}

void set_bytes(Store& store, Checkout& file, const Digest& base, std::string_view bytes) {
  const State& state = store.state(base);
  file.base = base;
  file.content = hash128(bytes);
  file.drawn = {};
  file.is_outdated = false;
  if (state.sights.live.empty() || list_bytes(state) == bytes) return;
  std::string item;
  append_item(item, bytes);
  file.drawn = store.put(first_state({0, Order::fuguemax, Payload::items}, std::move(item)));
}

State record_save(Store& store, const Checkout& file, std::string_view saved,
                  const std::optional<policy::Rules>& rules) {
  const State& base = store.state(file.base);
  if (hash128(saved) == file.content) return bottom(base.identity);
  const Layout layout = layout_of(base);
  const Recording ruled =
      rules ? record_rules(base, layout, *rules) : Recording{bottom(base.identity)};
  const bool is_ruled = !ruled.delta.empty();
  const State delta = record_against(store, file, is_ruled ? ruled.state : base,
                                     is_ruled ? ruled.layout : layout, saved);
  return is_ruled ? join(ruled.delta, delta) : delta;
}

}  // namespace fugue
