#pragma once

// Which names disks refuse, and which they take for the same. The rules hold on every system, as a
// stick or a share can bring them along.

#include <optional>
#include <string>
#include <string_view>

namespace fugue {

// Why Windows cannot hold a path whose parts are parted by slashes, as in "it has a ':'". Empty
// where it can. No path that passes names a drive, a stream, a device or a folder further up.
std::string windows_objection(std::string_view path);

bool is_ascii_name(std::string_view name);
bool is_utf8_name(std::string_view name);
// In Unicode's form NFC. Bytes that are no UTF-8 stay as they are, here and below.
std::string composed_name(std::string_view name);
// As a disk sees it that ignores case and Unicode forms.
std::string folded_name(std::string_view name);

// In Unicode's form NFKC; nothing where it is not UTF-8.
std::optional<std::string> compatible_form(std::string_view text);

inline char ascii_lower_case(char c) {
  return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c;
}

// Whether a name has more than a suffix, which is given in lower case. FAT may give it in capitals.
bool has_suffix(std::string_view name, std::string_view suffix);

}  // namespace fugue
