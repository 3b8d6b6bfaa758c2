#include "text/shapes.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <string>
#include <utility>

#include "text/byte_set.hpp"
#include "text/tokens.hpp"
#include "text/words.hpp"

namespace fugue {
namespace {

constexpr std::size_t max_front_matter = std::size_t{64} << 10;
constexpr std::string_view decimal_digits = "0123456789";

std::size_t leading(std::string_view text, std::string_view signs) {
  const auto is_sign = [&](char c) { return std::ranges::find(signs, c) != signs.end(); };
  return static_cast<std::size_t>(std::ranges::find_if_not(text, is_sign) - text.begin());
}

// Removes a mark of this size with the blanks after it, provided that there are some.
bool take_mark(std::string_view& line, std::size_t size) {
  if (size == 0 || size > line.size()) return false;
  const std::string_view rest = line.substr(size);
  if (!rest.empty() && leading(rest, " \t\r\n") == 0) return false;
  line = rest.substr(leading(rest, " \t"));
  return true;
}

std::string_view key_of(std::string_view line) {
  if (line.empty() || leading(line, " \t\r\n-#") > 0) return {};
  const std::size_t end = std::min(line.find(':'), line.find('='));
  if (end == std::string_view::npos) return {};
  const std::string_view key = line.substr(0, end);
  return key.substr(0, key.find_last_not_of(" \t") + 1);
}

bool names_last_change(std::string_view key) {
  std::string lower(key);
  for (char& letter : lower) letter = static_cast<char>(letter | 0x20);
  constexpr std::array names{"modified", "updated", "lastmod", "edited", "changed", "mtime"};
  return std::ranges::any_of(names,
                             [&](const char* name) { return lower.find(name) != lower.npos; });
}

// Removes a number of exactly so many digits, with one of the signs before it if there are any.
std::optional<int> take_digits(std::string_view& text, std::string_view signs, std::size_t count) {
  const std::size_t skip = signs.empty() ? 0 : 1;
  if (leading(text, signs) < skip || leading(text.substr(skip), decimal_digits) < count) return {};
  int number = 0;
  for (const char digit : text.substr(skip, count)) number = 10 * number + (digit - '0');
  text.remove_prefix(skip + count);
  return number;
}

// A time that compares with those of the same `form`.
struct Moment {
  std::size_t form = 0;
  std::pair<std::int64_t, std::string_view> order;
};

// Reads a year, month and day, with a time of day and a zone if there are any; or one number.
std::optional<Moment> moment_in(std::string_view value) {
  constexpr std::string_view around = " \t\r\n\"'";
  value.remove_prefix(leading(value, around));
  value = value.substr(0, value.find_last_not_of(around) + 1);
  if (value.size() >= 8 && leading(value, decimal_digits) == value.size()) {
    return Moment{value.size(), {0, value}};
  }
  const auto year = take_digits(value, "", 4);
  const auto month = take_digits(value, "-/.", 2);
  const auto day = take_digits(value, "-/.", 2);
  if (!year || !month || !day) return {};
  const std::chrono::sys_days date = std::chrono::year(*year) / *month / *day;
  std::int64_t minutes = 24 * date.time_since_epoch().count();
  minutes = 60 * (minutes + take_digits(value, "T ", 2).value_or(0));
  minutes += take_digits(value, ":", 2).value_or(0);
  const int seconds = take_digits(value, ":", 2).value_or(0);
  const std::string_view fraction = value.substr(0, leading(value, ".0123456789"));
  value.remove_prefix(fraction.size());
  value.remove_prefix(leading(value, " Z"));
  const int towards_utc = value.starts_with('-') ? 1 : -1;
  if (const auto hours = take_digits(value, "+-", 2)) {
    const int rest = take_digits(value, value.starts_with(':') ? ":" : "", 2).value_or(0);
    minutes += std::int64_t{towards_utc} * (60 * *hours + rest);
  }
  if (!value.empty()) return {};
  return Moment{0, {60 * minutes + seconds, fraction}};
}

}  // namespace

Shape shape_of(std::string_view line) {
  Shape shape;
  shape.is_blank = is_all_space(line);
  const std::string_view indent = line.substr(0, leading(line, " \t"));
  shape.depth = indent.size() + 3 * static_cast<std::size_t>(std::ranges::count(indent, '\t'));
  line.remove_prefix(indent.size());
  if (line.starts_with("```") || line.starts_with("~~~")) return shape;

  const std::size_t signs = leading(line, "#");
  const std::size_t stars = leading(line, "*");
  if (take_mark(line, signs)) {
    shape.heading = signs;
  } else if (take_mark(line, stars)) {
    shape.depth += stars - 1;
    shape.is_item = true;
  } else {
    shape.is_item = take_mark(line, std::min<std::size_t>(leading(line, "-+"), 1));
  }
  const std::size_t digits = leading(line, decimal_digits);
  if (digits > 0 && leading(line.substr(digits), ".)") > 0 && take_mark(line, digits + 1)) {
    shape.is_item = shape.heading == 0;
  }
  if (line.size() >= 3 && line[0] == '[' && line[2] == ']' && take_mark(line, 3)) {
    shape.is_item = true;
  }
  shape.content = line;
  return shape;
}

std::vector<std::string_view> content_words(std::string_view line) {
  std::vector<std::string_view> words;
  words.reserve(line.size() / 4);
  for (const Token& token : tokenize(shape_of(line).content)) {
    if (token.kind == Token::Kind::word) words.push_back(token.text);
  }
  return words;
}

bool has_content(std::string_view line) {
  return has_word(shape_of(line).content);
}

bool is_part_of(const Shape& line, const Shape& above) {
  if (line.is_blank || above.is_blank || line.heading > 0) return false;
  return line.depth > above.depth || (line.depth == above.depth && above.is_item && !line.is_item);
}

std::optional<std::size_t> start_of_item(std::string_view line, std::string_view above) {
  Shape own = shape_of(line);
  std::optional<std::size_t> item;
  while (above.ends_with('\n') && !own.is_blank) {
    const std::size_t start = above.substr(0, above.size() - 1).rfind('\n') + 1;
    const Shape other = shape_of(above.substr(start));
    if (is_part_of(own, other)) {
      item = start;
      own = other;
    } else if (own.depth == 0) {
      break;
    }
    above = above.substr(0, start);
  }
  return item;
}

std::size_t unpaired_marks(std::string_view text) {
  constexpr std::string_view opening = "([{";
  constexpr std::string_view closing = ")]}";
  static constexpr ByteSet marks("([{)]}\"$*`");
  std::vector<std::string_view> open;
  for (const std::string_view line : split_lines(text)) {
    std::string_view rest = shape_of(line).content;
    for (std::size_t at = marks.find_in(rest); at != rest.npos; at = marks.find_in(rest)) {
      rest.remove_prefix(at);
      const bool is_run = rest[0] == '*' || rest[0] == '`';
      const std::string_view mark = rest.substr(0, is_run ? leading(rest, rest.substr(0, 1)) : 1);
      rest.remove_prefix(mark.size());
      const std::size_t bracket = closing.find(mark);
      const std::string_view partner = bracket == closing.npos ? mark : opening.substr(bracket, 1);
      if (opening.find(mark) == opening.npos && !open.empty() && open.back() == partner) {
        open.pop_back();
      } else {
        open.push_back(mark);
      }
    }
  }
  return open.size();
}

std::string_view key_set_by(std::string_view line) {
  line.remove_prefix(leading(line, " \t"));
  const std::string_view key = key_of(line);
  if (key.empty() || key.find_first_of(" \t") != key.npos || leading(key, decimal_digits) > 0) {
    return {};
  }
  const std::string_view sign = line.substr(line.find_first_of(":="));
  if (sign[0] == '=') return key;
  const std::size_t blanks = leading(sign.substr(1), " \t");
  const std::string_view value = sign.substr(1 + blanks);
  if (blanks == 0 || is_all_space(value)) return {};
  const bool is_label = !(key[0] >= 'a' && key[0] <= 'z') && leading(key, "[\"_") == 0 &&
                        leading(value, "0123456789<[{\"") == 0;
  return is_label ? std::string_view{} : key;
}

bool is_front_matter_fence(std::string_view line) {
  return (line.starts_with("---") || line.starts_with("+++")) && is_all_space(line.substr(3));
}

std::size_t front_matter_size(std::string_view text) {
  if (!text.starts_with("---") && !text.starts_with("+++")) return 0;
  const auto lines = split_lines(text.substr(0, max_front_matter));
  if (!is_front_matter_fence(lines[0])) return 0;
  std::size_t size = lines[0].size();
  for (std::size_t at = 1; at < lines.size(); ++at) {
    size += lines[at].size();
    if (is_front_matter_fence(lines[at])) return size;
    // A text may also start with a rule.
    if (at == 1 && key_of(lines[at]).empty() && !lines[at].starts_with('#')) break;
  }
  return 0;
}

std::vector<Setting> settings_in(std::string_view lines) {
  std::vector<Setting> settings;
  for (const std::string_view line : split_lines(lines)) {
    const std::string_view key = key_of(line);
    if (settings.empty() || !key.empty() || is_front_matter_fence(line)) {
      settings.push_back({key, line});
    } else {
      std::string_view& own = settings.back().lines;
      own = {own.data(), own.size() + line.size()};
    }
  }
  return settings;
}

std::optional<bool> is_later_change(std::string_view first, std::string_view second) {
  const std::string_view key = key_of(first);
  if (!names_last_change(key) || key != key_of(second)) return {};
  const auto a = moment_in(first.substr(first.find_first_of(":=") + 1));
  const auto b = moment_in(second.substr(second.find_first_of(":=") + 1));
  if (!a || !b || a->form != b->form) return {};
  return std::pair(a->order, first) > std::pair(b->order, second);
}

}  // namespace fugue
