#pragma once

// All that fugue knows of the shapes of text: list marks, headings, indentation, brackets, keys
// and front matter.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace fugue {

struct Shape {
  std::size_t depth = 0;    // Its indentation, and each star of an outline beyond the first.
  std::size_t heading = 0;  // How many number signs it starts with.
  bool is_item = false;     // It has a bullet, a number or a check box.
  bool is_blank = false;
  std::string_view content;  // What follows all those. A fence has none.
};
Shape shape_of(std::string_view line);

// The words of a line's content, in their order.
std::vector<std::string_view> content_words(std::string_view line);
bool has_content(std::string_view line);

// Whether a line belongs to the one above it: it is deeper, or plain text under an item.
bool is_part_of(const Shape& line, const Shape& above);

// Where the outermost line that a line hangs under starts, among the whole lines above it.
std::optional<std::size_t> start_of_item(std::string_view line, std::string_view above);

// How many brackets, quotes and marks of emphasis find no partner, or cross another pair.
std::size_t unpaired_marks(std::string_view text);

// The one word to which a line gives a value, as in `size = 3` or `due: today`. A capitalised word
// before prose, as in `Note: call back`, only labels its line, and is no key.
std::string_view key_set_by(std::string_view line);

// The bytes of a text's front matter with both its fences; 0 where it has none.
std::size_t front_matter_size(std::string_view text);
bool is_front_matter_fence(std::string_view line);

// A key of front matter with all its lines. Lines before the first key, and fences, have no key.
struct Setting {
  std::string_view key;
  std::string_view lines;
};
std::vector<Setting> settings_in(std::string_view lines);

// Where two texts each give one key a time at which the note last changed: whether the first
// is the later.
std::optional<bool> is_later_change(std::string_view first, std::string_view second);

}  // namespace fugue
