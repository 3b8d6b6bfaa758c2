#pragma once

// Finds, in a note's history, the version from which the note and a conflict copy both descend.

#include <cstdint>
#include <optional>
#include <string>

#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"
#include "text/form.hpp"

namespace fugue {

struct CopyBase {
  std::string text;          // Empty where none is known.
  bool is_presumed = false;  // It is what the first look found lately, and a side may be older.
  bool is_repeat = false;    // The same copy, under the same name, was merged before.
  // What the base would be if a line that one side lacks was taken out for good. That side may also
  // have lost it to the carrier, or the other may have added it again.
  std::optional<std::string> rival{};
};

// `note` is the document's present text. A copy that a person has asked to merge is no repeat.
CopyBase find_copy_base(Ledger& ledger, std::uint64_t document, const Text& note,
                        const LocalFile& copy, bool is_requested);

}  // namespace fugue
