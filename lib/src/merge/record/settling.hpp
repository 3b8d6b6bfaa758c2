#pragma once

// What a save does to the overlaps that are open.

#include <deque>
#include <string>
#include <vector>

#include "merge/policy/region.hpp"
#include "merge/record/record.hpp"

namespace fugue {

struct Settling {
  std::vector<Edit> edits;
  std::vector<policy::Finding> open;  // With their bytes in the new text.
  std::deque<std::string> texts;      // What the edits view.
};

// An edit of an overlap's lines settles it. Where a version is hidden, only an edit of what differs
// does, and any other goes into all versions. A choice is an edit too, which `chosen` marks.
Settling settle_by(std::string_view text, std::vector<Edit> edits,
                   std::vector<policy::Finding> overlaps, const std::vector<bool>& chosen = {});

// The edit that puts a text in the place of an overlap. It writes the text anew even where that
// stands there already: two people who each deleted the other's version would lose both.
Edit choice_of(std::string_view text, const policy::Finding& overlap, std::string_view chosen);

}  // namespace fugue
