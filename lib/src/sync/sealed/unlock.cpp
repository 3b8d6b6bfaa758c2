#include "sync/sealed/unlock.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "crdt/varint.hpp"
#include "io/calendar.hpp"
#include "io/names.hpp"
#include "io/paths.hpp"
#include "sync/carrier/directory.hpp"
#include "sync/model/litter.hpp"
#include "sync/sealed/key_folder.hpp"
#include "sync/sealed/sealed_carrier.hpp"
#include "text/form.hpp"

namespace fugue {
namespace {

std::string random_bytes(const Locksmith& locksmith, std::size_t size) {
  std::string bytes;
  while (bytes.size() < size) append_fixed(bytes, locksmith.random(), 8);
  return bytes;
}

// What systems and carriers put into a folder that a person takes for empty.
bool is_litter(std::string_view name) {
  return name.find_first_of(".#@$") == 0 || is_system_litter(name);
}

void require_empty(FileSystem& files, const std::string& folder) {
  const Listing listing = clear_carrier(std::make_unique<DirectoryCarrier>(files, folder))->list();
  const Tree tree = scan_tree(files, folder, [](const std::string& path, bool /*is_folder*/) {
    return !is_litter(name_of_path(path));
  });
  if (tree.entries.empty() && listing.not_downloaded.empty()) return;
  throw Error(Error::Code::bad_argument,
              folder +
                  ": it is not encrypted, and not empty; name a new FOLDER to encrypt, and drop "
                  "this one with --forget");
}

KeyFile new_key_file(const SecretKey& key, std::string_view passphrase, const Locksmith& locksmith,
                     std::uint32_t generation) {
  return {key, passphrase, locksmith.cost, random_bytes(locksmith, SecretKey::salt_size),
          generation};
}

Keyring new_keyring(std::string_view passphrase, const Locksmith& locksmith) {
  const SecretKey key(random_bytes(locksmith, SecretKey::size));
  return {{key}, {new_key_file(key, passphrase, locksmith, 0)}};
}

// A ring for each key that the passphrase opens and `known` lacks, with the keys linked to it.
std::vector<Keyring> rings_opened(const KeyFolder& present, Keyring known,
                                  std::string_view passphrase) {
  std::vector<Keyring> rings;
  std::size_t tried = 0;
  for (const KeyFile& file : present.strange_to(known)) {
    if (known.has_key_of(file) || tried++ >= most_key_files_tried) continue;
    const std::optional<SecretKey> key = file.open(passphrase);
    if (!key) continue;
    present.teach(rings.emplace_back(Keyring{{*key}, {}}));
    known.add(rings.back());
  }
  return rings;
}

[[noreturn]] void refuse_keys(const std::string& folder, const std::string& why) {
  throw Error(Error::Code::bad_argument, folder + ": " + why);
}

// For a device that has no key yet.
Keyring first_ring(const KeyFolder& present, const std::string& folder,
                   const Unlocking& unlocking) {
  if (present.strange_to({}).empty()) {
    const auto faults = present.faults({});
    if (faults.empty()) throw_key_is_late(folder);
    throw Error(Error::Code::system, join_path(folder, faults[0].path) + ": " + faults[0].message +
                                         "; try again with the passphrase once it is whole");
  }
  const std::vector<Keyring> rings = rings_opened(present, {}, unlocking.passphrase(folder, false));
  if (rings.empty()) refuse_keys(folder, "the passphrase is wrong, and nothing was changed");
  if (rings.size() > 1 && unlocking.mode != EncryptionMode::linked && !unlocking.only_reads) {
    refuse_keys(
        folder,
        "the passphrase opens keys there that are not linked, and nothing was changed. If "
        "two of your devices started it, run `fugue sync PATH FOLDER --link-keys`; if files "
        "were copied there from another FOLDER, remove those that `fugue status` names on "
        "a device that has the key");
  }
  Keyring ring;
  for (const Keyring& opened : rings) ring.add(opened);
  return ring;
}

}  // namespace

std::string passphrase_in(std::string_view bytes) {
  const auto refuse = [](const std::string& why) { throw Error(Error::Code::bad_argument, why); };
  const std::string unreadable = "the passphrase is not text; save it as UTF-8";
  std::string text;
  try {
    text = file_bytes(read_text(bytes).content, {});
  } catch (const Error&) {
    refuse(unreadable);
  }
  std::optional<std::string> normal = compatible_form(text);
  if (!normal) refuse(unreadable);
  text = std::move(*normal);
  text.erase(text.find_last_not_of(" \t\r\n") + 1);
  text.erase(0, text.find_first_not_of(" \t\r\n"));
  if (text.empty()) refuse("the passphrase is empty");
  if (text.find_first_of("\r\n") != std::string::npos) {
    refuse("the passphrase has several lines; give just one");
  }
  return text;
}

std::optional<Keyring> unlock(FileSystem& files, const std::string& folder,
                              std::optional<Keyring> known, const Unlocking& unlocking) {
  if (!known && !has_key_folder(files, folder)) {
    if (unlocking.mode == EncryptionMode::as_it_is) return {};
    if (unlocking.mode == EncryptionMode::linked)
      refuse_keys(folder, "it is not encrypted, so it has no keys to link");
    if (files.status(folder).kind == FileKind::folder) require_empty(files, folder);
    return new_keyring(unlocking.passphrase(folder, true), unlocking.locksmith);
  }
  if (known && unlocking.mode != EncryptionMode::checked &&
      unlocking.mode != EncryptionMode::linked)
    return known;
  const KeyFolder present(files, folder);
  if (!known) return first_ring(present, folder, unlocking);

  present.teach(*known);
  const std::string passphrase = unlocking.passphrase(folder, false);
  const bool is_own = std::ranges::any_of(
      known->key_files, [&](const KeyFile& file) { return file.open(passphrase).has_value(); });
  if (is_own && unlocking.mode == EncryptionMode::checked) return known;
  const std::vector<Keyring> others = rings_opened(present, *known, passphrase);
  // A link would hand the other key to whoever has this device's.
  if (!is_own) {
    refuse_keys(
        folder,
        others.empty()
            ? "the passphrase is wrong, and nothing was changed; this device has the key, and "
              "needs none"
            : "this passphrase is for another key than this device has; to change over, run "
              "`fugue sync PATH FOLDER --forget`, and then this command again");
  }
  if (others.empty() && !present.strange_to(*known).empty())
    refuse_keys(folder, "the passphrase does not open the other key there, so nothing was linked");
  for (const Keyring& other : others) known->add(other);
  return known;
}

void change_passphrase(FileSystem& files, const std::string& folder, Keyring ring,
                       std::string_view passphrase, const Locksmith& locksmith) {
  const KeyFolder present(files, folder);
  present.teach(ring);
  const std::uint32_t generation =
      std::ranges::max(ring.key_files, {}, &KeyFile::generation).generation() + 1;
  if (generation == 0) {
    throw Error(Error::Code::too_large,
                folder + ": its passphrase cannot change again; move to a new FOLDER");
  }
  for (const SecretKey& key : ring.keys)
    ring.add(new_key_file(key, passphrase, locksmith, generation));
  present.complete(ring);
  // Whoever changes a passphrase counts on the old one being gone.
  for (const KeyFile& file : KeyFolder(files, folder).strange_to({})) {
    if (file.generation() == generation || !ring.has_key_of(file)) continue;
    throw Error(Error::Code::system, folder + ": the new passphrase works, but so does the old: " +
                                         file.name() + " cannot be removed from fugue-keys/");
  }
}

}  // namespace fugue
