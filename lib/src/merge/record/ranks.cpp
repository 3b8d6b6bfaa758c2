#include "merge/record/ranks.hpp"

#include <algorithm>
#include <optional>

#include "text/line_ends.hpp"
#include "text/shapes.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

constexpr unsigned recorded_label_bits = 10;

// The first two bytes of letters or digits, in five bits each: digits, then a to z, then all
// others. Lists are often sorted, and where they are not, that order is as good as any.
std::uint64_t initials_of(std::string_view text) {
  std::uint64_t initials = 0;
  unsigned count = 0;
  for (const char c : text.substr(0, 16)) {
    const unsigned byte = static_cast<unsigned char>(c);
    const unsigned letter = (byte | 0x20U) - unsigned{'a'};
    if (count == 2 || (letter >= 26 && byte - unsigned{'0'} >= 10 && byte < 0x80)) continue;
    initials = initials << 5 | (letter < 26 ? letter + 1 : (byte >= 0x80 ? 27 : 0));
    ++count;
  }
  return initials << 5 * (2 - count);
}

// Lines that open something would take in whatever followed them, so they go after all initials,
// and the further out they open, the later.
std::optional<std::uint64_t> opening_label(const std::vector<std::string_view>& lines,
                                           const Shape& above) {
  const auto label = [](std::uint64_t kind, std::size_t level) {
    return kind << 5 | (31 - std::min<std::size_t>(level, 31));
  };
  std::optional<std::uint64_t> last;
  bool follows_blank = false;
  for (const std::string_view line : lines) {
    const Shape shape = shape_of(line);
    std::optional<std::uint64_t> own;
    if (shape.heading > 0) {
      own = label(30, shape.heading);
    } else if (!shape.is_blank && !above.is_blank && (follows_blank || shape.depth < above.depth)) {
      own = label(follows_blank ? 29 : 28, shape.depth);
    }
    last = std::max(last, own);
    follows_blank = shape.is_blank;
  }
  return last;
}

}  // namespace

Standing standing_of(std::string_view passage, std::string_view before, bool replaces) {
  Standing standing{Rank::replacement, initials_of(passage), recorded_label_bits};
  if (replaces || (before.empty() && front_matter_size(passage) > 0)) return standing;
  const bool is_lines = (before.empty() || before.ends_with('\n')) && passage.ends_with('\n');
  if (!is_lines && passage[0] != '\n' && passage[0] != '\r' &&
      !passage.starts_with(bare_lf_bytes)) {
    standing.rank = Rank::inline_text;
    return standing;
  }
  standing.rank = is_lines ? Rank::whole_lines : Rank::line_ending;
  if (before.ends_with('\n')) before.remove_suffix(1);
  if (!is_lines) passage.remove_prefix(passage.find('\n') + 1);
  const Shape above = shape_of(before.substr(before.rfind('\n') + 1));
  const auto lines = split_lines(passage);
  if (const auto label = opening_label(lines, above)) {
    standing.label = *label;
  } else if (!lines.empty() && is_part_of(shape_of(lines[0]), above)) {
    standing = is_lines ? Standing{Rank::replacement, standing.label, recorded_label_bits}
                        : Standing{Rank::line_ending, 0, recorded_label_bits};
  }
  return standing;
}

}  // namespace fugue
