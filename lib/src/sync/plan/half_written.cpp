#include "sync/plan/half_written.hpp"

#include <algorithm>

#include "crdt/values.hpp"
#include "text/tokens.hpp"
#include "text/words.hpp"

namespace fugue {
namespace {

bool ends_inside_character(std::string_view bytes) {
  const std::string_view end = bytes.substr(bytes.size() - std::min<std::size_t>(bytes.size(), 3));
  for (std::size_t at = 0; at < end.size(); ++at) {
    const auto byte = static_cast<unsigned char>(end[at]);
    if (byte >= 0xC2 && first_code_point(end.substr(at)).size == 0) return true;
  }
  return false;
}

// Whether a text is empty, or ends in the middle of one of another's lines.
bool is_cut_off(std::string_view text, std::string_view other) {
  const std::string_view last = text.substr(text.rfind('\n') + 1);
  return text.empty() ||
         (!last.empty() && std::ranges::any_of(split_lines(other), [&](std::string_view line) {
           return line.starts_with(last) && !is_all_space(line.substr(last.size()));
         }));
}

}  // namespace

bool is_half_written(const Text& note, std::string_view copy_bytes) {
  const Text copy = read_text(copy_bytes, note.form);
  const auto is_start = [](const Text& it, const Text& other) {
    return is_cut_off(it.content, other.content) ||
           (other.form.encoding == Encoding::utf8 &&
            ends_inside_character(file_bytes(it.content, it.form)));
  };
  return is_start(copy, note) || is_start(note, copy);
}

bool lacks_end(std::string_view note, std::string_view base, std::string_view copy) {
  const std::string_view last = trimmed(base).substr(trimmed(base).rfind('\n') + 1);
  return base.empty() || note.find(last) == std::string_view::npos ||
         (!note.ends_with('\n') && copy.ends_with('\n'));
}

}  // namespace fugue
