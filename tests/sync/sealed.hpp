#pragma once

// What tests of an encrypted FOLDER start from.

#include "support/machine.hpp"
#include "support/random.hpp"
#include "sync/engine/entry.hpp"
#include "sync/engine/sync.hpp"

namespace fugue::test {

inline const std::string phrase = "plum anvil river quartz";

// The least work for Argon2id, and keys that follow from the seed.
inline Locksmith quick_locksmith(std::uint64_t seed) {
  return {{1, 8}, [random = Random(seed)]() mutable { return random.number(); }};
}

// As `fugue sync PATH FOLDER --encrypt`, but quick.
inline void start_encrypted(FileSystem& files, const std::string& path, const std::string& folder,
                            std::uint64_t seed, const std::string& passphrase = phrase) {
  SyncJob options;
  options.folder = folder;
  const Unlocking unlocking{EncryptionMode::required,
                            [&](const std::string&, bool) { return passphrase; },
                            quick_locksmith(seed)};
  const Place place = enter_places(files, path, options, unlocking).at(0);
  sync(files, place, options);
}

}  // namespace fugue::test
