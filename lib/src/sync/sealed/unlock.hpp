#pragma once

// From a passphrase to a FOLDER's keys: starting an encrypted FOLDER, joining one, and changing its
// passphrase. Only the last writes anything; a sync stores what the others find.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "fugue/sync_types.hpp"
#include "io/process.hpp"
#include "sync/sealed/keyring.hpp"

namespace fugue {

// As `normal_passphrase` in fugue/sync.hpp.
std::string passphrase_in(std::string_view bytes);

// How a new key file is made.
struct Locksmith {
  Cost cost;
  std::function<std::uint64_t()> random = random_number;
};

struct Unlocking {
  EncryptionMode mode = EncryptionMode::as_it_is;
  AskPassphrase passphrase;  // It gives a normal one, and is called once for a FOLDER at most.
  Locksmith locksmith{};
  bool only_reads = false;  // It takes all the keys that the passphrase opens, linked or not.
};

// The keys of a resolved FOLDER, given those that the device has; nothing for a clear one. Throws
// for a wrong passphrase, one that opens keys which are not linked, a key file that is late, and a
// FOLDER to encrypt that is not empty.
std::optional<Keyring> unlock(FileSystem& files, const std::string& folder,
                              std::optional<Keyring> known, const Unlocking& unlocking);

// Puts a new key file in the place of each key's. The keys stay, so nothing is sealed again.
void change_passphrase(FileSystem& files, const std::string& folder, Keyring ring,
                       std::string_view passphrase, const Locksmith& locksmith = {});

}  // namespace fugue
