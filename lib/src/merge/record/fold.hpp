#pragma once

// Folding takes in the text of another document, with which a state has no history in common.

#include <cstdint>
#include <set>
#include <string_view>
#include <vector>

#include "crdt/layout.hpp"

namespace fugue {

// A line's identity within a text: a hash of the line and of how often it came before.
std::vector<std::uint64_t> line_marks(std::string_view text);

// The delta that adds to a state the lines of an unrelated text which it lacks, each after the
// shared line that precedes it. Lines whose marks are in the ascending `settled` are left out.
// Where its lines and the state's own are alternatives, an overlap opens. A file that is no prose
// cannot be put together from lines, so there the text becomes another writer's version of all of
// it.
State fold_in(const State& state, std::string_view text,
              const std::vector<std::uint64_t>& settled = {});

// The delta that deletes all but the first copy of each line that was folded in more than once,
// as happens when two devices fold different versions of one text.
State drop_refolded(const State& state);

// The delta that deletes the folded lines with these marks which `other` took in too, and still
// has. A line that a person wrote there is no reason.
State drop_folded_twice(const State& state, const std::set<std::uint64_t>& marks,
                        const State& other);

}  // namespace fugue
