#pragma once

// Writes edits into the list, with their sights.

#include <vector>

#include "merge/record/record.hpp"
#include "merge/render/file_text.hpp"

namespace fugue {

// The edits ascend, and count in the list's text. Sights that met, or that others' edits have
// changed, are renewed too. Afterwards the file's text is the list's, and just `open` is open,
// whose bytes count in the new text. `file` is that of `state`, and is used up.
Recording save(const State& state, const Layout& layout, FileText& file,
               const std::vector<Edit>& edits, const std::vector<policy::Finding>& open,
               WriterId writer_id = 0);

}  // namespace fugue
