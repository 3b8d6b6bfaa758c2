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
  // A later version that the copy has seen. The note had it too, and then lost it: to a person's
  // edit, which would make it the true base, or to the carrier.
  std::optional<std::string> later{};
};

// `note` is the document's present text. A copy that a person has asked to merge is no repeat.
CopyBase find_copy_base(Ledger& ledger, std::uint64_t document, const Text& note,
                        const LocalFile& copy, bool is_requested);

}  // namespace fugue
