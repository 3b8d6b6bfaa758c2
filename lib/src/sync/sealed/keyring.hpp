#pragma once

// What a device knows of one encrypted FOLDER's keys, and how it keeps that in .fugue/keys/.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/file_system.hpp"
#include "sync/sealed/formats.hpp"

namespace fugue {

struct Keyring {
  // One, unless a person has linked others to it. All are read with, and the first written with.
  std::set<SecretKey> keys;
  // Each key's latest, to put back where the FOLDER loses them.
  std::set<KeyFile> key_files;

  bool has_key_of(const KeyFile& file) const;
  // Takes a key file of one of the keys, unless a later one has replaced it.
  void add(const KeyFile& file);
  void add(const Keyring& other);
};

// `store` is the folder for a place's bookkeeping, and `folder` a resolved FOLDER. A ring that is
// damaged counts as none: the passphrase brings it back.
std::optional<Keyring> load_keyring(FileSystem& files, const std::string& store,
                                    const std::string& folder);
// Writes only where it changed, for the owner's eyes alone. The caller holds the store's lock.
void save_keyring(FileSystem& files, const std::string& store, const std::string& folder,
                  const Keyring& ring);
// Whether any FOLDER of the place has ever had one.
bool has_keyrings(FileSystem& files, const std::string& store);
void remove_keyring(FileSystem& files, const std::string& store, const std::string& folder);

}  // namespace fugue
