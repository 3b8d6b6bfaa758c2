#include "text/words.hpp"

#include <algorithm>
#include <array>

namespace fugue {
namespace {

constexpr std::size_t npos = std::string_view::npos;

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_wide(char c) {
  return static_cast<unsigned char>(c) >= 0x80;
}

std::size_t size_up_to(std::string_view text, std::size_t from, std::string_view end) {
  const std::size_t found = text.find(end, from);
  return found == npos ? 0 : found + end.size();
}

// The size of the link, name or inline code with which a text starts; else 0.
std::size_t bracketed_size(std::string_view text) {
  constexpr std::size_t longest_code = 120;
  constexpr std::size_t longest_link = 1024;
  if (text.starts_with('`')) return size_up_to(text.substr(0, longest_code), 1, "`");
  if (!text.starts_with('[')) return 0;
  text = text.substr(0, longest_link);
  if (text.starts_with("[[")) return size_up_to(text, 2, "]]");
  const std::size_t label = text.find_first_of("[]", 1);
  return label != npos && text.substr(label).starts_with("](") ? size_up_to(text, label, ")") : 0;
}

// The same for an address that starts with a word of this size.
std::size_t address_size(std::string_view text, std::size_t word) {
  if (!text.substr(word).starts_with("://") && !text.starts_with("www.")) return 0;
  return std::min(text.find_first_of(" \t\r\n<>\"'`)]}"), text.size());
}

// Whether what stands between two words makes them one, as in a.b/c, 12 500 and ١٢٬٥٠٠.
bool joins(const Token& left, const Token& middle, const Token& right) {
  if (right.kind != Token::Kind::word) return false;
  if (middle.kind == Token::Kind::blank) {
    return is_digit(left.text.back()) && is_digit(right.text[0]) &&
           (is_wide(middle.text[0]) || right.text.size() == 3);
  }
  if (middle.text == ",") return is_wide(left.text.back()) && is_wide(right.text[0]);
  constexpr std::array<std::string_view, 9> inner{".", ":", "/", "_", "-", "@", "٫", "٬", "．"};
  return std::ranges::count(inner, middle.text) > 0;
}

std::vector<std::string_view> sorted_words(std::string_view text) {
  constexpr std::size_t most_compared = std::size_t{16} << 10;
  // A cut must not split a character.
  std::size_t size = std::min(text.size(), most_compared);
  while (size < text.size() && (text[size] & 0xC0) == 0x80) --size;
  std::vector<std::string_view> words;
  for (const Token& token : tokenize(text.substr(0, size))) {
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

// Takes the next number without its leading zeros, or the next letter.
std::string_view take_unit(std::string_view& text) {
  while (!text.empty() && !is_letter_or_digit(text[0])) text.remove_prefix(1);
  while (text.size() > 1 && text[0] == '0' && is_digit(text[1])) text.remove_prefix(1);
  const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
  const std::string_view unit = text.substr(0, std::max<std::size_t>(digits, 1));
  text.remove_prefix(unit.size());
  return unit;
}

}  // namespace

std::vector<Token> words_and_marks(std::string_view text) {
  const std::vector<Token> tokens = tokenize(text);
  std::vector<Token> words;
  words.reserve(tokens.size());
  for (std::size_t at = 0; at < tokens.size();) {
    Token word = tokens[at++];
    if (word.is_space()) continue;
    const std::string_view rest =
        text.substr(static_cast<std::size_t>(word.text.data() - text.data()));
    const auto take_next = [&] {
      word = {rest.substr(0, word.text.size() + tokens[at++].text.size()), Token::Kind::word};
    };
    const std::size_t size = word.kind == Token::Kind::word ? address_size(rest, word.text.size())
                                                            : bracketed_size(rest);
    while (word.text.size() < size) take_next();
    while (size == 0 && word.kind == Token::Kind::word && at < tokens.size()) {
      if (tokens[at].kind != Token::Kind::word) {
        if (at + 1 == tokens.size() || !joins(tokens[at - 1], tokens[at], tokens[at + 1])) break;
        take_next();
      }
      take_next();
    }
    words.push_back(word);
  }
  return words;
}

bool has_word(std::string_view text) {
  const auto is_ascii_letter = [](char c) { return !is_wide(c) && is_letter_or_digit(c); };
  const auto are_letters = [&](char a, char b) { return is_ascii_letter(a) && is_ascii_letter(b); };
  if (std::ranges::adjacent_find(text, are_letters) != text.end()) return true;
  // A long text is cut into tokens only as far as need be.
  constexpr std::size_t step = 256;
  while (!text.empty()) {
    std::size_t size = std::min(step, text.size());
    while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;
    const std::vector<Token> tokens = tokenize(text.substr(0, size));
    if (std::ranges::count(tokens, Token::Kind::word, &Token::kind) > 0) return true;
    text.remove_prefix(size);
  }
  return false;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
}

bool are_near_copies(std::string_view a, std::string_view b) {
  const auto words_a = sorted_words(a);
  const auto words_b = sorted_words(b);
  if (words_a.empty() || words_b.empty()) return false;
  std::vector<std::string_view> common;
  std::ranges::set_intersection(words_a, words_b, std::back_inserter(common));
  if (20 * common.size() > 7 * (words_a.size() + words_b.size())) return true;
  return (common.size() == words_a.size() && b.find(core_of(words_a)) != npos) ||
         (common.size() == words_b.size() && a.find(core_of(words_b)) != npos);
}

std::weak_ordering compare_naturally(std::string_view a, std::string_view b) {
  for (;;) {
    const std::string_view x = take_unit(a);
    const std::string_view y = take_unit(b);
    if (x.empty() || y.empty()) return x.size() <=> y.size();
    if (is_digit(x[0]) && is_digit(y[0])) {
      if (x.size() != y.size()) return x.size() <=> y.size();
      if (x != y) return x <=> y;
      continue;
    }
    const auto rank = [](char c) { return static_cast<unsigned char>(is_wide(c) ? c : c | 0x20); };
    if (rank(x[0]) != rank(y[0])) return rank(x[0]) <=> rank(y[0]);
  }
}

}  // namespace fugue
