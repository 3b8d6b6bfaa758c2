#include "text/printable.hpp"

#include <algorithm>

#include "crdt/hash.hpp"
#include "crdt/values.hpp"

namespace fugue {
namespace {

bool is_unsafe(char32_t value) {
  return value < 0x20 || (value >= 0x7F && value <= 0x9F) || is_surrogate(value) ||
         (value >= 0x2028 && value <= 0x202E) || (value >= 0x2066 && value <= 0x2069);
}

std::string escape(char32_t value) {
  if (value == '\n') return "\\n";
  if (value == '\r') return "\\r";
  if (value == '\t') return "\\t";
  if (value == bare_lf_mark) return "";
  if (value < 0x80 || is_stray_byte(value)) return "\\x" + hex(value).substr(14);
  return "\\u" + hex(value).substr(12);
}

}  // namespace

std::string printable(std::string_view bytes, std::string_view allowed) {
  std::string result;
  while (!bytes.empty()) {
    CodePoint point = first_code_point(bytes);
    if (point.size == 0) point = {stray_byte_base + static_cast<unsigned char>(bytes[0]), 1};
    if (is_unsafe(point.value) && allowed.find(bytes[0]) == std::string_view::npos) {
      result += escape(point.value);
    } else {
      result += bytes.substr(0, point.size);
    }
    bytes.remove_prefix(point.size);
  }
  return result;
}

std::string excerpt_of(std::string_view text) {
  constexpr std::size_t most = 60;
  while (text.ends_with('\n')) text.remove_suffix(1);
  const std::size_t count = count_code_points(text.substr(0, 4 * most + 4));
  if (count <= most) return printable(text);
  return printable(text.substr(0, bytes_of_first(Payload::text, text, most))) + "...";
}

std::string size_text(std::uint64_t bytes) {
  if (bytes < 1000) return std::to_string(bytes) + " B";
  std::uint64_t tenths = (bytes + 50) / 100;
  std::string_view prefixes = "kMGT";
  for (; tenths >= 10'000 && prefixes.size() > 1; prefixes.remove_prefix(1))
    tenths = (tenths + 500) / 1000;
  return std::to_string(tenths / 10) + "." + std::to_string(tenths % 10) + " " + prefixes[0] + "B";
}

}  // namespace fugue
