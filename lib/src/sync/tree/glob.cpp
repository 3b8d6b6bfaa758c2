#include "sync/tree/glob.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <locale>
#include <optional>
#include <string>
#include <utility>

namespace fugue {
namespace {

using ByteSet = std::bitset<256>;

unsigned char take_byte(std::string_view& pattern) {
  const auto byte = static_cast<unsigned char>(pattern.front());
  pattern.remove_prefix(1);
  return byte;
}

std::optional<ByteSet> named_class(std::string_view name) {
  using Kinds = std::ctype_base;
  static const std::array<std::pair<std::string_view, Kinds::mask>, 12> classes{
      {{"alnum", Kinds::alnum},
       {"alpha", Kinds::alpha},
       {"blank", Kinds::blank},
       {"cntrl", Kinds::cntrl},
       {"digit", Kinds::digit},
       {"graph", Kinds::graph},
       {"lower", Kinds::lower},
       {"print", Kinds::print},
       {"punct", Kinds::punct},
       {"space", Kinds::space},
       {"upper", Kinds::upper},
       {"xdigit", Kinds::xdigit}}};
  for (const auto& [known, mask] : classes) {
    if (known != name) continue;
    ByteSet set;
    for (std::size_t byte = 0; byte < 128; ++byte)
      set[byte] = (std::ctype<char>::classic_table()[byte] & mask) != 0;
    return set;
  }
  return {};
}

// Takes what follows a `[`, up to and with its `]`.
std::optional<ByteSet> take_set(std::string_view& pattern) {
  const bool is_inverse = pattern.starts_with('!') || pattern.starts_with('^');
  if (is_inverse) pattern.remove_prefix(1);
  ByteSet set;
  std::size_t range_start = set.size();  // The byte before, where a range can start with it.
  for (bool is_first = true; is_first || !pattern.starts_with(']'); is_first = false) {
    const std::size_t close = pattern.find(']', 1);
    if (pattern.size() < 2) return {};
    if (pattern.starts_with("[:") && close != std::string_view::npos && close > 2 &&
        pattern[close - 1] == ':') {
      const std::optional<ByteSet> named = named_class(pattern.substr(2, close - 3));
      if (!named) return {};
      set |= *named;
      range_start = set.size();
      pattern.remove_prefix(close + 1);
      continue;
    }
    const bool is_range = pattern[0] == '-' && range_start < set.size() && pattern[1] != ']';
    if (is_range) pattern.remove_prefix(1);
    if (pattern.starts_with('\\')) pattern.remove_prefix(1);
    if (pattern.empty()) return {};
    const std::size_t last = take_byte(pattern);
    for (std::size_t byte = is_range ? range_start : last; byte <= last; ++byte) set[byte] = true;
    range_start = is_range ? set.size() : last;
  }
  pattern.remove_prefix(1);
  return (is_inverse ? ~set : set).reset('/');
}

// Takes a part of a pattern that stands for one byte.
std::optional<ByteSet> take_single(std::string_view& pattern) {
  const unsigned char first = take_byte(pattern);
  if (first == '?') return ByteSet().set().reset('/');
  if (first == '[') return take_set(pattern);
  if (first != '\\') return ByteSet().set(first);
  if (pattern.empty()) return {};
  return ByteSet().set(take_byte(pattern));
}

}  // namespace

bool matches_glob(std::string_view pattern, std::string_view path) {
  // For each start of the path, whether the pattern so far matches it.
  std::string reached(path.size() + 1, 0);
  reached[0] = 1;
  for (bool starts_part = true; !pattern.empty();) {
    const std::size_t first = reached.find(1);
    if (first == std::string::npos) return false;
    const std::size_t stars = std::min(pattern.find_first_not_of('*'), pattern.size());
    pattern.remove_prefix(stars);
    if (stars > 1 && starts_part && pattern.empty()) return true;
    if (stars > 1 && starts_part && pattern.starts_with('/')) {
      pattern.remove_prefix(1);
      for (std::size_t at = first; at < path.size(); ++at) {
        if (path[at] == '/') reached[at + 1] = 1;
      }
    } else if (stars > 0) {
      for (std::size_t at = first; at < path.size(); ++at) {
        if (reached[at] != 0 && path[at] != '/') reached[at + 1] = 1;
      }
      starts_part = false;
    } else {
      const std::optional<ByteSet> set = take_single(pattern);
      if (!set) return false;
      for (std::size_t at = path.size(); at-- > first;)
        reached[at + 1] = reached[at] != 0 && (*set)[static_cast<unsigned char>(path[at])] ? 1 : 0;
      reached[first] = 0;
      starts_part = (*set)['/'];
    }
  }
  return reached.back() != 0;
}

}  // namespace fugue
