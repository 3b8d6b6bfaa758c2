#pragma once

// Which document a path belongs to. The documents that want one path are its claimants. All this
// runs after the carriers' states are joined.

#include <string>
#include <vector>

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// A document's ID is a hash of its first path and content. A note that is made after a device's
// first sync differs from that in these bits, so that a copy of its start can still be recognised.
inline constexpr std::uint64_t own_id_bits = 0xFFFFFFFF;

// The state with which a file starts as the document `id`, or for 0, as the one that its path and
// content name.
State first_version(Objects& objects, const Attributes& attributes, const LocalFile& file,
                    std::uint64_t id);
// Makes a new file the checkout of a state that has its content.
void check_out_as(Ledger& ledger, const Digest& base, const LocalFile& file);
// Gives each new file a document.
void adopt_files(Ledger& ledger, const Attributes& attributes, const std::vector<LocalFile>& files,
                 Report& report);
// The first state of a document that is new at a path.
State new_document(Ledger& ledger, const Attributes& attributes, const LocalFile& file);
// Makes one document of all that claim one path: the least ID takes in the others' lines.
// Attachments get paths of their own instead.
void unify_claims(Ledger& ledger);

}  // namespace fugue
