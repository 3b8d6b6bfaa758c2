#include "crdt/replica.hpp"

#include <algorithm>
#include <utility>

namespace fugue {
namespace {

// Above this many runs and ranges, joining from scratch beats joining them one by one.
std::size_t small_delta_limit(const Editor& editor) {
  return 16 + editor.run_count() / 16;
}

// Which keys of a state are shown.
Ranges shown_keys(const Layout& layout) {
  Ranges keys;
  for (const std::uint32_t index : layout.by_id) {
    const Piece& piece = layout.pieces[index];
    if (index < layout.placed) append(keys, {piece.key, piece.end()});
  }
  return keys;
}

std::vector<Change> changes_from(const Ranges& shown_before, const Layout& after) {
  std::vector<Change> changes;
  std::size_t index = 0;
  for (const Piece& piece : after.list()) {
    for (Key key = piece.key; key < piece.end();) {
      const Membership before = membership(shown_before, key);
      const std::uint32_t count = Range{key, std::min(piece.end(), before.until)}.size();
      if (before.inside == piece.dead) {
        if (changes.empty() || changes.back().index + changes.back().inserted != index) {
          changes.push_back({index, 0, 0});
        }
        (piece.dead ? changes.back().erased : changes.back().inserted) += count;
      }
      if (!piece.dead) index += count;
      key += count;
    }
  }
  return changes;
}

}  // namespace

Replica::Replica(State state, Chooser choose_writer, std::optional<Layout> layout)
    : state_(std::move(state)), layout_(std::move(layout)), choose_writer_(choose_writer) {}

std::size_t Replica::size() {
  return editor_ ? editor_->size() : static_cast<std::size_t>(layout().shown);
}

std::uint64_t Replica::waiting() {
  return editor_ ? editor_->waiting() : layout().waiting;
}

std::string Replica::shown() {
  return editor_ ? editor_->values(0, editor_->size()) : gather(state_, layout().list());
}

const State& Replica::state() {
  if (editor_) {
    collect_edits();
    adopt(fugue::join(editor_->base(), editor_->draft().delta()));
  }
  return state_;
}

const Layout& Replica::layout() {
  const State& current = state();
  if (!layout_) layout_ = layout_of(current);
  return *layout_;
}

void Replica::write_as(std::uint64_t writer) {
  writer_ = writer;
  if (editor_) editor_->write_as(writer);
}

void Replica::join(const State& other) {
  if (editor_) {
    const std::size_t parts = other.structure.runs.size() + other.structure.tombstones.size();
    if (parts <= small_delta_limit(*editor_)) {
      collect_edits();
      const bool done = editor_->try_join(other);
      collected_ = editor_->mark();
      if (done) return;
    }
  }
  adopt(fugue::join(state(), other));
}

std::vector<Change> Replica::join_with_changes(const State& other) {
  const Ranges shown = shown_keys(layout());
  State joined = fugue::join(state_, other);
  const KeyMap map(state_.structure.replicas, joined.structure.replicas);
  adopt(std::move(joined));
  return changes_from(map(shown), layout());
}

void Replica::commit(State delta) {
  if (delta.empty()) return;
  join(delta);
  edits_.push_back(std::move(delta));
}

State Replica::take_delta() {
  if (editor_) collect_edits();
  return edits_.empty() ? bottom(identity()) : join_all(std::exchange(edits_, {}));
}

Editor& Replica::open_editor() {
  const Layout& current = layout();
  if (!writer_) writer_ = choose_writer_();
  editor_ = std::make_unique<Editor>(std::exchange(state_, {}), current);
  editor_->write_as(*writer_);
  layout_.reset();
  collected_ = {};
  return *editor_;
}

void Replica::collect_edits() {
  const Draft::Mark now = editor_->mark();
  if (now.runs == collected_.runs && now.tombstones == collected_.tombstones) return;
  edits_.push_back(editor_->draft().delta(collected_));
  collected_ = now;
  // Joining drops the values that were deleted since, and keeps untaken edits compact.
  if (edits_.size() > 1024) edits_.push_back(join_all(std::exchange(edits_, {})));
}

void Replica::adopt(State state) {
  state_ = std::move(state);
  layout_.reset();
  editor_.reset();
}

}  // namespace fugue
