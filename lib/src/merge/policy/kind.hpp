#pragma once

// A kind of file: how its versions merge, and what shows at an overlap. Each is one file in
// merge/kinds/, and the build finds them there: NAME.cpp defines `const Kind kinds::NAME`.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "diff/align.hpp"
#include "merge/policy/region.hpp"

namespace fugue::policy {

struct Rules;

struct Kind {
  std::string_view name;
  std::string_view suffixes{};  // In lower case, each followed by a blank. A whole name serves too.
  bool is_prose = false;        // It has headings, sentences and front matter.
  bool shows_one = true;        // At an overlap, as two versions would break the file.

  // The rest is for a kind that merges by its structure. A save of such a file keeps all of it in
  // sight, so that a merge has each writer's whole text.

  // Nothing where a version does not parse. The file then counts as code.
  std::optional<Decision> (*merge)(std::span<const Version>, const Rules&) = nullptr;
  // The stretches of bytes that are the same key, value or cell in two texts, in any order. Nothing
  // where one does not parse.
  std::optional<std::vector<Hunk>> (*match)(std::string_view before,
                                            std::string_view after) = nullptr;
  std::string_view filler{};  // What may stand between those, and is no part of any.
  // Whether a text is of this kind, whatever its name.
  bool (*recognises)(std::string_view text) = nullptr;
};

std::span<const Kind* const> all_kinds();
// Null for any other name.
const Kind* kind_named(std::string_view name);
const Kind& kind_of_file(std::string_view path, std::string_view text = {});

struct Rules {
  const Kind* kind = &kind_of_file({});
  bool is_strict = false;  // Edits that are close overlap.

  friend bool operator==(const Rules&, const Rules&) = default;
};

// Applies a value of the attribute `fugue`: a kind, `strict`, or both with a comma. Throws for any
// other.
Rules with_attribute(Rules rules, std::string_view value);

}  // namespace fugue::policy
