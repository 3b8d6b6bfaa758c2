#pragma once

// Two sides' changes to one base, which is what the rules for prose and code work on.

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "merge/policy/kind.hpp"

namespace fugue::policy {

// The bytes of the base from `begin` up to `end` become `text`.
struct Change {
  static constexpr int both = 2;

  std::size_t begin = 0;
  std::size_t end = 0;
  std::string text;
  int side = 0;
  bool is_overlap = false;  // It brings a line that the other side removed, or moved elsewhere.

  bool inserts() const { return begin == end; }
};

// A base that ends in a line break, with the text around it.
struct Changed {
  std::string_view base;
  std::string_view before;
  std::string_view after;
  std::vector<Change> changes;  // Ascending. Those of one side do not meet.
  std::string_view listed{};    // As in a Part.

  void sort();
  std::string_view removed_by(const Change& change) const {
    return base.substr(change.begin, change.end - change.begin);
  }
  // Whether a change takes out and puts in nothing but whole lines.
  bool is_lines(const Change& change) const;
  // Whether it only alters the blanks between words, as a re-wrap does.
  bool is_spacing(const Change& change) const;
  // The lines above and below a byte, as far as a rule looks.
  std::string lines_above(std::size_t offset) const;
  std::string lines_below(std::size_t offset) const;
};

std::vector<Change> changes_between(std::string_view base, std::string_view text, int side);

// A stretch of the base with one side's changes, or with all of them.
std::string with_changes(std::string_view base, std::size_t begin, std::size_t end,
                         std::span<const Change> changes, int side = Change::both);

}  // namespace fugue::policy
