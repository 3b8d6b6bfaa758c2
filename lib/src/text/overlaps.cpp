#include "text/overlaps.hpp"

#include <algorithm>
#include <iterator>
#include <string>
#include <utility>

#include "text/printable.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

constexpr std::size_t max_sides = 16;

std::vector<std::string_view> sorted_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (const Token& token : tokenize(text)) {
    if (token.kind == Token::Kind::word) words.push_back(token.text);
  }
  std::ranges::sort(words);
  return words;
}

// A text from its first word to its last, or as much as a quick search needs.
std::string_view core_of(const std::vector<std::string_view>& words) {
  const auto [first, last] = std::ranges::minmax(words, {}, &std::string_view::data);
  return std::string_view(first.data(), last.data() + last.size()).substr(0, 256);
}

// Whether they share most of their words, or one has the other in it.
bool are_near_copies(std::string_view a, std::string_view b) {
  const auto words_a = sorted_words(a);
  const auto words_b = sorted_words(b);
  if (words_a.empty() || words_b.empty()) return a == b;
  std::vector<std::string_view> common;
  std::ranges::set_intersection(words_a, words_b, std::back_inserter(common));
  if (20 * common.size() > 7 * (words_a.size() + words_b.size())) return true;
  return (common.size() == words_a.size() && b.find(core_of(words_a)) != std::string_view::npos) ||
         (common.size() == words_b.size() && a.find(core_of(words_b)) != std::string_view::npos);
}

// One side's part in a clash: `own` is its sight of a cell, and `other` that of the other side.
struct Role {
  Sight Cell::*own;
  Sight Cell::*other;
};

// The cells between two shared ones: all that either side put at one place.
struct Gap {
  std::size_t begin;
  std::size_t end;
};

class ClashFinder {
 public:
  ClashFinder(const std::vector<Cell>& cells, const Structure& merged, std::string_view shown)
      : cells_(cells), runs_(merged.runs), shown_(shown) {}

  std::vector<Clash> run() {
    for (Gap gap{0, 0}; gap.begin < cells_.size(); gap.begin = gap.end + 1) {
      gap.end = gap.begin;
      while (gap.end < cells_.size() && !cells_[gap.end].is_shared()) ++gap.end;
      if (gap.end > gap.begin && (clashes_.empty() || clashes_.back().end <= gap.begin)) {
        inspect(gap);
      }
    }
    return std::move(clashes_);
  }

 private:
  static constexpr Role ours{&Cell::ours, &Cell::theirs};
  static constexpr Role theirs{&Cell::theirs, &Cell::ours};

  void inspect(Gap gap) {
    const std::string our_text = written_by(ours, gap);
    const std::string their_text = written_by(theirs, gap);
    if (is_inside_removed(ours, gap, our_text, their_text)) {
      add_removed(ours, gap);
    } else if (is_inside_removed(theirs, gap, their_text, our_text)) {
      add_removed(theirs, gap);
    } else if (!our_text.empty() && !their_text.empty() && are_near_copies(our_text, their_text)) {
      clashes_.push_back({Overlap::Kind::near_copies, gap.begin, gap.end});
    }
  }

  std::string written_by(Role role, Gap gap) const {
    std::string text;
    for (std::size_t at = gap.begin; at < gap.end; ++at) {
      if (cells_[at].*role.own == Sight::live) text += cells_[at].text;
    }
    return text;
  }

  bool is_inside_removed(Role role, Gap gap, std::string_view text, std::string_view rival) const {
    if (text.empty() || gap.begin == 0) return false;
    const Cell& left = cells_[gap.begin - 1];
    if (left.*role.other != Sight::dead) return false;
    if (left.*role.own == Sight::live) return next_is_removed(role, gap);
    // A passage goes directly after a node that its writer sees: both sides removed that since.
    return follows_left_cell(role, gap) &&
           (!rival.empty() || !is_all_space(text) || next_is_removed(role, gap));
  }

  // The first shared cell from `at` on that the side still has.
  std::size_t next_kept(Role role, std::size_t at) const {
    while (at < cells_.size() && !(cells_[at].is_shared() && cells_[at].*role.own == Sight::live)) {
      ++at;
    }
    return at;
  }

  bool next_is_removed(Role role, Gap gap) const {
    const std::size_t at = next_kept(role, gap.end);
    return at < cells_.size() && cells_[at].*role.other == Sight::dead;
  }

  const Run& run_of(Key key) const { return *std::ranges::upper_bound(runs_, key, {}, &Run::end); }

  // False where the cell before the gap is a concurrent passage, which merely sorts first.
  bool follows_left_cell(Role role, Gap gap) const {
    const Key left = cells_[gap.begin - 1].keys.end - 1;
    Key origin = no_key;
    for (std::size_t at = gap.begin; at < gap.end; ++at) {
      if (cells_[at].*role.own == Sight::unseen) continue;
      const Run own = run_of(cells_[at].keys.begin).slice(cells_[at].keys);
      if (own.parent == left) return true;
      origin = own.origin;
    }
    return run_of(left).origin != origin;
  }

  bool keeps(Role role, std::size_t at) const {
    return cells_[at].is_shared() && cells_[at].*role.other == Sight::live;
  }

  void add_removed(Role role, Gap gap) {
    const std::size_t floor = clashes_.empty() ? 0 : clashes_.back().end;
    while (gap.begin > floor && !keeps(role, gap.begin - 1)) --gap.begin;
    while (gap.end < cells_.size() && !keeps(role, gap.end)) ++gap.end;
    clashes_.push_back({Overlap::Kind::inside_removed, gap.begin, gap.end});
  }

  const std::vector<Cell>& cells_;
  const std::vector<Run>& runs_;
  std::string_view shown_;
  std::vector<Clash> clashes_;
};

}  // namespace

std::vector<Clash> find_clashes(const std::vector<Cell>& cells, const Structure& merged,
                                std::string_view shown) {
  return ClashFinder(cells, merged, shown).run();
}

std::vector<Overlap> describe_clashes(const std::vector<Clash>& clashes,
                                      const std::vector<Cell>& cells, std::string_view shown) {
  constexpr std::size_t lead_in = 16;
  std::vector<Overlap> overlaps;
  std::size_t line = 1;
  std::size_t counted = 0;
  for (const Clash& clash : clashes) {
    const std::size_t offset = cells[clash.begin].offset;
    line +=
        static_cast<std::size_t>(std::ranges::count(shown.substr(counted, offset - counted), '\n'));
    counted = offset;
    // The excerpt starts a word or two early, and goes on to the end of the line.
    std::string_view lead = shown.substr(0, offset).substr(offset - std::min(offset, lead_in));
    if (const std::size_t cut = lead.rfind('\n'); cut != std::string_view::npos) {
      lead.remove_prefix(cut + 1);
    } else if (lead.size() < offset) {
      lead.remove_prefix(std::min(lead.find(' '), lead.size() - 1) + 1);
    }
    const Cell& last = cells[clash.end - 1];
    const std::string_view text = shown.substr(offset - lead.size(), 512);
    const std::size_t own = lead.size() + last.offset + last.text.size() - offset;
    overlaps.push_back({clash.kind, line, excerpt_of(text.substr(0, text.find('\n', own - 1)))});
  }
  return overlaps;
}

std::vector<Overlap> find_overlaps(const Structure& ours, const Structure& theirs,
                                   const State& merged, const Layout& layout) {
  if (merged.identity.payload != Payload::text || ours == merged.structure ||
      theirs == merged.structure) {
    return {};
  }
  const std::string shown = gather(merged, layout.list());
  const std::vector<Cell> cells = cells_of(ours, theirs, merged.structure, layout, shown);
  return describe_clashes(find_clashes(cells, merged.structure, shown), cells, shown);
}

Merged merge_states(std::vector<State> states) {
  std::vector<State> sides;
  const std::size_t group = (states.size() + max_sides - 2) / (max_sides - 1);
  for (auto at = states.begin(); at != states.end();) {
    const auto size =
        std::min(states.end() - at, sides.empty() ? 1 : static_cast<std::ptrdiff_t>(group));
    sides.push_back(join_all({std::move_iterator(at), std::move_iterator(at + size)}));
    at += size;
  }
  if (sides.size() == 1) {
    Layout layout = layout_of(sides[0]);
    return {std::move(sides[0]), std::move(layout), {}};
  }

  Merged merged{join(sides[0], sides[1]), {}, {}};
  std::vector<Structure> so_far{std::move(sides[0].structure)};
  for (std::size_t at = 2; at < sides.size(); ++at) {
    State next = join(merged.state, sides[at]);
    so_far.push_back(std::exchange(merged.state, std::move(next)).structure);
  }
  merged.layout = layout_of(merged.state);
  for (std::size_t at = 1; at < sides.size(); ++at) {
    std::ranges::move(
        find_overlaps(so_far[at - 1], sides[at].structure, merged.state, merged.layout),
        std::back_inserter(merged.overlaps));
  }
  auto& overlaps = merged.overlaps;
  std::ranges::stable_sort(overlaps, {}, &Overlap::line);
  overlaps.erase(std::unique(overlaps.begin(), overlaps.end()), overlaps.end());
  return merged;
}

}  // namespace fugue
