#pragma once

// Who this device is, and what it knows of the others from their cards.

#include <string>
#include <vector>

#include "sync/carrier/carrier.hpp"
#include "sync/engine/job.hpp"

namespace fugue {

// Gives the device its tag and its name. A store that was copied gets a new tag.
void identify_device(FileSystem& files, const Place& place, const SyncJob& job, Bookkeeping& books);
// With `is_all`, those that are not listed are gone. One that cannot be read is passed over.
void read_cards(Carrier& carrier, std::uint64_t number, const std::vector<FolderEntry>& listed,
                bool is_all, Ledger& ledger);
// Makes the device a new card, where what it has or its name has changed.
void update_own_card(Ledger& ledger, bool has_all_blobs);
// Puts that card where it is missing. Gives the files that it replaces, and those of `forgotten`.
std::vector<std::string> put_own_card(Carrier& carrier, std::uint64_t number, Bookkeeping& books,
                                      const std::string& forgotten);
// Throws unless another device has that name.
void require_known_device(const Bookkeeping& books, const std::string& name);

// Each sync leaves its time beside the store, and a watch its process too.
void mark_sync(FileSystem& files, const Place& place, bool has_carrier, bool is_watch);
void mark_end_of_watch(FileSystem& files, const Place& place);
void list_devices(FileSystem& files, const Place& place, const Bookkeeping& books, Report& report);

}  // namespace fugue
