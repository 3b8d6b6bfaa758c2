#pragma once

// Words as a reader takes them, for judging a merge. They are coarser than tokens: a link, an
// address, a [[name]], inline code and a number are one word each, and where a script has no
// spaces, so is a clause.

#include <compare>
#include <string_view>
#include <vector>

#include "text/tokens.hpp"

namespace fugue {

// The words and the marks between them, without blanks.
std::vector<Token> words_and_marks(std::string_view text);

// Of a byte. All that are not ASCII count.
inline bool is_letter_or_digit(char c) {
  const auto byte = static_cast<unsigned char>(c);
  return byte >= 0x80 || static_cast<unsigned char>(byte - '0') < 10 ||
         static_cast<unsigned char>((byte | 0x20) - 'a') < 26;
}

bool has_word(std::string_view text);
std::string_view trimmed(std::string_view text);

// Whether two texts share most of their words, or one has the other in it.
bool are_near_copies(std::string_view a, std::string_view b);

// As people sort: letters in either case alike, numbers by their value, and marks left out.
std::weak_ordering compare_naturally(std::string_view a, std::string_view b);

}  // namespace fugue
