#include "text/form.hpp"

#include <array>
#include <utility>

#include "crdt/limits.hpp"
#include "fugue/error.hpp"
#include "text/encodings.hpp"
#include "text/line_ends.hpp"

namespace fugue {
namespace {

constexpr std::string_view encoding_register = "enc";
constexpr std::string_view line_ends_register = "eol";

constexpr std::array encoding_names{
    "utf-8",    "utf-8 with bom",    "utf-16le with bom", "utf-16be with bom", "utf-16le",
    "utf-16be", "utf-32le with bom", "utf-32be with bom", "windows-1252",      "legacy"};
constexpr std::array line_end_names{"lf", "crlf", "cr"};

// A value that this release does not know reads as the default.
template <class Enum>
Enum enum_in(const Registers& registers, std::string_view name, std::size_t count) {
  const std::string_view value = register_value(registers, name);
  const bool known = value.size() == 1 && static_cast<unsigned char>(value[0]) < count;
  return known ? static_cast<Enum>(value[0]) : Enum{};
}

void require_within_limit(std::string_view bytes) {
  if (bytes.size() > max_value_bytes) {
    throw Error(Error::Code::too_large,
                "the text passes the limit of 256 MiB; split it into parts");
  }
}

}  // namespace

std::string_view name_of(Encoding encoding) {
  return encoding_names.at(static_cast<std::size_t>(encoding));
}

std::string_view name_of(LineEnds line_ends) {
  return line_end_names.at(static_cast<std::size_t>(line_ends));
}

Form form_of(const Registers& registers) {
  return {enum_in<Encoding>(registers, encoding_register, encoding_names.size()),
          enum_in<LineEnds>(registers, line_ends_register, line_end_names.size())};
}

Registers form_change(const Registers& registers, Form form) {
  Registers change;
  const auto set = [&](std::string_view name, auto before, auto after) {
    if (before == after) return;
    change.emplace(name, next_register(registers, name, std::string(1, static_cast<char>(after))));
  };
  const Form old = form_of(registers);
  set(encoding_register, old.encoding, form.encoding);
  set(line_ends_register, old.line_ends, form.line_ends);
  return change;
}

Form merge_forms(Form base, Form ours, Form theirs) {
  return {ours.encoding == base.encoding ? theirs.encoding : ours.encoding,
          ours.line_ends == base.line_ends ? theirs.line_ends : ours.line_ends};
}

Text read_text(std::string_view bytes, Form previous) {
  require_within_limit(bytes);
  return take_text(std::string(bytes), previous);
}

Text take_text(std::string bytes, Form previous) {
  require_within_limit(bytes);
  auto [content, encoding] = to_unicode(std::move(bytes), previous.encoding);
  const LineEnds line_ends = detect_line_ends(content, previous.line_ends);
  Text text{to_lf(std::move(content), line_ends), {encoding, line_ends}};
  require_within_limit(text.content);
  return text;
}

bool is_written_as(std::string_view content, Form form, std::string_view bytes) {
  // The mark of a bare LF and every stray byte's escape start with 0xED.
  if (form == Form{} && content.find('\xED') == std::string_view::npos) return content == bytes;
  return file_bytes(std::string(content), form) == bytes;
}

std::string file_bytes(std::string content, Form form) {
  const Encoding encoding = fits(content, form.encoding) ? form.encoding : Encoding::utf8;
  return from_unicode(from_lf(std::move(content), form.line_ends), encoding);
}

}  // namespace fugue
