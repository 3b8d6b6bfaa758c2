#pragma once

// Tells of overlaps. An open one is part of its document's state, so every device finds it there
// until someone settles it. One between edits without sights is known only to the device that
// joined them, which remembers it for a while.

#include "sync/device.hpp"

namespace fugue {

// Reports those that the files show, before anything new is joined.
void list_standing_overlaps(Device& device);

// Remembers those of a join of `ours` and `theirs` that are no part of the state.
void note_unsighted_overlaps(Device& device, const State& ours, const State& theirs);

// Reports the open ones that this pass has brought.
void note_opened_overlaps(Device& device);

// The documents with open overlaps whose files lie at or below a path, by their paths.
std::map<std::string, std::uint64_t> disputed_documents(Device& device, const std::string& path);

// Remembers the close merges that this pass brought, for `status` and the history.
void note_close_merges(Device& device);

}  // namespace fugue
