#pragma once

// Which document a path belongs to. The documents that want one path are its claimants. All this
// runs after the carriers' states are joined.

#include <string>
#include <vector>

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// Gives each new file a document.
void adopt_files(Ledger& ledger, const Attributes& attributes, const std::vector<LocalFile>& files,
                 Report& report);
// The first state of a document that is new at a path.
State new_document(Ledger& ledger, const Attributes& attributes, const LocalFile& file);
// Makes one document of all that claim one path: the least ID takes in the others' lines.
// Attachments get paths of their own instead.
void unify_claims(Ledger& ledger);

}  // namespace fugue
