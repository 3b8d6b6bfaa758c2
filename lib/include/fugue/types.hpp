#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace fugue {

/// How concurrent insertions at one place are ordered. Fixed when a document is created.
enum class Order { fuguemax, fugue };

/// The lasting name of one value: it stays with that value through every edit, join and save.
struct Id {
  std::uint64_t replica = 0;
  std::uint64_t counter = 0;

  friend auto operator<=>(const Id&, const Id&) = default;
};

/// A place where two sides' edits need a person's eye. The merged state holds both.
struct Overlap {
  enum class Kind {
    inside_removed,  ///< One side wrote inside text that the other replaced or deleted.
    near_copies,     ///< Both sides wrote at one place, and only one of the two may be meant.
  };

  Kind kind = Kind::inside_removed;
  std::size_t line = 0;  ///< In the merged text, from 1.
  std::string excerpt;   ///< Short, valid UTF-8 on one line, with control characters escaped.

  friend bool operator==(const Overlap&, const Overlap&) = default;
};

/// An overlap that is part of a state, and stays open on every copy until someone settles it.
struct OpenOverlap : Overlap {
  std::string shown;                  ///< What the file has from `line` on, as UTF-8 with LF.
  std::vector<std::string> versions;  ///< Each side's lines; empty for a side that has none here.

  friend bool operator==(const OpenOverlap&, const OpenOverlap&) = default;
};

/// A place where two sides' edits to one sentence were both taken. It needs no answer, but the two
/// may contradict each other.
struct CloseMerge {
  std::size_t line = 0;  ///< In the merged text, from 1.
  std::string excerpt;   ///< As that of an Overlap.

  friend bool operator==(const CloseMerge&, const CloseMerge&) = default;
};

/// How a text merges; see fugue-merges(7).
struct MergeRules {
  std::string kind = "prose";  ///< Or "code", "json", "table" or "whole".
  bool is_strict = false;      ///< What would be a close merge is an overlap.

  friend bool operator==(const MergeRules&, const MergeRules&) = default;
};

/// One step of a join's effect: at `index`, `erased` values went and `inserted` values came.
/// Steps ascend and apply in turn, so the new values stand at `index` in the joined sequence too.
struct Change {
  std::size_t index = 0;
  std::size_t erased = 0;
  std::size_t inserted = 0;

  friend bool operator==(const Change&, const Change&) = default;
};

}  // namespace fugue
