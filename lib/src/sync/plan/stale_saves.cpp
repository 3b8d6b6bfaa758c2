#include "sync/plan/stale_saves.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "diff/diff.hpp"
#include "merge/record/record.hpp"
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

  std::set<std::string_view> added_words() const {
    std::set<std::string_view> words;
    for (const Hunk& hunk : hunks_) {
      for (const Token& token : tokenize(saved_.substr(hunk.new_begin, hunk.added()))) {
        if (token.kind == Token::Kind::word) words.insert(token.text);
      }
    }
    return words;
  }

  bool adds_text() const {
    return std::ranges::any_of(hunks_, [&](const Hunk& hunk) {
      return !is_all_space(saved_.substr(hunk.new_begin, hunk.added()));
    });
  }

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
  now.trail.push_back(objects.put(difference(join_all(std::move(states)), objects.state(old.base))));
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
    best = {!from_synced.adds_text()  ? StaleSave::Kind::deletion
            : from_buffer.adds_text() ? StaleSave::Kind::edit
                                      : StaleSave::Kind::reversal,
            state};
  }
  return best;
}

}  // namespace fugue
