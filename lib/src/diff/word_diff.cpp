#include "diff/word_diff.hpp"

#include <algorithm>

#include "crdt/values.hpp"
#include "diff/chunks.hpp"
#include "diff/shared_ends.hpp"
#include "diff/word_align.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

// In a longer block, only the stretches that differ are cut into tokens.
constexpr std::size_t long_block_bytes = std::size_t{1} << 17;
// A larger stretch is replaced whole: its tokens would take too much memory.
constexpr std::size_t max_block_bytes = std::size_t{16} << 20;

// One side of a block. Solid tokens are words and marks; only they are aligned, so that
// re-wrapping changes nothing but blanks.
class Version {
 public:
  explicit Version(std::string_view text) : text_(text), tokens_(tokenize(text)) {
    words_before_.reserve(tokens_.size() + 1);
    solids_.reserve(tokens_.size());
    solid_positions_.reserve(tokens_.size());
    words_before_.push_back(0);
    for (std::size_t at = 0; at < tokens_.size(); ++at) {
      const Token& token = tokens_[at];
      words_before_.push_back(words_before_.back() + (token.kind == Token::Kind::word ? 1 : 0));
      if (token.is_space()) continue;
      solids_.push_back(token.text);
      solid_positions_.push_back(static_cast<std::uint32_t>(at));
    }
  }

  const Token& operator[](std::size_t at) const { return tokens_[at]; }
  std::size_t size() const { return tokens_.size(); }
  Items solids() const { return solids_; }
  std::size_t position_of_solid(std::size_t solid) const {
    return solid < solid_positions_.size() ? solid_positions_[solid] : size();
  }
  std::size_t offset(std::size_t at) const {
    return at < size() ? static_cast<std::size_t>(tokens_[at].text.data() - text_.data())
                       : text_.size();
  }
  std::size_t words(std::size_t begin, std::size_t end) const {
    return words_before_[end] - words_before_[begin];
  }
  bool starts_line(std::size_t at) const {
    return at == 0 || tokens_[at - 1].kind == Token::Kind::line_break;
  }
  bool has(std::size_t begin, std::size_t end, bool (*test)(const Token&)) const {
    return std::ranges::any_of(std::span(tokens_).subspan(begin, end - begin), test);
  }

 private:
  std::string_view text_;
  std::vector<Token> tokens_;
  std::vector<std::string_view> solids_;
  std::vector<std::uint32_t> solid_positions_;
  std::vector<std::uint32_t> words_before_;
};

bool is_solid(const Token& token) {
  return !token.is_space();
}

bool is_break(const Token& token) {
  return token.kind == Token::Kind::line_break;
}

class WordDiff {
 public:
  WordDiff(std::string_view before, std::string_view after) : old_(before), new_(after) {}

  std::vector<Hunk> run(Budget& budget) {
    std::vector<Hunk> changes = align_words(old_.solids(), new_.solids(), budget);
    slide_down(changes, old_.solids(), new_.solids());
    changes = join_rewritten(changes);

    // Between any two kept solids lies a gap: blanks, and perhaps a change.
    auto change = changes.begin();
    Hunk gap;
    for (std::size_t a = 0, b = 0; a <= old_.solids().size(); ++a, ++b) {
      if (change != changes.end() && change->old_begin == a) {
        a = change->old_end;
        b = change->new_end;
        ++change;
      }
      gap.old_end = old_.position_of_solid(a);
      gap.new_end = new_.position_of_solid(b);
      add_gap(gap);
      gap = {gap.old_end + 1, 0, gap.new_end + 1, 0};
    }
    for (std::size_t at = 0; at < edits_.size(); ++at) place_edit(at);

    for (Hunk& edit : edits_) {
      edit = {old_.offset(edit.old_begin), old_.offset(edit.old_end), new_.offset(edit.new_begin),
              new_.offset(edit.new_end)};
    }
    return std::move(edits_);
  }

 private:
  // From a hunk of solids to the tokens from its first solid up to the solid after it.
  Hunk tokens_of(const Hunk& solids) const {
    return {old_.position_of_solid(solids.old_begin), old_.position_of_solid(solids.old_end),
            new_.position_of_solid(solids.new_begin), new_.position_of_solid(solids.new_end)};
  }

  std::size_t changed_words(const Hunk& solids) const {
    const Hunk span = tokens_of(solids);
    return old_.words(span.old_begin, span.old_end) + new_.words(span.new_begin, span.new_end);
  }

  // Whether what is kept between two changes is only chance, in a phrase that was rewritten.
  bool is_chance_match(const Hunk& first, const Hunk& second) const {
    const Hunk kept = tokens_of({first.old_end, second.old_begin, first.new_end, second.new_begin});
    const std::size_t kept_words = old_.words(kept.old_begin, kept.old_end);
    if (kept_words > 2 || second.old_begin - first.old_end > 6) return false;
    const std::size_t left = changed_words(first);
    const std::size_t right = changed_words(second);
    // A sentence or a line is a unit of its own, unless both neighbours are rewritten too.
    const std::size_t from = old_.position_of_solid(first.old_end - (first.old_end > 0 ? 1 : 0));
    const bool parted = old_.has(kept.old_begin, kept.old_end, ends_sentence) ||
                        (old_.has(from, kept.old_end, is_break) && is_line_edge(kept));
    if (parted) return !first.is_pure() && !second.is_pure() && std::min(left, right) > 6;
    return left + right > 3 * std::max<std::size_t>(kept_words, 1);
  }

  // Whether a line break stands among the kept tokens, or just before them, on both sides.
  bool is_line_edge(const Hunk& kept) const {
    const auto breaks = [](const Version& side, std::size_t begin, std::size_t end) {
      while (begin > 0 && side[begin - 1].is_space()) --begin;
      return side.has(begin, end, is_break);
    };
    return breaks(old_, kept.old_begin, kept.old_end) && breaks(new_, kept.new_begin, kept.new_end);
  }

  // Whether a change mends one word's spelling, with a kept word between it and its neighbour.
  bool is_correction(const Hunk& change, const Hunk& neighbour) const {
    const std::size_t from = std::min(change.old_end, neighbour.old_end);
    const std::size_t to = std::max(change.old_begin, neighbour.old_begin);
    return change.removed() == 1 && change.added() == 1 &&
           old_.words(old_.position_of_solid(from), old_.position_of_solid(to)) > 0 &&
           is_respelling(old_.solids()[change.old_begin], new_.solids()[change.new_begin]);
  }

  // A correction at either end of a rewritten phrase stays an edit of its own, since the other
  // side may well make it too.
  void add_phrase(std::span<const Hunk> parts, std::vector<Hunk>& passages) const {
    for (; parts.size() > 1 && is_correction(parts[0], parts[1]); parts = parts.subspan(1)) {
      passages.push_back(parts[0]);
    }
    std::size_t last = parts.size() - 1;
    while (last > 0 && is_correction(parts[last], parts[last - 1])) --last;
    passages.push_back(parts[0].through(parts[last]));
    for (const Hunk& correction : parts.subspan(last + 1)) passages.push_back(correction);
  }

  std::vector<Hunk> join_rewritten(const std::vector<Hunk>& changes) const {
    std::vector<Hunk> joined;
    for (Hunk change : changes) {
      for (; !joined.empty() && is_chance_match(joined.back(), change); joined.pop_back()) {
        change = joined.back().through(change);
      }
      joined.push_back(change);
    }
    std::vector<Hunk> passages;
    auto part = changes.begin();
    for (const Hunk& phrase : joined) {
      const auto first = part;
      while (part != changes.end() && part->old_end <= phrase.old_end) ++part;
      add_phrase({first, part}, passages);
    }
    return passages;
  }

  bool same(std::size_t in_old, std::size_t in_new) const {
    return old_[in_old].text == new_[in_new].text;
  }

  void add_trimmed(Hunk edit) {
    while (!edit.is_pure() && same(edit.old_begin, edit.new_begin)) {
      ++edit.old_begin;
      ++edit.new_begin;
    }
    while (!edit.is_pure() && same(edit.old_end - 1, edit.new_end - 1)) {
      --edit.old_end;
      --edit.new_end;
    }
    if (edit.removed() > 0 || edit.added() > 0) edits_.push_back(edit);
  }

  // Where words replace words, the blanks around them are edits of their own.
  void add_gap(const Hunk& gap) {
    if (!old_.has(gap.old_begin, gap.old_end, is_solid) ||
        !new_.has(gap.new_begin, gap.new_end, is_solid)) {
      add_trimmed(gap);
      return;
    }
    Hunk core = gap;
    while (old_[core.old_begin].is_space()) ++core.old_begin;
    while (new_[core.new_begin].is_space()) ++core.new_begin;
    while (old_[core.old_end - 1].is_space()) --core.old_end;
    while (new_[core.new_end - 1].is_space()) --core.new_end;
    core = widened_to_lines(core, gap);
    add_trimmed({gap.old_begin, core.old_begin, gap.new_begin, core.new_begin});
    edits_.push_back(core);
    add_trimmed({core.old_end, gap.old_end, core.new_end, gap.new_end});
  }

  // Lines of which nothing is kept are replaced with their ends, so that they stay lines of their
  // own whatever the other side does to the old ones.
  Hunk widened_to_lines(const Hunk& core, const Hunk& gap) const {
    const auto widen = [](const Version& side, std::size_t& begin, std::size_t& end,
                          std::size_t least, std::size_t most) {
      while (begin > least && !side.starts_line(begin)) --begin;
      while (end < most && !side.starts_line(end)) ++end;
      return side.starts_line(begin) && side.starts_line(end);
    };
    Hunk lines = core;
    return widen(old_, lines.old_begin, lines.old_end, gap.old_begin, gap.old_end) &&
                   widen(new_, lines.new_begin, lines.new_end, gap.new_begin, gap.new_end)
               ? lines
               : core;
  }

  // Gives a pure edit its canonical place: whole lines where it can be that, else the lowest.
  void place_edit(std::size_t at) {
    Hunk& edit = edits_[at];
    if (!edit.is_pure()) return;
    const bool inserts = edit.removed() == 0;
    const Version& side = inserts ? new_ : old_;
    const std::size_t begin = inserts ? edit.new_begin : edit.old_begin;
    const std::size_t end = inserts ? edit.new_end : edit.old_end;
    // One kept token stays between it and each neighbour.
    const std::size_t above = edit.old_begin - (at > 0 ? edits_[at - 1].old_end : 0);
    const std::size_t below =
        (at + 1 < edits_.size() ? edits_[at + 1].old_begin : old_.size()) - edit.old_end;
    const std::size_t spare_above = at > 0 && edits_[at - 1].is_pure() ? 1 : 0;
    const std::size_t spare_below = at + 1 < edits_.size() && edits_[at + 1].is_pure() ? 1 : 0;

    std::size_t up = 0;
    while (up + spare_above < above && side[begin - up - 1].text == side[end - up - 1].text) ++up;
    std::size_t down = 0;
    while (down + spare_below < below && side[begin + down].text == side[end + down].text) ++down;

    std::size_t best = down;
    for (std::size_t step = 0; step <= up + down; ++step) {
      if (side.starts_line(begin + down - step) && side.starts_line(end + down - step)) {
        best = down - step;
        break;
      }
    }
    edit = edit.moved(best, best);
  }

  Version old_;
  Version new_;
  std::vector<Hunk> edits_;  // In tokens.
};

// A paragraph on one line mostly has a few changed words. This gives those with some words around
// them, cut at blanks. An edit may slide to the right by its own length, so that end has more.
Hunk changed_part(std::string_view before, std::string_view after) {
  constexpr std::size_t margin = 32;
  const Hunk whole{0, before.size(), 0, after.size()};
  const auto is_one_line = [](std::string_view it) { return it.find('\n') >= it.size() - 1; };
  if (!is_one_line(before) || !is_one_line(after)) return whole;
  const auto is_cut = [&](std::size_t at) {
    const auto is_plain = [](char c) { return c > ' ' && c < '\x7F'; };
    return before[at - 1] == ' ' && is_plain(before[at]) && is_plain(before[at - 2]);
  };
  const auto [same, same_end] = shared_ends(before, after);
  std::size_t begin = same - std::min(same, margin);
  while (begin > 0 && (begin < 2 || !is_cut(begin))) --begin;
  const std::size_t changed = std::max(before.size(), after.size()) - same - same_end;
  std::size_t end = before.size() - same_end + margin + changed;
  while (end < before.size() && !is_cut(end)) ++end;
  end = std::min(end, before.size());
  return {begin, end, begin, after.size() - (before.size() - end)};
}

}  // namespace

bool is_respelling(std::string_view a, std::string_view b) {
  const auto is_short_word = [](std::string_view word) {
    return word.size() <= 32 && count_code_points(word) >= 3 &&
           word.find_first_of("0123456789") == std::string_view::npos;
  };
  if (!is_short_word(a) || !is_short_word(b)) return false;
  const std::size_t longest = std::max(a.size(), b.size());
  for (; !a.empty() && !b.empty() && a.front() == b.front(); b.remove_prefix(1)) a.remove_prefix(1);
  for (; !a.empty() && !b.empty() && a.back() == b.back(); b.remove_suffix(1)) a.remove_suffix(1);
  const std::size_t changed = std::max(a.size(), b.size());
  return changed <= 2 && (3 * changed <= longest || std::ranges::is_permutation(a, b));
}

std::vector<Hunk> diff_words(std::string_view before, std::string_view after, Budget& budget) {
  std::vector<Hunk> edits;
  for (const Hunk& part : before.size() + after.size() > long_block_bytes
                              ? differing_stretches(before, after, budget)
                              : std::vector{changed_part(before, after)}) {
    if (part.removed() + part.added() > max_block_bytes || budget <= 0) {
      edits.push_back(part);
      continue;
    }
    for (const Hunk& edit : WordDiff(before.substr(part.old_begin, part.removed()),
                                     after.substr(part.new_begin, part.added()))
                                .run(budget))
      edits.push_back(edit.moved(part.old_begin, part.new_begin));
  }
  return edits;
}

}  // namespace fugue
