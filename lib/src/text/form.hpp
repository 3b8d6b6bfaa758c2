#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "crdt/state.hpp"

namespace fugue {

// The numbers are stored in registers.
enum class Encoding : std::uint8_t {
  utf8,
  utf8_bom,
  utf16le_bom,
  utf16be_bom,
  utf16le,
  utf16be,
  utf32le_bom,
  utf32be_bom,
  windows1252,
  legacy,  // Some other code page: every byte from 0x80 is held as a stray byte.
};
enum class LineEnds : std::uint8_t { lf, crlf, cr };

// How a text, which is held as Unicode with LF line ends, is written to a file.
struct Form {
  Encoding encoding = Encoding::utf8;
  LineEnds line_ends = LineEnds::lf;

  friend bool operator==(const Form&, const Form&) = default;
};

std::string_view name_of(Encoding encoding);
std::string_view name_of(LineEnds line_ends);

Form form_of(const Registers& registers);
// The registers that change the form in `registers` to `form`.
Registers form_change(const Registers& registers, Form form);

// Each part of the form that one side changed; where both did, ours.
Form merge_forms(Form base, Form ours, Form theirs);

struct Text {
  std::string content;
  Form form;

  friend bool operator==(const Text&, const Text&) = default;
};

// Reads a file so that file_bytes gives it back exactly. Whatever the bytes leave open stays as
// in `previous`. Throws for binary data.
Text read_text(std::string_view bytes, Form previous = {});
// The same, with no copy of plain UTF-8.
Text take_text(std::string bytes, Form previous = {});

// Whether the encoding has every character. Where it has not, file_bytes writes UTF-8.
bool fits(std::string_view content, Encoding encoding);
std::string file_bytes(std::string content, Form form);
// Whether file_bytes would give these bytes.
bool is_written_as(std::string_view content, Form form, std::string_view bytes);

}  // namespace fugue
