#include "commands/all.hpp"
#include "inputs.hpp"
#include "notices.hpp"
#include "outputs.hpp"
#include "text/overlaps.hpp"
#include "text/record.hpp"
#include "text/three_way.hpp"

namespace fugue::cli {
namespace {

// Records a text file on the state, where the file exists.
void record_first(Outputs& outputs, const std::string& path, Decoded& ours) {
  const auto& bytes = outputs.current(path);
  if (!bytes) return;
  require_no_state(path, *bytes);
  ours.state = naming(
      path, [&] { return join(ours.state, record_file(ours.state, ours.layout, *bytes).delta); });
}

// Takes in another document's text, with the lines that both have as their base.
void fold_unrelated(Merged& merged, const State& other) {
  const Text theirs = text_of(other);
  TextMerge merge = merge_texts({{}, theirs.form}, text_of(merged.state, merged.layout), theirs);
  merged.state = join(merged.state, record_text(merged.state, merged.layout, merge.text).delta);
  merged.layout = layout_of(merged.state);
  merged.overlaps.insert(merged.overlaps.end(), merge.overlaps.begin(), merge.overlaps.end());
}

int merge(Context& context, const Arguments& arguments) {
  const std::string path = arguments.get("STATE");
  const std::vector<std::string> names = arguments.all("OTHER");
  const std::string out = arguments.get("--output", path);
  const std::string text_path = arguments.get("--text");
  if (text_path == "-")
    refuse("--text needs a file to read and rewrite; `fugue export` prints text");

  // A pipe may be fed by another fugue in this folder, so inputs are read before the lock is taken.
  std::vector<State> others;
  others.reserve(names.size());
  for (const std::string& name : names) others.push_back(read_state(context, name).state);
  const auto is_out = [&](const std::string& name) { return is_same_file(context, name, out); };
  Decoded ours;
  if (!is_out(path)) ours = read_state(context, path);
  Outputs outputs(context, {text_path, out});
  if (is_out(path)) ours = outputs.load(out);
  if (!text_path.empty()) {
    naming(path, [&] { require_text(ours.state.identity); });
    record_first(outputs, text_path, ours);
  }

  const Identity identity = ours.state.identity;
  std::vector<State> related;
  related.push_back(std::move(ours.state));
  std::map<std::uint64_t, std::vector<State>> unrelated;
  for (std::size_t at = 0; at < names.size(); ++at) {
    if (is_out(names[at])) others[at] = outputs.load(out).state;
    const Identity theirs = others[at].identity;
    const bool folds = arguments.has("--unrelated") && theirs != identity &&
                       identity.payload == Payload::text && theirs.payload == Payload::text;
    if (!folds) require_joinable(path, identity, names[at], theirs);
    (folds ? unrelated[theirs.document] : related).push_back(std::move(others[at]));
  }
  const Merged merged = naming(
      text("{} with {}", input_name(path), names.size() == 1 ? input_name(names[0]) : "the others"),
      [&] {
        Merged result = merge_states(std::move(related));
        for (auto& [document, states] : unrelated)
          fold_unrelated(result, join_all(std::move(states)));
        return result;
      });

  if (!text_path.empty()) {
    outputs.write_text(text_path,
                       bytes_and_tell(context, text_path, text_of(merged.state, merged.layout)));
  }
  outputs.write_state(out, encode(merged.state, merged.layout));
  outputs.commit();
  const std::string name = out == "-" ? "the merge" : out;
  tell_waiting(context, name, merged.layout);
  tell_overlaps(context, text_path.empty() ? name : text_path, merged.overlaps);
  return done;
}

}  // namespace

Command merge_command() {
  return {"merge",
          "Join states and deltas into the first one",
          {{"STATE", "The state that takes the others in"},
           {"OTHER", "States or deltas of the same document", Operand::Count::many}},
          {{"--output", "OUT", "Write the result here, and leave STATE as it is", 'o'},
           {"--text", "FILE", "Record this file first, and rewrite it with the result"},
           {"--unrelated", "", "Fold in the text of other documents, with shared lines once"}},
          "fugue merge notes.fst theirs.fst --text notes.txt",
          merge};
}

}  // namespace fugue::cli
