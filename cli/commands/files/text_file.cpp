#include "commands/files/text_file.hpp"

#include "crdt/limits.hpp"
#include "inputs.hpp"
#include "io/paths.hpp"
#include "notices.hpp"

namespace fugue::cli {
namespace {

bool has_every_node(const Structure& state, const Structure& tombstones) {
  const Ranges nodes = state.nodes();
  for (const Range& range : tombstones.tombstones) {
    const auto first = state.key_of(tombstones.id_of(range.begin));
    if (!first) return false;
    const Membership held = membership(nodes, *first);
    if (!held.inside || held.until - *first < range.size()) return false;
  }
  return true;
}

// A file beside a state, of the same name but for its ending, that differs from its text.
std::string stale_file_beside(FileSystem& files, const std::string& state, const Merged& merged) {
  const std::string_view name = name_of_path(state);
  for (const FolderEntry& entry : files.list(parent_of(state))) {
    if (entry.name == name || entry.status.kind != FileKind::file ||
        state_name_for(entry.name) != name)
      continue;
    std::string path = state.substr(0, state.size() - name.size()) + entry.name;
    const std::string bytes = files.read(path, max_value_bytes);
    if (!is_text_file(path, bytes)) continue;
    return bytes == file_bytes(text_of(merged)) ? "" : path;
  }
  return {};
}

}  // namespace

TextFile::TextFile(Context& context, Outputs& outputs, std::string path)
    : context_(context), outputs_(outputs), path_(std::move(path)) {
  if (!path_.empty()) outputs_.guard(path_);
}

void TextFile::record_on(const std::string& state_name, Decoded& ours) {
  if (path_.empty()) return;
  naming(state_name, [&] { require_text(ours.state.identity); });
  const auto& bytes = outputs_.current(path_);
  if (!bytes) return;
  require_no_state(path_, *bytes);
  naming(path_, [&] {
    tell_of_markers(context_, path_, *bytes);
    recording_ = record_file(ours.state, ours.layout, *bytes);
    if (!recording_->delta.empty()) ours.state = std::move(recording_->state);
  });
}

void TextFile::require_not_of(const std::string& state_name, const std::string& other_name,
                              const Decoded& other) {
  if (!recording_ || has_every_node(other.state.structure, recording_->delta.structure) ||
      file_bytes(text_of(other.state, other.layout)) != outputs_.current(path_))
    return;
  refuse(
      "{0}: it has the text of {1}, so recording it on {2} would delete edits that only {2} has; "
      "name {1} first, or run `fugue record {3} {4}` if you mean that",
      path_, input_name(other_name), state_name, typed(state_name), typed(path_));
}

void TextFile::rewrite(const Merged& merged) {
  if (path_.empty()) return;
  outputs_.write_text(path_, bytes_and_tell(context_, path_, text_of(merged)));
}

void TextFile::tell(const std::string& out, const Merged& merged, bool has_changed) const {
  if (!context_.terminal.is_interactive(Terminal::Stream::messages)) return;
  if (recording_ && recording_->added + recording_->removed > 0) {
    context_.say(text("{}: recorded first: {} added, {} removed", path_,
                      counted(recording_->added, "character"), recording_->removed));
  }
  if (!path_.empty() || out == "-" || !has_changed) return;
  try {
    const std::string stale = stale_file_beside(context_.files, out, merged);
    if (stale.empty()) return;
    context_.say(
        text("note: {0} is not the merged text, so recording it would undo this merge; unless it "
             "has unrecorded edits, run `fugue export {1} -o {2}`, and next time give --text",
             stale, typed(out), typed(stale)));
  } catch (const Error&) {
    // The merge is done, and this was only advice.
  }
}

}  // namespace fugue::cli
