#include "merge/record/saving.hpp"

#include "merge/record/move_finder.hpp"
#include "merge/record/passages.hpp"
#include "merge/record/sighting.hpp"
#include "merge/render/held.hpp"

namespace fugue {
namespace {

// Writes one edit, and gives its place in the list as that is afterwards.
Touch write(PassageWriter& writer, std::string_view list, const Edit& edit, std::size_t new_begin) {
  writer.skip_to(edit.begin);
  const bool replaces = edit.end > edit.begin;
  // A replacement goes inside what it replaces, so a neighbour's insertion keeps its side.
  if (replaces) writer.erase_to(edit.begin + first_code_point(list.substr(edit.begin)).size);
  Touch touch{
      {writer.position() - (replaces ? 1 : 0), 0}, 0, new_begin, new_begin + edit.text.size()};
  if (!edit.text.empty()) {
    const Position before = writer.position();
    writer.insert(edit.text, standing_of(edit.text, list.substr(0, edit.begin), replaces));
    touch.inserted = writer.position() - before;
  }
  writer.erase_to(edit.end);
  touch.span.end = writer.position();
  touch.ends_line = replaces && list[edit.end - 1] == '\n';
  return touch;
}

// A save can bring the tombstones for which a sight was waiting. That sight would then redraw lines
// that the writer has just saved.
void retire_awakened(Recording& result, const State& state, const FileText& file,
                     const Positions& after) {
  std::size_t placed = 0;
  for (const Group& group : file.groups()) placed += group.sights.size();
  if (placed == state.sights.live.size()) return;
  std::vector<SightId> awakened;
  for (const Group& group : groups_of(result.state.sights, after)) {
    for (const PlacedSight& it : group.sights) {
      if (group.is_mixed && state.sights.has(*it.sight)) awakened.push_back(it.sight->id());
    }
  }
  if (awakened.empty()) return;
  result.delta.sights = join(result.delta.sights, make_sights({}, std::move(awakened)));
  result.state.sights = join(state.sights, result.delta.sights);
}

}  // namespace

Recording save(const State& state, const Layout& layout, FileText& file,
               const std::vector<Edit>& edits, const std::vector<policy::Finding>& open,
               WriterId writer_id) {
  const std::string_view list = file.positions().text();
  PassageWriter writer(state, layout, list, writer_id);
  MoveFinder moves(file);
  Save save;
  std::size_t added = 0;
  std::size_t removed = 0;
  for (const Edit& edit : edits) {
    if (edit.begin == edit.end && edit.text.empty()) continue;
    const std::size_t new_begin = edit.begin + added - removed;
    if (file.rules().kind->merge == nullptr) moves.add(edit.begin, edit.end, edit.text, new_begin);
    save.touches.push_back(write(writer, list, edit, new_begin));
    added += edit.text.size();
    removed += edit.end - edit.begin;
  }
  save.came = moves.finish();

  Recording result{writer.finish()};
  if (file.rules().kind->match == nullptr) file.drop_text();
  result.state = join(state, result.delta);
  result.layout = layout_of(result.state);
  const Positions after(result.state, result.layout);
  if (file.rules().kind->match != nullptr)
    save.moved_units = moved_units(file, after, save.touches);
  result.delta.sights = sight_save(save, file, state.sights, after);
  result.state.sights = join(state.sights, result.delta.sights);
  retire_awakened(result, state, file, after);
  result.delta.registers = hold_overlaps(state.registers, after, open);
  result.state.registers =
      joined_registers(std::move(result.state.registers), result.delta.registers);
  return result;
}

}  // namespace fugue
