#pragma once

// What hangs under what. An item is a line with all that hangs under it: continuation lines,
// properties and children, or for a heading its section.

#include <cstddef>
#include <string_view>
#include <vector>

#include "text/shapes.hpp"

namespace fugue {

struct OutlineLine {
  static constexpr std::size_t no_parent = ~std::size_t{0};

  std::string_view text;
  Shape shape;  // An underlined title and a TeX section count as headings too.
  std::size_t parent = no_parent;

  // Whether two lines could be neighbours in one list.
  bool is_like(const OutlineLine& other) const {
    return shape.heading == other.shape.heading && shape.depth == other.shape.depth &&
           shape.is_item == other.shape.is_item;
  }
};

// A blank line hangs under the line before it. Without `has_headings`, only indentation counts.
std::vector<OutlineLine> outline_of(std::string_view text, bool has_headings);

// The items of an outline that hang under nothing, end to end.
std::vector<std::string_view> top_items(const std::vector<OutlineLine>& outline);

// The whole lines at either end of a text that fit into so many bytes.
std::string_view last_lines(std::string_view text, std::size_t most_bytes);
std::string_view first_lines(std::string_view text, std::size_t most_bytes);

inline bool starts_line(std::string_view text, std::size_t offset) {
  return offset == 0 || text[offset - 1] == '\n';
}
inline std::size_t line_start(std::string_view text, std::size_t offset) {
  return text.substr(0, offset).rfind('\n') + 1;
}
// After its line break.
inline std::size_t line_end(std::string_view text, std::size_t offset) {
  const std::size_t found = text.find('\n', offset);
  return found == std::string_view::npos ? text.size() : found + 1;
}

// Where whole lines stand in a text, from a byte on; npos where they do not.
inline std::size_t find_lines(std::string_view text, std::string_view lines, std::size_t from) {
  std::size_t at = text.find(lines, from);
  while (at != std::string_view::npos && !starts_line(text, at)) at = text.find(lines, at + 1);
  return at;
}

// The same for a line that must stand there just once.
inline std::size_t find_lone_line(std::string_view text, std::string_view line) {
  const std::size_t at = find_lines(text, line, 0);
  return at == std::string_view::npos || find_lines(text, line, at + 1) == std::string_view::npos
             ? at
             : std::string_view::npos;
}

}  // namespace fugue
