#include "commands/files/unsettled.hpp"

#include <utility>

#include "commands/files/text_file.hpp"
#include "commands/sync/view.hpp"
#include "format/envelope.hpp"
#include "inputs.hpp"
#include "io/paths.hpp"
#include "merge/render/findings.hpp"
#include "notices.hpp"

namespace fugue::cli {
namespace {

// The state with the text file's edits.
Decoded recorded(Outputs& outputs, const std::string& path, TextFile& text_file) {
  Decoded decoded = outputs.load(path);
  naming(path, [&] { require_text(decoded.state.identity); });
  text_file.record_on(path, decoded);
  decoded.layout = layout_of(decoded.state);
  return decoded;
}

std::vector<SyncedPath> places_of(Context& context, const std::string& resolved) {
  try {
    return SyncedPath::find(resolved, &context.files);
  } catch (const Error& error) {
    if (error.code() != Error::Code::bad_argument) throw;
    refuse("{}. For a conflict in git, edit between its markers, and then `git add` the file",
           error.what());
  }
}

}  // namespace

Unsettled unsettled_state(Context& context, const std::string& path, const std::string& text_path) {
  if (text_path == "-")
    refuse("--text needs a file to read and rewrite; `fugue export` prints text");
  Unsettled unsettled{path, parent_of(path), {}, {}};
  if (text_path.empty()) {
    unsettled.decoded = read_state(context, path);
    naming(input_name(path), [&] { require_text(unsettled.decoded.state.identity); });
  } else {
    Outputs unchanged(context, {text_path, path});
    TextFile text_file(context, unchanged, text_path);
    unsettled.decoded = recorded(unchanged, path, text_file);
    unsettled.name = text_path;
  }
  for (const policy::Finding& overlap :
       FileText(unsettled.decoded.state, unsettled.decoded.layout).open_findings())
    unsettled.details.push_back(
        {known_base(overlap), std::vector<OverlapDetails::Writer>(overlap.versions().size())});
  // No lock is held while a person thinks, so both files may have changed by then.
  unsettled.store = [&context, path, text_path,
                     asked = unsettled.decoded.state](const State& delta) {
    Outputs outputs(context, {text_path, path});
    TextFile text_file(context, outputs, text_path);
    State present = path == "-" ? asked : recorded(outputs, path, text_file).state;
    require_joinable(path, asked.identity, path, present.identity);
    const Merged merged = merge_states({join(join(present, asked), delta)});
    text_file.rewrite(merged);
    outputs.write_state(path, encode(merged.state, merged.layout));
    outputs.commit();
    text_file.tell(path, merged, true);
  };
  return unsettled;
}

bool names_synced(Context& context, const std::string& path) {
  if (path == "-" || is_descriptor_name(path)) return false;
  const std::string resolved = context.files.resolve(path);
  const FileKind kind = context.files.status(resolved).kind;
  if (kind != FileKind::file) return kind == FileKind::folder;
  constexpr std::size_t head = 16;
  return !path.ends_with(".fst") && !looks_like_state(context.files.read_part(resolved, 0, head));
}

std::vector<Unsettled> unsettled_synced(Context& context, const std::string& path,
                                        bool only_looks) {
  const std::string resolved = context.files.resolve(path);
  std::vector<Unsettled> all;
  for (const SyncedPath& place : places_of(context, resolved)) {
    const auto store = [&context, place](const State& delta) {
      for (const SyncNotice& notice : place.resolve(Document::load(encode(delta))).notices) {
        if (notice.kind == SyncNotice::Kind::failed)
          throw Error(Error::Code::system, notice.message);
      }
    };
    for (const FileWithOverlaps& it : place.overlaps(resolved, only_looks))
      all.push_back({near_name(context, place, it.path), place.store(), decode(it.document.save()),
                     store, it.details, it.side_by_side});
  }
  return all;
}

}  // namespace fugue::cli
