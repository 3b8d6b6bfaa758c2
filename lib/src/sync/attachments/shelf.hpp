#pragma once

// The history of attachments. A file that a sync replaces or removes is moved onto the device's
// shelf, and so is never copied. What a person replaces is left in the carriers alone.

#include <cstdint>
#include <string>

#include "sync/device.hpp"

namespace fugue {

// Whether a file has an attachment's content. Its stamp tells, or else its hash.
bool holds_blob(FileSystem& files, const std::string& path, const Checkout& attachment);

bool is_shelved(Device& device, std::uint64_t document);
// Moves a document's old file there from its slot, unless a crashed run has done so already.
void shelve(Device& device, std::uint64_t document, const Checkout& old, const std::string& slot);
// Drops the copy of what a document's file holds now.
void unshelve(Device& device, std::uint64_t document);
// Makes what was shelved last, before a commit.
void sync_shelf(Device& device);

// Drops what is too old, what a file in the place has too, and all but a file's last few versions.
void tidy_shelf(Device& device);

}  // namespace fugue
