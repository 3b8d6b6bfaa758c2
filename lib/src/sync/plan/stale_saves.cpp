#include "sync/plan/stale_saves.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "diff/diff.hpp"
#include "merge/record/record.hpp"
#include "merge/record/rules.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

constexpr std::size_t longest_trail = 64;
// Of older versions, a save is compared with so much text, and with the oldest.
constexpr std::size_t most_compared = std::size_t{32} << 20;

// A text, and what became of it in a save.
class Comparison {
 public:
  Comparison(std::string_view text, std::string_view saved)
      : text_(text), saved_(saved), hunks_(diff_text(text, saved)) {}

  // Whether a fair part of a stretch is still in place. Marks count only where there is no word.
  bool keeps(std::string_view part) const {
    const std::vector<Token> tokens = tokenize(part);
    const bool has_word = std::ranges::count(tokens, Token::Kind::word, &Token::kind) > 0;
    std::size_t all = 0;
    std::size_t kept = 0;
    for (const Token& token : tokens) {
      if (token.kind != (has_word ? Token::Kind::word : Token::Kind::mark)) continue;
      const auto at = static_cast<std::size_t>(token.text.data() - text_.data());
      const auto hunk = std::ranges::upper_bound(hunks_, at, {}, &Hunk::old_end);
      all += token.text.size();
      if (hunk == hunks_.end() || hunk->old_begin >= at + token.text.size())
        kept += token.text.size();
    }
    return all > 0 && 5 * kept >= 2 * all;
  }

  // Whether the save puts new words in the place of some within a line, and keeps the rest of that.
  bool corrects(std::string_view part) const {
    const auto begin = static_cast<std::size_t>(part.data() - text_.data());
    const std::size_t start = begin == 0 ? 0 : text_.rfind('\n', begin - 1) + 1;
    const std::size_t stop = std::min(text_.find('\n', begin), text_.size());
    if (part.empty() || begin + part.size() > stop) return false;
    const auto replaces = [&](const Hunk& hunk) {
      return hunk.old_begin < begin + part.size() && begin < hunk.old_end &&
             std::ranges::count(tokenize(saved_.substr(hunk.new_begin, hunk.added())),
                                Token::Kind::word, &Token::kind) > 0;
    };
    return std::ranges::any_of(hunks_, replaces) &&
           (keeps(text_.substr(start, begin - start)) ||
            keeps(text_.substr(begin + part.size(), stop - begin - part.size())));
  }

  std::set<std::string_view> added_words() const {
    std::set<std::string_view> words;
    for (const Hunk& hunk : hunks_) {
      for (const Token& token : tokenize(saved_.substr(hunk.new_begin, hunk.added()))) {
        if (token.kind == Token::Kind::word) words.insert(token.text);
      }
    }
    return words;
  }

  // Whether some text of the save is new to both. A line that went, and is put back at another
  // place, may only make its neighbours look new.
  bool adds_the_same_as(const Comparison& other) const {
    return std::ranges::any_of(hunks_, [&](const Hunk& own) {
      const auto first = std::ranges::lower_bound(other.hunks_, own.new_begin, {}, &Hunk::new_end);
      return std::any_of(
          first, std::ranges::upper_bound(other.hunks_, own.new_end, {}, &Hunk::new_begin),
          [&](const Hunk& it) {
            const std::size_t begin = std::max(own.new_begin, it.new_begin);
            return !is_all_space(saved_.substr(begin, std::min(own.new_end, it.new_end) - begin));
          });
    });
  }

  bool adds_text() const { return adds_the_same_as(*this); }
  std::size_t removed() const { return sum(&Hunk::removed); }
  std::size_t distance() const { return removed() + sum(&Hunk::added); }

 private:
  std::size_t sum(std::size_t (Hunk::*size)() const) const {
    std::size_t total = 0;
    for (const Hunk& hunk : hunks_) total += (hunk.*size)();
    return total;
  }

  std::string_view text_;
  std::string_view saved_;
  std::vector<Hunk> hunks_;
};

// Whether a line or a phrase stands elsewhere in the save. A word or two may do so by chance.
bool was_moved(std::string_view part, const std::set<std::string_view>& added) {
  std::size_t words = 0;
  std::size_t found = 0;
  for (const Token& token : tokenize(part)) {
    if (token.kind != Token::Kind::word) continue;
    ++words;
    found += added.count(token.text);
  }
  return (words > 2 || part.ends_with('\n')) && 3 * found > 2 * words;
}

// Whether the save shows no trace of the changes from `buffer` to `synced`, and some trace of what
// they replaced. Where it only writes over them, a person who saw them would have done the same.
bool misses_all(std::string_view buffer, std::string_view synced, const Comparison& from_buffer,
                const Comparison& from_synced, const std::set<std::string_view>& added) {
  bool goes_back = false;
  for (const Hunk& hunk : diff_text(buffer, synced)) {
    const std::string_view went = buffer.substr(hunk.old_begin, hunk.removed());
    const std::string_view came = synced.substr(hunk.new_begin, hunk.added());
    if (from_synced.corrects(came) && !from_buffer.keeps(went)) return false;
    for (const std::string_view line : split_lines(came)) {
      if (from_synced.keeps(line) || was_moved(line, added)) return false;
    }
    if (is_all_space(went)) {
      goes_back = goes_back || !is_all_space(came);
    } else if (from_buffer.keeps(went)) {
      goes_back = true;
    } else if (is_all_space(came)) {
      return false;
    }
  }
  return goes_back;
}

bool has_line_of_neither(std::string_view merged, std::string_view ours, std::string_view theirs) {
  const auto bare = [](std::string_view line) { return line.substr(0, line.find('\n')); };
  std::set<std::string_view> written;
  for (const std::string_view text : {ours, theirs}) {
    for (const std::string_view line : split_lines(text)) written.insert(bare(line));
  }
  return std::ranges::any_of(split_lines(merged),
                             [&](std::string_view line) { return !written.contains(bare(line)); });
}

std::string with_line_end(std::string lines) {
  return lines.empty() || lines.ends_with('\n') ? std::move(lines) : lines + '\n';
}

policy::Decision merge_lines(std::string_view base, const std::array<std::string_view, 2>& sides,
                             bool shows_one) {
  std::vector<std::pair<Hunk, std::size_t>> changes;
  for (const std::size_t side : {0U, 1U}) {
    for (const Hunk& hunk : diff_whole_lines(base, sides.at(side)))
      changes.emplace_back(hunk, side);
  }
  std::ranges::stable_sort(
      changes, {}, [](const auto& it) { return std::pair(it.first.old_begin, it.first.old_end); });
  policy::Decision decision;
  std::size_t end = 0;
  for (auto change = changes.begin(); change != changes.end();) {
    const std::size_t begin = change->first.old_begin;
    decision.text = with_line_end(decision.text.append(base.substr(end, begin - end)));
    std::array<std::string, 2> texts;
    std::array<std::size_t, 2> copied{begin, begin};
    std::set<std::size_t> changers;
    for (end = begin;
         change != changes.end() && (changers.empty() || change->first.old_begin < end); ++change) {
      const auto& [hunk, side] = *change;
      texts.at(side)
          .append(base.substr(copied.at(side), hunk.old_begin - copied.at(side)))
          .append(sides.at(side).substr(hunk.new_begin, hunk.added()));
      end = std::max(end, copied.at(side) = hunk.old_end);
      changers.insert(side);
    }
    for (const std::size_t side : changers)
      texts.at(side).append(base.substr(copied.at(side), end - copied.at(side)));
    if (changers.size() == 1 || texts[0] == texts[1]) {
      decision.text += texts.at(*changers.begin());
      continue;
    }
    policy::Finding overlap{
        policy::Outcome::overlap, Overlap::Kind::near_copies,         {},
        {texts[0], texts[1]},     with_line_end(texts[0]) + texts[1], shows_one};
    const std::string shown = shows_one ? texts[1] : overlap.together;
    decision.add(shown, std::move(overlap));
  }
  decision.text += base.substr(end);
  return decision;
}

}  // namespace

void extend_trail(Ledger& ledger, const Checkout& old, Checkout& now) {
  Objects& objects = ledger.objects;
  now.trail = old.trail;
  now.rewritten = old.rewritten;
  if (now.content == old.content) return;
  now.rewritten = ledger.books.clock.for_dates(ledger.run);
  if (now.trail.empty()) {
    now.trail = {old.base};
    return;
  }
  std::vector<State> states;
  for (const Digest& part : now.trail) states.push_back(objects.state(part));
  now.trail.push_back(
      objects.put(difference(join_all(std::move(states)), objects.state(old.base))));
  if (now.trail.size() <= longest_trail) return;
  // The oldest stays, as the one that was last saved here.
  now.trail[1] = objects.put(join(objects.state(now.trail[1]), objects.state(now.trail[2])));
  now.trail.erase(now.trail.begin() + 2);
}

std::optional<StaleSave> find_stale_save(Objects& objects, const Checkout& old,
                                         std::string_view bytes) {
  if (old.trail.empty()) return {};
  const Text synced = text_of(objects.state(old.base));
  const std::string saved = read_text(bytes, synced.form).content;
  const Comparison from_synced(synced.content, saved);
  const std::set<std::string_view> added = from_synced.added_words();

  std::optional<StaleSave> best;
  std::size_t least = ~std::size_t{0};
  State state = objects.state(old.trail[0]);
  for (std::size_t at = 0; at < old.trail.size(); ++at) {
    if (at > 0) state = join(state, objects.state(old.trail[at]));
    if (at > 0 && old.trail.size() - at > 1 + most_compared / (saved.size() + 1)) continue;
    const std::string buffer = text_of(state).content;
    const Comparison from_buffer(buffer, saved);
    // A file that was written anew comes from no version.
    if (from_buffer.distance() > least || 2 * from_buffer.removed() > buffer.size() ||
        !misses_all(buffer, synced.content, from_buffer, from_synced, added)) {
      continue;
    }
    least = from_buffer.distance();
    best = {!from_synced.adds_text()                    ? StaleSave::Kind::deletion
            : from_buffer.adds_the_same_as(from_synced) ? StaleSave::Kind::edit
                                                        : StaleSave::Kind::reversal,
            state};
  }
  return best;
}

std::optional<policy::Decision> merge_doubted(const State& buffer, const State& synced,
                                              const State& saved) {
  const policy::Kind& kind = *rules_of(synced.registers).kind;
  // The lines of a file that merges by its structure mean nothing.
  if (kind.merge != nullptr) return {};
  const std::string arrived = text_of(synced).content;
  const std::string own = text_of(saved).content;
  if (!has_line_of_neither(text_of(join(synced, saved)).content, arrived, own)) return {};
  return merge_lines(text_of(buffer).content, {arrived, own}, kind.shows_one);
}

}  // namespace fugue
