#pragma once

// The layer between a sync and a carrier's files. Nothing above it knows if they are encrypted.
// No name is ever decrypted, so a sync with nothing to do costs what a clear one does.

#include <memory>
#include <set>
#include <string>

#include "sync/carrier/carrier.hpp"
#include "sync/sealed/key.hpp"

namespace fugue {

// Clear files in it are reported, and never listed.
std::unique_ptr<Carrier> sealed_carrier(std::unique_ptr<Carrier> inner, std::set<SecretKey> keys);
// Its listing throws where there are sealed files, before anything is written beside them.
// `was_used` says that this device has synced through it in the clear.
std::unique_ptr<Carrier> clear_carrier(std::unique_ptr<Carrier> inner, bool was_used = false);

[[noreturn]] void throw_key_is_late(const std::string& folder, bool was_clear = false);
[[noreturn]] void throw_passphrase_is_needed(const std::string& folder, bool was_clear = false);

}  // namespace fugue
