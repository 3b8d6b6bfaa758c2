#include "merge/record/record.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "diff/diff.hpp"
#include "fugue/error.hpp"
#include "merge/policy/tracing.hpp"
#include "merge/record/rules.hpp"
#include "merge/record/saving.hpp"
#include "merge/record/settling.hpp"
#include "merge/render/held.hpp"

namespace fugue {
namespace {

void add_edits(std::vector<Edit>& edits, const std::vector<Hunk>& hunks, std::size_t offset,
               std::string_view after) {
  for (const Hunk& hunk : hunks)
    edits.push_back({offset + hunk.old_begin, offset + hunk.old_end,
                     after.substr(hunk.new_begin, hunk.added())});
}

// Writes what the policy decided into the list, and keeps the overlaps open. That is the same save
// on every device, whatever each then edits.
Recording save_decisions(const State& state, const Layout& layout, FileText file) {
  std::vector<Edit> edits;
  for (const FileText::Patch& patch : file.patches()) {
    const auto old = std::string_view(file.positions().text())
                         .substr(patch.list_begin, patch.list_end - patch.list_begin);
    const auto now = std::string_view(file.text()).substr(patch.begin, patch.end - patch.begin);
    add_edits(edits, policy::diff_as(*file.rules().kind, old, now), patch.list_begin, now);
  }
  return save(state, layout, file, edits, file.open_findings());
}

// The edits count in the file's text.
Recording save_settling(const State& state, const Layout& layout, FileText& file,
                        const Settling& settling, WriterId writer = 0) {
  if (file.patches().empty())
    return save(state, layout, file, settling.edits, settling.open, writer);
  const Recording first = save_decisions(state, layout, file);
  FileText decided(first.state, first.layout);
  Recording result =
      save(first.state, first.layout, decided, settling.edits, settling.open, writer);
  result.delta = join(first.delta, result.delta);
  return result;
}

Recording save_edits(const State& state, const Layout& layout, FileText& file,
                     const std::vector<Edit>& edits, WriterId writer) {
  std::size_t added = 0;
  std::size_t removed = 0;
  for (const Edit& edit : edits) {
    added += count_code_points(edit.text);
    removed +=
        count_code_points(std::string_view(file.text()).substr(edit.begin, edit.end - edit.begin));
  }
  Recording result = save_settling(state, layout, file,
                                   settle_by(file.text(), edits, file.open_findings()), writer);
  result.added = added;
  result.removed = removed;
  return result;
}

void set_registers(Recording& recording, const Registers& change) {
  recording.state.registers = joined_registers(std::move(recording.state.registers), change);
  recording.delta.registers = joined_registers(std::move(recording.delta.registers), change);
}

Recording save_text(const State& state, const Layout& layout, FileText& file, Text text,
                    WriterId writer) {
  Registers change = form_change(state.registers, text.form);
  if (change.empty() && text.content == file.text()) return {bottom(state.identity)};
  std::vector<Edit> edits;
  add_edits(edits, policy::diff_as(*file.rules().kind, file.text(), text.content), 0, text.content);
  // The save makes its own copies of the text, so only the edits are kept of this one.
  std::deque<std::string> added;
  for (Edit& edit : edits) edit.text = added.emplace_back(edit.text);
  std::string().swap(text.content);
  Recording result = save_edits(state, layout, file, edits, writer);
  set_registers(result, change);
  return result;
}

std::string chosen_text(const policy::Finding& overlap, const Choice& choice, bool is_followed) {
  if (!choice.version && !choice.text) return overlap.together;
  if (choice.version) {
    const std::vector<std::string> versions = overlap.versions();
    if (*choice.version < versions.size()) return versions[*choice.version];
    throw Error(Error::Code::bad_argument,
                "the overlap has " + std::to_string(versions.size()) + " versions");
  }
  count_inserted(*choice.text);
  const bool lacks_end = is_followed && !choice.text->empty() && !choice.text->ends_with('\n');
  return *choice.text + (lacks_end ? "\n" : "");
}

}  // namespace

State start_document(Text text, Order order, std::string_view name) {
  const Identity identity = identify(order, Payload::text, text.content, name);
  State state = first_state(identity, std::move(text.content));
  state.registers = form_change({}, text.form);
  return state;
}

Recording record_text(const State& state, const Layout& layout, const Text& text, WriterId writer) {
  require_text(state.identity);
  FileText file(state, layout);
  return save_text(state, layout, file, text, writer);
}

Recording record_file(const State& state, const Layout& layout, std::string bytes,
                      WriterId writer) {
  require_text(state.identity);
  FileText file(state, layout);
  const Form form = form_of(state.registers);
  // A merge can give bytes that would read as another text or form. They are still no edit.
  if (is_written_as(file.text(), form, bytes)) return {bottom(state.identity)};
  return save_text(state, layout, file, take_text(std::move(bytes), form), writer);
}

Recording record_as_one_edit(const State& state, const Layout& layout, const Text& text,
                             WriterId writer) {
  FileText file(state, layout);
  const std::vector<Hunk> hunks = diff_whole_lines(file.text(), text.content);
  if (hunks.empty()) return save_text(state, layout, file, text, writer);
  std::vector<Edit> edits;
  add_edits(edits,
            {{hunks.front().old_begin, hunks.back().old_end, hunks.front().new_begin,
              hunks.back().new_end}},
            0, text.content);
  Recording result = save_edits(state, layout, file, edits, writer);
  set_registers(result, form_change(state.registers, text.form));
  return result;
}

Recording record_decision(const State& state, const Layout& layout, policy::Decision decision,
                          WriterId writer) {
  FileText file(state, layout);
  std::vector<Edit> edits;
  add_edits(edits, diff_whole_lines(file.text(), decision.text), 0, decision.text);
  Settling settling = settle_by(file.text(), edits, file.open_findings());
  std::ranges::move(decision.findings, std::back_inserter(settling.open));
  return save_settling(state, layout, file, settling, writer);
}

Recording record_decisions(const State& state, const Layout& layout) {
  FileText file(state, layout);
  return file.patches().empty() ? Recording{bottom(state.identity)}
                                : save_decisions(state, layout, std::move(file));
}

Recording record_rules(const State& state, const Layout& layout, const policy::Rules& rules) {
  require_text(state.identity);
  const Registers change = rules_change(state.registers, rules);
  if (change.empty()) return {bottom(state.identity)};
  Recording result = save_decisions(state, layout, FileText(state, layout));
  set_registers(result, change);
  return result;
}

Recording settle(const State& state, const Layout& layout,
                 const std::map<std::size_t, Choice>& choices) {
  require_text(state.identity);
  if (choices.empty()) return {bottom(state.identity)};
  FileText file(state, layout);
  const std::string_view text = file.text();
  const std::vector<policy::Finding> open = file.open_findings();
  if (choices.rbegin()->first >= open.size()) {
    throw Error(Error::Code::bad_argument,
                "there is no such overlap: " + std::to_string(open.size()) + " are open");
  }
  std::deque<std::string> texts;
  std::vector<Edit> edits;
  std::vector<bool> is_chosen(open.size());
  for (const auto& [at, choice] : choices) {
    const policy::Finding& overlap = open[at];
    const bool is_followed = overlap.end < text.size() || text.ends_with('\n');
    edits.push_back(
        choice_of(text, overlap, texts.emplace_back(chosen_text(overlap, choice, is_followed))));
    is_chosen[at] = true;
  }
  return save_settling(state, layout, file, settle_by(text, std::move(edits), open, is_chosen));
}

Recording settle_as_shown(const State& state, const Layout& layout) {
  require_text(state.identity);
  if (!may_have_findings(state)) return {bottom(state.identity)};
  FileText file(state, layout);
  if (file.patches().empty() && file.open_findings().empty()) return {bottom(state.identity)};
  return save_settling(state, layout, file, {});
}

std::size_t count_inserted(std::string_view text) {
  if (text.size() == 1 && static_cast<unsigned char>(text[0]) < 0x80) return 1;
  const auto count = count_valid(Payload::text, text);
  if (!count) {
    throw Error(Error::Code::bad_argument,
                "the text to insert is not UTF-8; convert it, or record it from a file");
  }
  return *count;
}

}  // namespace fugue
