#include "diff/line_pairs.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <set>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "diff/chain.hpp"
#include "diff/shared_ends.hpp"
#include "diff/word_diff.hpp"
#include "text/shapes.hpp"
#include "text/tokens.hpp"
#include "text/words.hpp"

namespace fugue {
namespace {

// A word that more lines of a block have than this says nothing about any one of them.
constexpr std::size_t most_holders = 32;
constexpr std::size_t max_paired_bytes = std::size_t{4} << 20;
constexpr std::size_t max_paired_line = std::size_t{1} << 16;  // On average.

using Words = std::vector<std::string_view>;

std::size_t size_of(const Words& words) {
  return std::accumulate(words.begin(), words.end(), std::size_t{0},
                         [](std::size_t sum, std::string_view word) { return sum + word.size(); });
}

// One side of a block.
class Lines {
 public:
  explicit Lines(Items lines) : lines_(lines) {}

  void read_words(const LineSet& moved) {
    for (const std::string_view line : lines_) {
      words_.push_back(moved.contains(line) ? Words{} : content_words(line));
    }
  }

  std::size_t size() const { return lines_.size(); }
  std::string_view operator[](std::size_t at) const { return lines_[at]; }
  const Words& words(std::size_t at) const { return words_[at]; }
  std::size_t offset(std::size_t at) const {
    const char* start =
        at < size() ? lines_[at].data() : lines_.back().data() + lines_.back().size();
    return static_cast<std::size_t>(start - lines_[0].data());
  }
  std::string_view text(std::size_t begin, std::size_t end) const {
    return {lines_[0].data() + offset(begin), offset(end) - offset(begin)};
  }

  // Whether two words that a line break parts here stand side by side in a line of `other`.
  bool breaks_inside(const Lines& other) const {
    std::set<std::pair<std::string_view, std::string_view>> parted;
    std::string_view last;
    for (std::size_t at = 0; at < size(); ++at) {
      if (words_[at].empty()) continue;
      if (!last.empty() && !shape_of(lines_[at]).is_item) parted.emplace(last, words_[at].front());
      last = words_[at].back();
    }
    // Two words that are neighbours on both sides tell nothing.
    for (const Words& words : words_) {
      for (std::size_t at = 1; at < words.size() && !parted.empty(); ++at) {
        parted.erase({words[at - 1], words[at]});
      }
    }
    return !parted.empty() && std::ranges::any_of(other.words_, [&](const Words& words) {
      return std::ranges::adjacent_find(words, [&](std::string_view a, std::string_view b) {
               return parted.contains({a, b});
             }) != words.end();
    });
  }

  void sort_words() {
    for (Words& words : words_) std::ranges::sort(words);
  }

 private:
  Items lines_;
  std::vector<Words> words_;
};

struct Match {
  std::size_t old_line = 0;
  std::size_t new_line = 0;
  std::uint64_t likeness = 0;
};

std::size_t shared_size(const Words& a, const Words& b) {
  Words shared;
  std::ranges::set_intersection(a, b, std::back_inserter(shared));
  return size_of(shared);
}

// How much of the shorter line's words two lines must exceed in common, in twelfths. Items are
// short and often share a verb, and lines at different places have only their words as evidence.
constexpr std::uint64_t prose_share = 4;
constexpr std::uint64_t item_share = 6;
constexpr std::uint64_t moved_share = 9;

// Lines that keep enough of their words, most alike first.
std::vector<Match> likely_matches(const Lines& before, const Lines& after, std::uint64_t least,
                                  Budget& budget) {
  std::unordered_map<std::string_view, std::vector<std::size_t>> holders;
  for (std::size_t line = 0; line < after.size() && before.size() + after.size() > 2; ++line) {
    for (const std::string_view word : after.words(line)) {
      auto& lines = holders[word];
      if (lines.empty() || lines.back() != line) lines.push_back(line);
    }
  }
  std::vector<Match> matches;
  for (std::size_t line = 0; line < before.size() && budget > 0; ++line) {
    const Words& words = before.words(line);
    const std::uint64_t share =
        std::max(least, shape_of(before[line]).is_item ? item_share : prose_share);
    std::set<std::size_t> others;
    if (line < after.size()) others.insert(line);
    for (const std::string_view word : words) {
      const auto found = holders.find(word);
      if (found == holders.end() || found->second.size() > most_holders) continue;
      others.insert(found->second.begin(), found->second.end());
    }
    for (const std::size_t other : others) {
      budget -= static_cast<Budget>(words.size() + after.words(other).size());
      const std::uint64_t shared = shared_size(words, after.words(other));
      const std::size_t own = size_of(words);
      const std::size_t theirs = size_of(after.words(other));
      if (12 * shared > share * std::min(own, theirs)) {
        matches.push_back({line, other, (shared << 20) / (own + theirs)});
      }
    }
  }
  const auto rank = [](const Match& it) {
    const std::size_t distance =
        std::max(it.old_line, it.new_line) - std::min(it.old_line, it.new_line);
    return std::tuple(~it.likeness, distance, it.old_line, it.new_line);
  };
  std::ranges::sort(matches, {}, rank);
  return matches;
}

// Each line's best match, in the order of the old lines.
std::vector<Match> best_matches(const Lines& before, const Lines& after, std::uint64_t least,
                                Budget& budget) {
  std::vector<bool> old_is_taken(before.size());
  std::vector<bool> new_is_taken(after.size());
  std::vector<Match> best;
  for (const Match& match : likely_matches(before, after, least, budget)) {
    if (old_is_taken[match.old_line] || new_is_taken[match.new_line]) continue;
    old_is_taken[match.old_line] = new_is_taken[match.new_line] = true;
    best.push_back(match);
  }
  std::ranges::sort(best, {}, &Match::old_line);
  return best;
}

// The best matches, less the fewest that cross others.
std::vector<Match> pair_lines(const Lines& before, const Lines& after, Budget& budget) {
  return longest_chain(best_matches(before, after, prose_share, budget), &Match::new_line);
}

class BlockDiff {
 public:
  BlockDiff(Items before, Items after, const LineSet& moved, Budget& budget)
      : old_(before), new_(after), moved_(moved), budget_(budget) {}

  std::vector<Hunk> run() {
    const Hunk all{0, old_.size(), 0, new_.size()};
    const bool is_large = old_.offset(old_.size()) + new_.offset(new_.size()) >
                          std::min(max_paired_bytes, max_paired_line * (old_.size() + new_.size()));
    if (!is_large && has_small_edits_only()) {
      for (std::size_t at = 0; at < old_.size(); ++at) {
        if (old_[at] != new_[at]) add_by_words({at, at + 1, at, at + 1});
      }
      return std::move(edits_);
    }
    if (!is_large) {
      old_.read_words(moved_);
      new_.read_words(moved_);
    }
    if (is_large || old_.breaks_inside(new_) || new_.breaks_inside(old_)) {
      add_by_words(all);
      return std::move(edits_);
    }
    old_.sort_words();
    new_.sort_words();
    Hunk rest = all;
    for (const Match& match : pair_lines(old_, new_, budget_)) {
      add_unpaired({rest.old_begin, match.old_line, rest.new_begin, match.new_line});
      add_by_words({match.old_line, match.old_line + 1, match.new_line, match.new_line + 1});
      rest.old_begin = match.old_line + 1;
      rest.new_begin = match.new_line + 1;
    }
    add_unpaired(rest);
    return std::move(edits_);
  }

 private:
  // The usual block needs no search: each line is much like the one in its place, and no other.
  bool has_small_edits_only() const {
    constexpr std::size_t most_lines = 32;
    if (old_.size() != new_.size() || old_.size() > most_lines) return false;
    for (std::size_t at = 0; at < old_.size(); ++at) {
      if (old_[at] == new_[at]) continue;
      const SharedEnds ends = shared_ends(old_[at], new_[at]);
      if (moved_.contains(old_[at]) || moved_.contains(new_[at]) || !is_small_edit(at, ends))
        return false;
      for (std::size_t other = 0; other < new_.size(); ++other) {
        if (other != at && 2 * shared_ends(old_[at], new_[other]).size() > ends.size())
          return false;
      }
    }
    return true;
  }

  // Whether a line keeps twice as many letters in whole words as it has other bytes between those.
  // Beside other lines it must keep its first and last word, or it may have been re-wrapped.
  bool is_small_edit(std::size_t at, SharedEnds ends) const {
    const std::string_view line = old_[at];
    const std::string_view head = line.substr(0, line.substr(0, ends.head).rfind(' ') + 1);
    const std::string_view tail =
        line.substr(std::min(line.find(' ', line.size() - ends.tail), line.size()));
    const auto letters_in = [](std::string_view text) {
      return static_cast<std::size_t>(std::ranges::count_if(text, is_letter_or_digit));
    };
    const std::size_t changed = std::max(line.size(), new_[at].size()) - head.size() - tail.size();
    return letters_in(shape_of(head).content) + letters_in(tail) > 2 * changed &&
           (old_.size() == 1 || (has_content(head) && has_word(tail)));
  }

  Hunk bytes_of(const Hunk& lines) const {
    return {old_.offset(lines.old_begin), old_.offset(lines.old_end), new_.offset(lines.new_begin),
            new_.offset(lines.new_end)};
  }

  void add_by_words(const Hunk& lines) {
    const Hunk bytes = bytes_of(lines);
    for (const Hunk& edit : diff_words(old_.text(lines.old_begin, lines.old_end),
                                       new_.text(lines.new_begin, lines.new_end), budget_)) {
      edits_.push_back(edit.moved(bytes.old_begin, bytes.new_begin));
    }
  }

  // Lines without words are still themselves, and so is a lone line with a word or two left.
  bool is_edited_in_place(const Hunk& lines) const {
    bool has_words = false;
    for (std::size_t at = lines.old_begin; at < lines.old_end; ++at) {
      if (moved_.contains(old_[at])) return false;
      has_words = has_words || !old_.words(at).empty();
    }
    for (std::size_t at = lines.new_begin; at < lines.new_end; ++at) {
      if (moved_.contains(new_[at])) return false;
    }
    if (!has_words) return true;
    if (lines.removed() != 1 || lines.added() != 1) return false;
    const Words& before = old_.words(lines.old_begin);
    const Words& after = new_.words(lines.new_begin);
    if (!shape_of(old_[lines.old_begin]).is_item && shared_size(before, after) > 0) return true;
    return std::ranges::equal(before, after, is_respelling);
  }

  // A separator that the line above gained or lost goes with the lines after it, as the comma does
  // when a list grows. Two such edits at one place then keep a separator each.
  bool joins_separator(const Hunk& bytes) {
    if (edits_.empty() || !bytes.is_pure()) return false;
    Hunk& last = edits_.back();
    const bool adds = bytes.removed() == 0;
    if ((adds ? last.removed() : last.added()) > 0 || last.old_end + 1 != bytes.old_begin ||
        last.new_end + 1 != bytes.new_begin) {
      return false;
    }
    const std::string_view all = adds ? new_.text(0, new_.size()) : old_.text(0, old_.size());
    const std::string_view separator = adds ? all.substr(last.new_begin, last.added())
                                            : all.substr(last.old_begin, last.removed());
    if (has_content(separator) || all[(adds ? bytes.new_end : bytes.old_end) - 1] != '\n') {
      return false;
    }
    last.old_end = bytes.old_end - 1;
    last.new_end = bytes.new_end - 1;
    return true;
  }

  void add_unpaired(Hunk lines) {
    while (!lines.is_pure() && old_[lines.old_begin] == new_[lines.new_begin]) {
      ++lines.old_begin;
      ++lines.new_begin;
    }
    while (!lines.is_pure() && old_[lines.old_end - 1] == new_[lines.new_end - 1]) {
      --lines.old_end;
      --lines.new_end;
    }
    if (lines.removed() + lines.added() == 0) return;
    const Hunk bytes = bytes_of(lines);
    if (!lines.is_pure() && is_edited_in_place(lines)) {
      add_by_words(lines);
    } else if (!joins_separator(bytes)) {
      add_whole(bytes);
    }
  }

  // Where the line above just gained or lost its end, that is part of this edit.
  void add_whole(const Hunk& bytes) {
    if (!edits_.empty() && edits_.back().old_end == bytes.old_begin && bytes.is_pure() &&
        edits_.back().is_pure() && (edits_.back().added() == 0) == (bytes.added() == 0)) {
      edits_.back() = edits_.back().through(bytes);
    } else {
      edits_.push_back(bytes);
    }
  }

  Lines old_;
  Lines new_;
  const LineSet& moved_;
  Budget& budget_;
  std::vector<Hunk> edits_;
};

}  // namespace

std::vector<Hunk> diff_block(Items before, Items after, const LineSet& moved, Budget& budget) {
  return BlockDiff(before, after, moved, budget).run();
}

std::vector<std::pair<std::string_view, std::string_view>> kindred_lines(Items before,
                                                                         Items after) {
  constexpr Budget most_words_compared = Budget{1} << 22;
  if (before.empty() || after.empty()) return {};
  Lines old_lines(before);
  Lines new_lines(after);
  for (Lines* lines : {&old_lines, &new_lines}) {
    lines->read_words({});
    lines->sort_words();
  }
  Budget budget = most_words_compared;
  std::vector<std::pair<std::string_view, std::string_view>> pairs;
  for (const Match& match : best_matches(old_lines, new_lines, moved_share, budget)) {
    pairs.emplace_back(before[match.old_line], after[match.new_line]);
  }
  return pairs;
}

}  // namespace fugue
