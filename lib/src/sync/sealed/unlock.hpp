#pragma once

// From a passphrase to a FOLDER's keys: starting an encrypted FOLDER, joining one, and changing its
// passphrase. Only the last writes anything; a sync stores what the others find.

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "io/process.hpp"
#include "sync/sealed/keyring.hpp"

namespace fugue {

// A passphrase as it was typed or saved, in the one form that counts: whatever the encoding and the
// Unicode form, and without blanks and line ends around it. Throws for none, or several lines.
std::string normal_passphrase(std::string_view bytes);

// How a new key file is made.
struct Locksmith {
  Cost cost;
  std::function<std::uint64_t()> random = random_number;
};

// Gives a normal passphrase, or throws.
using AskPassphrase = std::function<std::string(const std::string& folder, bool is_new)>;

struct Unlocking {
  enum class Wish : std::uint8_t {
    as_it_is,   // A FOLDER that is not encrypted stays so.
    encrypted,  // An empty one is started.
    checked,    // The same, and the passphrase is asked for even where the keys are known.
    linked,     // It is asked for, and all the keys that it opens are linked.
    readable,   // As it is, with all the keys that it opens, for a command that writes nothing.
  };

  Wish wish = Wish::as_it_is;
  AskPassphrase passphrase;  // It is called once for a FOLDER at most.
  Locksmith locksmith{};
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
