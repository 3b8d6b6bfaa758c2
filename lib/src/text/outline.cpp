#include "text/outline.hpp"

#include <array>

#include "text/words.hpp"

namespace fugue {
namespace {

// The level that a line of one repeated mark gives the title above it; else 0.
std::size_t underline_level(std::string_view line, std::string_view title) {
  constexpr std::string_view marks = "=-~^";
  line = line.substr(0, line.find_last_not_of(" \r\n") + 1);
  if (line.size() < 3 || line.find_first_not_of(line[0]) != std::string_view::npos) return 0;
  // Three marks under a long line are likelier a rule, a fence or the end of front matter.
  if (line.size() < trimmed(title).size() && line.size() == 3) return 0;
  return marks.find(line[0]) + 1;
}

std::size_t tex_level(std::string_view line) {
  constexpr std::array<std::string_view, 4> commands{"\\chapter", "\\section", "\\subsection",
                                                     "\\subsubsection"};
  for (std::size_t at = 0; line.starts_with('\\') && at < commands.size(); ++at) {
    if (line.starts_with(commands[at]) && line.find_first_of("{*[") == commands[at].size())
      return at + 1;
  }
  return 0;
}

bool hangs_under(const Shape& line, const Shape& above, bool follows_blank) {
  if (above.heading > 0) return line.heading == 0 || line.heading > above.heading;
  return is_part_of(line, above) && (line.depth > above.depth || !follows_blank);
}

}  // namespace

std::vector<OutlineLine> outline_of(std::string_view text, bool has_headings) {
  const std::vector<std::string_view> lines = split_lines(text);
  std::vector<OutlineLine> outline;
  outline.reserve(lines.size());
  std::size_t last = OutlineLine::no_parent;  // That is not blank.
  for (std::size_t at = 0; at < lines.size(); ++at) {
    OutlineLine line{lines[at], shape_of(lines[at]), last};
    Shape& shape = line.shape;
    if (!has_headings) {
      shape.heading = 0;
    } else if (shape.heading == 0 && !shape.is_blank && !shape.is_item && shape.depth == 0) {
      shape.heading = tex_level(line.text);
      if (shape.heading == 0 && at + 1 < lines.size())
        shape.heading = underline_level(lines[at + 1], line.text);
    }
    while (!shape.is_blank && line.parent != OutlineLine::no_parent &&
           !hangs_under(shape, outline[line.parent].shape, last + 1 != at)) {
      line.parent = outline[line.parent].parent;
    }
    if (!shape.is_blank) last = at;
    outline.push_back(line);
  }
  return outline;
}

std::vector<std::string_view> top_items(const std::vector<OutlineLine>& outline) {
  std::vector<std::string_view> items;
  bool has_head = false;
  for (const OutlineLine& line : outline) {
    const bool is_head = line.parent == OutlineLine::no_parent && !line.shape.is_blank;
    if (items.empty() || (is_head && has_head)) {
      items.push_back(line.text);
    } else {
      items.back() = {items.back().data(), items.back().size() + line.text.size()};
    }
    has_head = has_head || is_head;
  }
  return items;
}

std::string_view last_lines(std::string_view text, std::size_t most_bytes) {
  if (text.size() <= most_bytes) return text;
  return text.substr(line_end(text, text.size() - most_bytes - 1));
}

std::string_view first_lines(std::string_view text, std::size_t most_bytes) {
  return text.size() <= most_bytes
             ? text
             : text.substr(0, line_start(text.substr(0, most_bytes), most_bytes));
}

}  // namespace fugue
