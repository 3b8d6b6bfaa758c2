#pragma once

// Overlaps of edits that have no sights: those by index, and those of format 1. Only two sides
// together show them, so they are told once, by the merge, and the text stays the list's.

#include <functional>
#include <vector>

#include "crdt/listed.hpp"
#include "merge/render/file_text.hpp"

namespace fugue {

// `file` is that of a state which contains both sides. `removals` is asked only where needed.
std::vector<Overlap> find_unsighted(const Structure& ours, const Structure& theirs,
                                    const FileText& file,
                                    const std::function<std::vector<Removal>()>& removals);

}  // namespace fugue
