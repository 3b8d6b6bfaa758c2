#include "sync/sealed/entry.hpp"

#include <algorithm>
#include <utility>

#include "io/paths.hpp"
#include "sync/carrier/pairing.hpp"
#include "sync/local/ignore.hpp"
#include "sync/sealed/key_folder.hpp"
#include "sync/sealed/sealed_files.hpp"

namespace fugue {
namespace {

std::optional<Keyring> unlock_for(FileSystem& files, const Place& place, const std::string& folder,
                                  const Unlocking& unlocking) {
  try {
    return unlock(files, folder, load_keyring(files, place.store(), folder), unlocking);
  } catch (const Error& error) {
    if (!has_key_folder(files, folder) || !was_synced(files, place) ||
        std::ranges::none_of(
            Store(files, place.store(), true).index().carriers,
            [&](const Carrier& it) { return it.path == folder && was_used_as_clear(it); })) {
      throw;
    }
    throw Error(error.code(), std::string(error.what()) + ". " + clear_use_warning());
  }
}

std::vector<Place> enter_remembered(FileSystem& files, const std::string& path,
                                    SyncOptions& options, const Unlocking& unlocking) {
  std::vector<Place> places = find_places(files, path);
  if (unlocking.wish == Unlocking::Wish::as_it_is) return places;
  for (const Place& place : places) {
    const std::vector<Carrier> carriers = Store(files, place.store(), true).index().carriers;
    for (const Carrier& carrier : carriers) {
      if (!carrier.is_encrypted && !has_key_folder(files, carrier.path)) continue;
      if (auto ring = unlock_for(files, place, carrier.path, unlocking)) {
        options.keys[carrier.path] = std::move(*ring);
      }
    }
  }
  if (!options.keys.empty()) return places;
  throw Error(Error::Code::bad_argument, path +
                                             ": none of its FOLDERs is encrypted; start one with "
                                             "`fugue sync PATH FOLDER --encrypt`");
}

}  // namespace

std::vector<Place> enter_places(FileSystem& files, const std::string& path, SyncOptions& options,
                                const Unlocking& unlocking) {
  if (options.folder.empty()) return enter_remembered(files, path, options, unlocking);
  const std::string folder = files.resolve(options.folder);
  const Place place = place_for(files, path, options.folder);
  const bool is_first = !was_synced(files, place);
  // Before anyone is asked to think of a passphrase.
  is_first ? require_sensible_pair(files, place, folder) : require_apart(files, place, folder);
  auto ring = unlock_for(files, place, folder, unlocking);
  if (!ring) {
    // The sync would find sealed files too, but only once it has made its own folder.
    if (is_first && files.status(folder).kind == FileKind::folder) ClearFiles(files, folder).scan();
    return {place};
  }
  SealedFiles sealed(files, folder, ring->keys);
  options.keys[folder] = std::move(*ring);
  return {place_for(files, path, options.folder, &sealed)};
}

bool is_first_clear_folder(FileSystem& files, const Place& place, const SyncOptions& options) {
  if (options.folder.empty() || !options.keys.empty() || !has_keyrings(files, place.store()))
    return false;
  const std::string folder = files.resolve(options.folder);
  return std::ranges::all_of(
      Store(files, place.store(), true).index().carriers,
      [&](const Carrier& it) { return it.is_encrypted && it.path != folder; });
}

std::optional<Keyring> keys_from_passphrase(FileSystem& files, const std::string& folder,
                                            const AskPassphrase& passphrase, Unlocking::Wish wish) {
  auto ring = unlock(files, folder, {}, {wish, passphrase});
  if (!ring && std::ranges::any_of(files.list(folder), is_just_as_sealed, &FolderEntry::name)) {
    throw_key_is_late(folder);
  }
  return ring;
}

void require_unshared(FileSystem& files, const std::string& file, const std::string& path,
                      const std::string& folder) {
  if (file == "-" || is_descriptor_name(file)) return;
  const std::string secret = files.resolve(file);
  const std::string notes = files.resolve(path);
  const std::string inner = relative_path(secret, notes);
  const bool is_sent =
      is_within(secret, notes) && (("/" + inner).find("/.") == std::string::npos ||
                                   !read_ignore_rules(files, notes).ignores_file(inner));
  if (!is_sent && (folder.empty() || !is_within(secret, files.resolve(folder)))) return;
  throw Error(Error::Code::bad_argument, file + ": it lies in " + (is_sent ? path : folder) +
                                             ", so the passphrase would be shared; move it out");
}

}  // namespace fugue
