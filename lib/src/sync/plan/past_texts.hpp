#pragma once

// The versions of a note that a conflict copy may descend from.

#include <cstdint>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "io/calendar.hpp"
#include "sync/store/ledger.hpp"
#include "text/form.hpp"
#include "text/tokens.hpp"

namespace fugue {

// A device is taken to get a note within this time.
inline constexpr Time longest_absence = 7 * one_day;

struct PastText {
  Version version;
  Time time = 0;  // When it came; 0 for before the history's start.
  Cause cause = Cause::local;
  Time saved = 0;
  std::string text{};
};

// Oldest first: the file's versions, and the copies that went into it. `note` is the present text.
std::vector<PastText> past_texts(Ledger& ledger, std::uint64_t document, const Text& note);

// Without their line breaks.
using LineTexts = std::unordered_set<std::string_view>;
LineTexts lines_in(std::string_view text);

// A text's blank lines, and the others that pass a test.
template <class Test>
std::string lines_that(std::string_view text, Test passes) {
  std::string kept;
  for (const std::string_view line : split_lines(text)) {
    if (is_all_space(line) || passes(line.substr(0, line.find('\n')))) kept += line;
  }
  return kept;
}

}  // namespace fugue
