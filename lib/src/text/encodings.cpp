#include "text/encodings.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "fugue/error.hpp"

namespace fugue {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view utf8_bom = "\xEF\xBB\xBF";

struct Wide {
  Encoding encoding;
  std::string_view bom;
  std::size_t unit;
  bool big_endian;
};

// UTF-32LE comes first, since its mark begins with that of UTF-16LE.
constexpr std::array<Wide, 6> wide_encodings{{
    {Encoding::utf32le_bom, "\xFF\xFE\0\0"sv, 4, false},
    {Encoding::utf32be_bom, "\0\0\xFE\xFF"sv, 4, true},
    {Encoding::utf16le_bom, "\xFF\xFE", 2, false},
    {Encoding::utf16be_bom, "\xFE\xFF", 2, true},
    {Encoding::utf16le, "", 2, false},
    {Encoding::utf16be, "", 2, true},
}};

// Bytes 0x80 to 0x9F of Windows-1252. Its five gaps map to themselves, so every byte has a value.
constexpr std::u32string_view windows1252_block =
    U"\x20AC\x81\x201A\x0192\x201E\x2026\x2020\x2021\x02C6\x2030\x0160\x2039\x0152\x8D\x017D\x8F"
    U"\x90\x2018\x2019\x201C\x201D\x2022\x2013\x2014\x02DC\x2122\x0161\x203A\x0153\x9D\x017E\x0178";

const Wide* find_wide(Encoding encoding) {
  const auto* found = std::ranges::find(wide_encodings, encoding, &Wide::encoding);
  return found == wide_encodings.end() ? nullptr : found;
}

std::optional<char> windows1252_byte(char32_t value) {
  if (value < 0x80 || (value >= 0xA0 && value <= 0xFF)) return static_cast<char>(value);
  const std::size_t at = windows1252_block.find(value);
  if (at == std::u32string_view::npos) return {};
  return static_cast<char>(0x80 + at);
}

bool is_odd_control(char32_t value) {
  return value < 0x20 &&
         "\a\b\t\n\v\f\r\x1A\x1B"sv.find(static_cast<char>(value)) == std::string_view::npos;
}

// Goes through bytes as UTF-8, calling `valid` with each stretch that is, and `stray` with each
// byte that is not.
template <class Valid, class Stray>
void scan_utf8(std::string_view bytes, Valid valid, Stray stray) {
  while (!bytes.empty()) {
    std::size_t size = ascii_prefix(bytes);
    if (size == 0) {
      const CodePoint point = first_code_point(bytes);
      size = is_surrogate(point.value) ? 0 : point.size;
    }
    size > 0 ? valid(bytes.substr(0, size)) : stray(static_cast<unsigned char>(bytes.front()));
    bytes.remove_prefix(std::max<std::size_t>(size, 1));
  }
}

std::string with_stray_bytes(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  scan_utf8(
      bytes, [&](std::string_view valid) { text += valid; },
      [&](unsigned char byte) { append_code_point(text, stray_byte_base + byte); });
  return text;
}

std::optional<std::string> decode_wide(std::string_view bytes, const Wide& wide) {
  if (!bytes.starts_with(wide.bom) || bytes.size() % wide.unit != 0) return {};
  bytes.remove_prefix(wide.bom.size());
  const auto take_unit = [&] {
    char32_t unit = 0;
    for (std::size_t at = 0; at < wide.unit; ++at) {
      unit =
          unit << 8 | static_cast<unsigned char>(bytes[wide.big_endian ? at : wide.unit - 1 - at]);
    }
    bytes.remove_prefix(wide.unit);
    return unit;
  };
  std::string text;
  std::size_t count = 0;
  std::size_t ascii = 0;
  for (; !bytes.empty(); ++count) {
    char32_t value = take_unit();
    if (wide.unit == 2 && value >> 10 == 0xD800 >> 10 && !bytes.empty()) {
      const char32_t low = take_unit();
      if (low >> 10 != 0xDC00 >> 10) return {};
      value = 0x10000 + ((value & 0x3FF) << 10 | (low & 0x3FF));
    }
    if (value == 0 || is_surrogate(value) || value > 0x10FFFF) return {};
    if (wide.bom.empty() && is_odd_control(value)) return {};
    if (value < 0x80) ++ascii;
    append_code_point(text, value);
  }
  // Without a mark, only a fair share of ASCII tells text from other pairs of bytes.
  if (wide.bom.empty() && 8 * ascii < count) return {};
  return text;
}

[[noreturn]] void refuse_binary(const std::string& sign) {
  throw Error(Error::Code::binary,
              "it is a binary file (" + sign +
                  "), and fugue merges only text; save it as plain text first");
}

// Western text has its accented letters one by one. Other scripts come in whole words.
bool looks_western(std::string_view bytes) {
  std::size_t high = 0;
  std::size_t in_long_runs = 0;
  std::size_t run = 0;
  for (const char byte : bytes) {
    run = static_cast<unsigned char>(byte) >= 0x80 ? run + 1 : 0;
    if (run > 0) ++high;
    if (run >= 3) in_long_runs += run == 3 ? 3 : 1;
  }
  return 3 * in_long_runs <= high;
}

Unicode decode_code_page(std::string_view bytes, Encoding previous) {
  const bool is_known = previous == Encoding::windows1252 || previous == Encoding::legacy;
  Unicode result{{}, previous};
  if (!is_known) result.encoding = looks_western(bytes) ? Encoding::windows1252 : Encoding::legacy;
  for (const char byte : bytes) {
    char32_t value = static_cast<unsigned char>(byte);
    if (value >= 0x80 && result.encoding == Encoding::legacy) value += stray_byte_base;
    if (value >= 0x80 && value < 0xA0) value = windows1252_block[value - 0x80];
    append_code_point(result.text, value);
  }
  return result;
}

Unicode decode_narrow(std::string bytes, Encoding previous) {
  if (bytes.starts_with(utf8_bom)) {
    return {with_stray_bytes(std::string_view(bytes).substr(utf8_bom.size())), Encoding::utf8_bom};
  }
  std::size_t sequences = 0;
  std::size_t strays = 0;
  scan_utf8(
      bytes, [&](std::string_view valid) { sequences += (valid[0] & 0x80) != 0 ? 1U : 0U; },
      [&](unsigned char /*byte*/) { ++strays; });
  const bool was_code_page = previous == Encoding::windows1252 || previous == Encoding::legacy;
  if (strays == 0) {
    return {std::move(bytes), sequences == 0 && was_code_page ? previous : Encoding::utf8};
  }
  const auto controls = std::ranges::count_if(
      bytes, [](char byte) { return is_odd_control(static_cast<unsigned char>(byte)); });
  if (static_cast<std::size_t>(controls) > bytes.size() / 32 + 1)
    refuse_binary("it has many control characters");
  // Multi-byte code pages form valid sequences by chance, in a minority of their characters.
  const bool is_utf8_with_strays =
      looks_western(bytes) ? sequences > 0 && !was_code_page : 2 * sequences >= strays;
  if (is_utf8_with_strays || sequences >= strays) return {with_stray_bytes(bytes), Encoding::utf8};
  return decode_code_page(bytes, previous);
}

template <class Visit>
void for_each_code_point(std::string_view text, Visit visit) {
  while (!text.empty()) {
    const CodePoint point = first_code_point(text);
    visit(point.value, text.substr(0, point.size));
    text.remove_prefix(point.size);
  }
}

std::string encode_wide(std::string_view text, const Wide& wide) {
  std::string bytes(wide.bom);
  const auto add_unit = [&](char32_t unit) {
    for (std::size_t at = 0; at < wide.unit; ++at) {
      bytes += static_cast<char>(unit >> 8 * (wide.big_endian ? wide.unit - 1 - at : at));
    }
  };
  for_each_code_point(text, [&](char32_t value, std::string_view /*utf8*/) {
    if (wide.unit == 2 && value >= 0x10000) {
      add_unit(0xD800 + ((value - 0x10000) >> 10));
      value = 0xDC00 + (value & 0x3FF);
    }
    add_unit(value);
  });
  return bytes;
}

}  // namespace

Unicode to_unicode(std::string bytes, Encoding previous) {
  const bool has_zero = bytes.find('\0') != std::string_view::npos;
  for (const Wide& wide : wide_encodings) {
    if (wide.bom.empty() && !has_zero) break;
    if (auto text = decode_wide(bytes, wide)) return {std::move(*text), wide.encoding};
  }
  if (has_zero) refuse_binary("it has a zero byte at offset " + std::to_string(bytes.find('\0')));
  return decode_narrow(std::move(bytes), previous);
}

bool is_likely_data(std::string_view bytes) {
  // A PDF may be all ASCII, and counts the bytes up to each of its parts.
  if (bytes.starts_with("%PDF-")) return true;
  const auto is_odd = [](char byte) { return is_odd_control(static_cast<unsigned char>(byte)); };
  if (bytes.find('\0') != std::string_view::npos || std::ranges::none_of(bytes, is_odd))
    return false;
  bool has_strays = false;
  scan_utf8(
      bytes, [](std::string_view /*valid*/) {}, [&](unsigned char /*byte*/) { has_strays = true; });
  return has_strays;
}

bool fits(std::string_view content, Encoding encoding) {
  if (encoding == Encoding::utf8 || encoding == Encoding::utf8_bom) return true;
  const bool is_wide = find_wide(encoding) != nullptr;
  bool all = true;
  for_each_code_point(content, [&](char32_t value, std::string_view /*utf8*/) {
    if (value < 0x80 || value == bare_lf_mark) return;
    if (is_stray_byte(value)) {
      all = all && !is_wide;
    } else {
      all = all && (is_wide || (encoding == Encoding::windows1252 && windows1252_byte(value)));
    }
  });
  return all;
}

std::string from_unicode(std::string text, Encoding encoding) {
  if (const Wide* wide = find_wide(encoding)) return encode_wide(text, *wide);
  // Every stray byte's escape starts with 0xED.
  if (encoding == Encoding::utf8 && text.find('\xED') == std::string::npos) return text;
  std::string bytes(encoding == Encoding::utf8_bom ? utf8_bom : "");
  bytes.reserve(text.size() + utf8_bom.size());
  for_each_code_point(text, [&](char32_t value, std::string_view utf8) {
    if (is_stray_byte(value)) {
      bytes += static_cast<char>(value - stray_byte_base);
    } else if (encoding == Encoding::windows1252) {
      bytes += windows1252_byte(value).value();
    } else {
      bytes += utf8;
    }
  });
  return bytes;
}

}  // namespace fugue
