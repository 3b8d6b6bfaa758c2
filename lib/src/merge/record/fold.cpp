#include "merge/record/fold.hpp"

#include <algorithm>
#include <set>
#include <string>
#include <unordered_map>
#include <utility>

#include "crdt/hash.hpp"
#include "diff/diff.hpp"
#include "merge/policy/policy.hpp"
#include "merge/record/passages.hpp"
#include "merge/record/record.hpp"
#include "text/shapes.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

// A folded line is a passage whose replica number starts with a label for the line.
constexpr unsigned fold_label_bits = 29;

using Counts = std::unordered_map<std::string_view, std::size_t>;

std::string_view without_lf(std::string_view line) {
  return line.substr(0, line.size() - (line.ends_with('\n') ? 1 : 0));
}

std::vector<std::string_view> bare_lines(std::string_view text) {
  std::vector<std::string_view> lines = split_lines(text);
  std::ranges::transform(lines, lines.begin(), without_lf);
  return lines;
}

Counts count_lines(Items lines) {
  Counts counts;
  for (const std::string_view line : lines) ++counts[line];
  return counts;
}

bool has_word(std::string_view line) {
  return std::ranges::any_of(tokenize(line),
                             [](const Token& token) { return token.kind == Token::Kind::word; });
}

struct FoldedLine {
  Piece piece;
  std::uint64_t label;
  std::string_view text;
};

// Those that are still whole, in list order.
std::vector<FoldedLine> folded_lines_of(const State& state) {
  const Layout layout = layout_of(state);
  std::vector<FoldedLine> lines;
  for (const Piece& piece : layout.list()) {
    const std::uint64_t replica = state.structure.id_of(piece.key).replica;
    if (piece.dead || rank_of(replica) != Rank::folded_line || counter_of(piece.key) != 0) continue;
    std::string_view text = std::string_view(state.values).substr(piece.offset);
    text = text.substr(0, piece.bytes(Payload::text, text, piece.length));
    if (text.ends_with('\n'))
      lines.push_back({piece, replica >> (64 - rank_bits - fold_label_bits), text});
  }
  return lines;
}

// The delta that deletes those which `is_surplus` picks.
template <class Test>
State drop_folded(const State& state, Test is_surplus) {
  Draft draft(state);
  for (const FoldedLine& line : folded_lines_of(state)) {
    if (is_surplus(line)) draft.add_tombstones({line.piece.key, line.piece.end()});
  }
  return draft.delta();
}

// Lines that the two texts have at one place: the state's own as bytes of its list, and the folded
// ones by their first position after the fold.
struct Meeting {
  std::size_t begin;
  std::size_t end;
  Position folded;
};

// Sights as if two writers had put the two alternatives there, so that they are an open overlap.
Sights sight_alternatives(const State& state, const FileText& file, const State& delta,
                          const std::vector<Meeting>& meetings) {
  const State folded = join(state, delta);
  const Positions after(folded, layout_of(folded));
  const Positions& before = file.positions();
  const auto after_break = [&](std::size_t offset) {
    return offset == std::string::npos ? before.end() + 1 : before.position_at(offset) + 1;
  };
  std::vector<Sight> sights;
  for (const Meeting& meeting : meetings) {
    const Span own{meeting.begin == 0 ? 0 : after_break(meeting.begin - 1),
                   after_break(before.text().find('\n', meeting.end))};
    const bool is_free = std::ranges::none_of(
        file.groups(), [&](const Group& group) { return group.is_mixed && group.span.meets(own); });
    if (!is_free) continue;
    Seen ours = before.seen_in(own);
    Seen theirs = after.seen_in({meeting.folded, after.span_of(ours).value().end});
    theirs.after = ours.after;
    sights.push_back(fresh_sight(std::move(ours), state.sights));
    sights.push_back(fresh_sight(std::move(theirs), state.sights));
  }
  return make_sights(std::move(sights), {});
}

// Two sights of the whole list, whose writers have seen nothing of each other's text.
State fold_as_version(const State& state, const Layout& layout, std::string_view text) {
  const Recording settled = record_decisions(state, layout);
  const State& own = settled.delta.empty() ? state : settled.state;
  const Layout& own_layout = settled.delta.empty() ? layout : settled.layout;
  const Positions before(own, own_layout);
  if (text.empty() || before.text() == text) return bottom(state.identity);
  PassageWriter writer(own, own_layout, before.text());
  writer.insert(text, {Rank::whole_lines});
  State delta = writer.finish();
  const Run& run = delta.structure.runs.at(0);
  const Seen theirs{
      no_id, no_id, {{0, delta.structure.id_of(run.key), run.length}}, 0, std::string(text),
      {},    {}};
  std::vector<SightId> retired;
  for (const Group& group : groups_of(own.sights, before))
    retired.push_back(group.sights[0].sight->id());
  delta.sights = make_sights({fresh_sight(before.seen_in({0, before.end() + 1}), own.sights),
                              fresh_sight(theirs, own.sights)},
                             std::move(retired));
  return join(settled.delta, delta);
}

}  // namespace

std::vector<std::uint64_t> line_marks(std::string_view text) {
  std::vector<std::uint64_t> marks;
  Counts seen;
  for (const std::string_view line : bare_lines(text)) marks.push_back(hash64(line, seen[line]++));
  return marks;
}

State fold_in(const State& state, std::string_view text,
              const std::vector<std::uint64_t>& settled) {
  const Layout layout = layout_of(state);
  const FileText file(state, layout);
  if (!file.rules().kind->is_prose) return fold_as_version(state, layout, text);
  const std::string& shown = file.positions().text();
  const auto ours = bare_lines(shown);
  const auto theirs = bare_lines(text);
  const std::vector<std::uint64_t> marks = line_marks(text);
  Counts in_ours = count_lines(ours);
  Counts in_theirs = count_lines(theirs);

  PassageWriter writer(state, layout, shown);
  bool is_open = !shown.empty() && !shown.ends_with('\n');
  const auto offset_of = [&](std::size_t line) { return offset_of_line(shown, ours, line); };
  std::vector<Meeting> meetings;
  for (const Hunk& hunk : diff_unrelated(ours, theirs)) {
    const bool at_end = hunk.old_end == ours.size();
    writer.skip_to(offset_of(hunk.old_end));
    Meeting meeting{offset_of(hunk.old_begin), offset_of(hunk.old_end), writer.position()};
    std::string added;
    for (std::size_t at = hunk.new_begin; at < hunk.new_end; ++at) {
      const std::string_view line = theirs[at];
      const bool is_distinct = in_theirs[line] == 1 && has_word(line);
      // A line that only moved is a shared line too.
      const bool is_in_new_item =
          !added.empty() && shape_of(line).depth > 0 && !shape_of(line).is_item;
      if ((is_distinct && in_ours[line] == 1 && !is_in_new_item) ||
          std::ranges::binary_search(settled, marks[at])) {
        continue;
      }
      if (at_end && std::exchange(is_open, false))
        writer.insert("\n", {Rank::folded_line, 0, fold_label_bits});
      // Two texts may well each need a blank line of their own, so its label names its context.
      const std::uint64_t label = is_distinct && in_ours[line] == 0
                                      ? marks[at]
                                      : hash64({marks[at], at > 0 ? marks[at - 1] : 0}, {});
      const bool stays_open = at_end && at + 1 == theirs.size() && !text.ends_with('\n');
      const std::string passage = std::string(line) + (stays_open ? "" : "\n");
      writer.insert(passage, {Rank::folded_line, label, fold_label_bits});
      added += passage;
    }
    const auto own = std::string_view(shown).substr(meeting.begin, meeting.end - meeting.begin);
    if (!own.empty() && !added.empty() &&
        (meeting.begin < front_matter_size(shown) ||
         policy::decide({}, own, added, {}).has_overlap()))
      meetings.push_back(meeting);
  }
  State delta = writer.finish();
  if (!meetings.empty()) delta.sights = sight_alternatives(state, file, delta, meetings);
  return delta;
}

State drop_refolded(const State& state) {
  std::set<std::pair<std::uint64_t, std::string_view>> seen;
  return drop_folded(
      state, [&](const FoldedLine& line) { return !seen.emplace(line.label, line.text).second; });
}

State drop_folded_twice(const State& state, const std::set<std::uint64_t>& marks,
                        const State& other) {
  std::set<std::string_view> in_other;
  for (const FoldedLine& line : folded_lines_of(other)) in_other.insert(line.text);
  return drop_folded(state, [&](const FoldedLine& line) {
    return marks.contains(line_marks(line.text)[0]) && in_other.contains(line.text) &&
           has_word(line.text);
  });
}

}  // namespace fugue
