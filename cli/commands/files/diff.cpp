#include "commands/files/commands.hpp"
#include "diff/show_diff.hpp"
#include "inputs.hpp"
#include "merge/record/record.hpp"
#include "notices.hpp"
#include "outputs.hpp"

namespace fugue::cli {
namespace {

// The file's own bytes, so that patch applies; but patch knows no lines in UTF-16 or UTF-32.
std::string bytes_for_patch(const Text& side) {
  std::string bytes = file_bytes(side);
  return bytes.find('\0') == std::string::npos ? bytes : file_bytes(side.content, {});
}

bool show(const Context& context, const std::string& old_path, const Text& before,
          const std::string& new_path, const Text& after) {
  if (context.terminal.is_interactive(Terminal::Stream::output)) {
    context.terminal.write_output(word_diff_view({old_path, before.content},
                                                 {new_path, after.content}, context.has_colour()));
  } else {
    context.terminal.write_output(
        unified_diff({old_path, bytes_for_patch(before)}, {new_path, bytes_for_patch(after)}));
  }
  if (before.form != after.form) {
    context.say(text("{} is {} with {} line ends, and {} is {} with {}", old_path,
                     name_of(before.form.encoding), name_of(before.form.line_ends), new_path,
                     name_of(after.form.encoding), name_of(after.form.line_ends)));
  }
  return before != after;
}

// Whether a file lacks text that it builds on, or the start that a state of its document has.
bool is_delta_for(const Decoded& file, const State& old) {
  if (file.state.identity != old.identity) return false;
  const auto has_start = [&](const Structure& structure) {
    const std::optional<Key> key = structure.key_of({old.identity.document, 0});
    return key && membership(structure.nodes(), *key).inside;
  };
  const Structure& own = file.state.structure;
  if (has_start(old.structure)) return !has_start(own);
  return file.layout.waiting > 0 || !subtract(own.tombstones, own.nodes()).empty();
}

int diff(Context& context, const Arguments& arguments) {
  const std::string old_path = arguments.get("OLD");
  const std::string new_path = arguments.get("NEW");
  const std::string out = arguments.get("--output");
  const Decoded before = read_state(context, old_path);
  const Decoded after = read_state(context, new_path);

  bool differs = false;
  if (out.empty()) {
    const Text old_text = naming(old_path, [&] { return text_of(before.state, before.layout); });
    const Text new_text = naming(new_path, [&] {
      if (!is_delta_for(after, before.state)) return text_of(after.state, after.layout);
      const State joined = join(before.state, after.state);
      const Layout layout = layout_of(joined);
      tell_waiting(context, new_path, layout);
      return text_of(joined, layout);
    });
    differs = show(context, old_path, old_text, new_path, new_text);
  } else {
    require_joinable(old_path, before.state.identity, new_path, after.state.identity);
    require_other_file(context, out, old_path);
    require_other_file(context, out, new_path);
    const State delta = naming(new_path, [&] { return difference(before.state, after.state); });
    Outputs outputs(context, {out});
    outputs.write_state(out, encode(delta));
    outputs.commit();
    differs = !delta.empty();
  }
  return differs && arguments.has("--exit-code") ? answer_is_no : done;
}

}  // namespace

Command diff_command() {
  return {"diff",
          "Show how two states' texts differ, or write the delta",
          {{"OLD", "The state to compare from"},
           {"NEW", "The state to compare to, or a delta for OLD"}},
          {{"--output", "DELTA", "Write the least delta that gives OLD all that NEW has", 'o'},
           {"--exit-code", "", "Exit with 1 where there is a difference"}},
          "fugue diff sent.fst notes.fst -o changes.fst",
          diff};
}

}  // namespace fugue::cli
