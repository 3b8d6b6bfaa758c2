#pragma once

// The rules for a stretch that both sides changed. What no rule names is an overlap.

#include <optional>
#include <string>

#include "merge/policy/changes.hpp"

namespace fugue::policy {

struct Collision {
  const Changed& changed;
  const Rules& rules;
  std::span<const Change> changes;
  std::size_t begin = 0;
  std::size_t end = 0;
  std::string_view base{};
  std::array<std::string, 2>
      sides{};  // The lesser text first, so that no rule can tell who merges.
};

struct Ruling {
  std::string text;
  Outcome outcome = Outcome::apart;
};

// For changes that take out the same bytes, or insert at one place. Nothing for an overlap.
std::optional<Ruling> rule_on(const Changed& changed, std::span<const Change> changes,
                              const Rules& rules);

// For two changes by different sides that follow each other within some lines.
Outcome outcome_of_neighbours(const Changed& changed, const Change& first, const Change& second);

// Whether two texts have the same words and outline, and differ in bullets, emphasis or blanks.
bool are_restylings(std::string_view a, std::string_view b, const Rules& rules);

}  // namespace fugue::policy
