#pragma once

// Two attachments cannot be merged, so both are kept, one under a second name. Every device that
// sees the two makes the same edits for that, and so they count once.

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"

namespace fugue {

// Gives each concurrent edition of the changed attachments a document of its own.
void part_editions(Ledger& ledger);
// For an attachment whose path belongs to the document `keeper`.
void give_way(Ledger& ledger, std::uint64_t document, std::uint64_t keeper);
// Tells of each file that still has its second name.
void tell_second_names(const Ledger& ledger, Report& report);

}  // namespace fugue
