#include "io/names.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>

#include "io/paths.hpp"

namespace fugue {
namespace {

std::optional<std::string> mapped_name(std::string_view name, int options) {
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(name.data()),
                                             static_cast<utf8proc_ssize_t>(name.size()), &mapped,
                                             static_cast<utf8proc_option_t>(options));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(mapped, std::free);
  if (size < 0) return {};
  return std::string(mapped, mapped + size);
}

// A suffix, and blanks before it, change nothing: "con .txt" is the console too.
bool is_device_name(std::string_view name) {
  constexpr std::array<std::string_view, 6> plain{"con", "prn", "aux", "nul", "conin$", "conout$"};
  constexpr std::array<std::string_view, 3> raised_digits{"\xC2\xB9", "\xC2\xB2", "\xC2\xB3"};
  name = name.substr(0, name.find('.'));
  name = name.substr(0, name.find_last_not_of(' ') + 1);
  if (name.size() > plain.back().size()) return false;
  const std::string stem = folded_name(name);
  if (!stem.starts_with("com") && !stem.starts_with("lpt")) {
    return std::ranges::count(plain, stem) > 0;
  }
  const std::string number = stem.substr(3);
  return (number.size() == 1 && number[0] >= '0' && number[0] <= '9') ||
         std::ranges::count(raised_digits, number) > 0;
}

}  // namespace

bool is_utf8_name(std::string_view name) {
  for (utf8proc_int32_t value = 0; !name.empty();) {
    const utf8proc_ssize_t size =
        utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(name.data()),
                         static_cast<utf8proc_ssize_t>(name.size()), &value);
    if (size < 0) return false;
    name.remove_prefix(static_cast<std::size_t>(size));
  }
  return true;
}

bool is_ascii_name(std::string_view name) {
  return std::ranges::all_of(name, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

std::string windows_objection(std::string_view path) {
  if (const auto at = path.find_first_of("<>:\"\\|?*"); at != std::string_view::npos) {
    return std::string("it has a '") + path[at] + "'";
  }
  if (std::ranges::any_of(path, [](char c) { return static_cast<unsigned char>(c) < ' '; })) {
    return "it has a control character";
  }
  if (!is_utf8_name(path)) return "it is not UTF-8";
  if (path.starts_with('/')) return "it starts with a '/'";
  for (const std::string_view part : parts_of(path)) {
    if (part.ends_with('.')) return "it ends in a dot";
    if (part.ends_with(' ')) return "it ends in a blank";
    if (is_device_name(part)) return std::string(part.substr(0, part.find('.'))) + " is a device";
  }
  return {};
}

std::string composed_name(std::string_view name) {
  return is_ascii_name(name)
             ? std::string(name)
             : mapped_name(name, UTF8PROC_STABLE | UTF8PROC_COMPOSE).value_or(std::string(name));
}

std::optional<std::string> compatible_form(std::string_view text) {
  return mapped_name(text, UTF8PROC_STABLE | UTF8PROC_COMPAT | UTF8PROC_COMPOSE);
}

std::string folded_name(std::string_view name) {
  if (!is_ascii_name(name))
    return mapped_name(name, UTF8PROC_CASEFOLD | UTF8PROC_COMPOSE).value_or(std::string(name));
  std::string folded(name);
  for (char& c : folded) c = ascii_lower_case(c);
  return folded;
}

bool has_suffix(std::string_view name, std::string_view suffix) {
  return name.size() > suffix.size() &&
         std::ranges::equal(name.substr(name.size() - suffix.size()), suffix, {}, ascii_lower_case);
}

}  // namespace fugue
