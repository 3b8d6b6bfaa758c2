#pragma once

// The history of attachments. A file that a sync replaces or removes is moved onto the device's
// shelf, and so is never copied. What a person replaces is left in the carriers alone.

#include <string>

#include "sync/model/report.hpp"
#include "sync/tree/working_tree.hpp"

namespace fugue {

// Whether a file has an attachment's content. Its stamp tells, or else its hash.
bool holds_blob(FileSystem& files, const std::string& path, const Checkout& attachment);

std::string shelf_path(const Place& place, std::uint64_t document, const Blob& blob);
// Moves a document's old file there from its slot, unless a crashed run has done so already. It
// lasts by the end of the call to `sync_shelf`, which must come before a commit.
void shelve(WorkingTree& tree, Ledger& ledger, std::uint64_t document, const Checkout& old,
            const std::string& slot, Report& report);
void sync_shelf(WorkingTree& tree, const Bookkeeping& books);
void unshelve(WorkingTree& tree, Bookkeeping& books, std::uint64_t document, const Blob& blob);
// Removes the files that the committed bookkeeping does not name.
void sweep_shelf(WorkingTree& tree, const Bookkeeping& books);

}  // namespace fugue
