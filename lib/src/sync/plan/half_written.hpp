#pragma once

// Signs that a carrier has written only the start of a conflict copy, or of the version that has
// won its note's name.

#include <cstdint>
#include <string_view>

#include "sync/store/ledger.hpp"
#include "text/form.hpp"

namespace fugue {

// Whether either is empty, or ends inside a character or inside one of the other's lines.
bool is_half_written(const Text& note, std::string_view copy_bytes);

// A copy has lost to another version, of which the note may be none yet, or only the start. This
// remembers the note as it was at the copy's merge. `is_file` is false for a copy from the history.
void await_winner(Ledger& ledger, std::uint64_t document, const Text& note, std::string_view base,
                  std::string_view copy, bool is_file);
// Whether a note's copy has come ahead of the winner, and the save in hand may be that.
bool take_awaited_winner(Ledger& ledger, std::uint64_t document, std::string_view bytes,
                         Time saved);

}  // namespace fugue
