#include "sync/engine/entry.hpp"

#include <algorithm>

#include "crdt/limits.hpp"
#include "git/url.hpp"
#include "sync/carrier/directory.hpp"
#include "sync/engine/pairing.hpp"
#include "sync/engine/remotes.hpp"
#include "sync/model/messages.hpp"
#include "sync/sealed/key_folder.hpp"
#include "sync/sealed/sealed_carrier.hpp"
#include "sync/store/folder.hpp"
#include "sync/store/location.hpp"

namespace fugue {
namespace {

Place file_place(const std::string& path) {
  return {parent_of(path), std::string(name_of_path(path))};
}

bool holds_file(Carrier& carrier, std::string_view name) {
  return std::ranges::any_of(carrier.list().states, [&](const FolderEntry& entry) {
    if (entry.status.kind != FileKind::file) return false;
    try {
      return path_of(preview(carrier.get(entry.name, max_file_bytes)).registers) == name;
    } catch (const Error&) {
      return false;  // The sync itself reports it.
    }
  });
}

// The place that `path` is, to sync with a carrier. A path that does not exist yet is a file where
// the carrier holds a file of its name, and otherwise a tree.
Place place_for(FileSystem& files, const std::string& path, const std::string& folder,
                Carrier& carrier) {
  const std::string resolved = files.resolve(path);
  const FileKind kind = files.status(resolved).kind;
  Place tree = tree_place(files, resolved);
  if (kind == FileKind::folder || tree.is_carried()) return tree;
  Place file = file_place(resolved);
  if (kind != FileKind::missing || was_synced(files, file)) return file;
  if (files.status(carrier.top()).kind != FileKind::folder)
    throw Error(Error::Code::bad_argument,
                path + ": it does not exist, and neither does " + folder + "; check both names");
  return holds_file(carrier, file.only_file) ? file : tree;
}

// `folder` is a FOLDER's name, and `top` where its files lie.
std::optional<Keyring> unlock_for(FileSystem& files, const Place& place, const std::string& folder,
                                  const std::string& top, Unlocking unlocking) {
  unlocking.passphrase = [&folder, ask = unlocking.passphrase](const std::string&, bool is_new) {
    return ask(folder, is_new);
  };
  try {
    return unlock(files, top, load_keyring(files, place.store(), folder), unlocking);
  } catch (const Error& error) {
    std::string message = error.what();
    if (message.starts_with(top)) message.replace(0, top.size(), folder);
    if (has_key_folder(files, top) && was_synced(files, place) &&
        std::ranges::any_of(read_books(files, place.store()).carriers, [&](const KnownCarrier& it) {
          return it.path == folder && it.was_used_as_clear();
        }))
      message += ". " + clear_use_warning();
    throw Error(error.code(), message);
  }
}

// Puts a named FOLDER's keys into the job, and gives the way to its files.
std::unique_ptr<Carrier> open_named(FileSystem& files, const Place& place, const std::string& top,
                                    SyncJob& job, const Unlocking& unlocking) {
  auto directory = std::make_unique<DirectoryCarrier>(files, top);
  if (!job.keys.contains(job.folder)) {
    if (auto ring = unlock_for(files, place, job.folder, top, unlocking))
      job.keys[job.folder] = std::move(*ring);
  }
  if (job.keys.contains(job.folder))
    return sealed_carrier(std::move(directory), job.keys.at(job.folder).keys);
  return clear_carrier(std::move(directory));
}

// The clone lies in the place's store, so a missing path counts as a tree until that has shown it
// to be a file.
Place enter_remote(FileSystem& files, const std::string& path, SyncJob& job,
                   const Unlocking& unlocking, const std::optional<Place>& carried) {
  const std::string resolved = files.resolve(path);
  const FileKind kind = files.status(resolved).kind;
  Place file = file_place(resolved);
  const bool is_file =
      kind != FileKind::folder && (kind != FileKind::missing || was_synced(files, file));
  Place place = carried   ? before_move(files, *carried)
                : is_file ? file
                          : tree_place(files, resolved);
  if (looks_like_a_carrier(files, resolved))
    throw Error(Error::Code::bad_argument,
                path + ": it looks like a FOLDER; name your notes first");
  job.url = std::exchange(job.folder, shown_url(job.folder));
  job.named_clone = pull_named(files, place, job.url);
  const auto carrier =
      open_named(files, place, files_of_clone(clone_of(place, job.folder)), job, unlocking);
  if (is_file || kind != FileKind::missing || !holds_file(*carrier, file.only_file)) return place;
  job.named_clone = pull_named(files, file, job.url);
  return file;
}

std::vector<Place> enter_remembered(FileSystem& files, const std::string& path, SyncJob& job,
                                    const Unlocking& unlocking) {
  std::vector<Place> places = find_places(files, path);
  if (unlocking.mode == EncryptionMode::as_it_is) return places;
  for (const Place& place : places) {
    const Bookkeeping books = read_books(files, place.store());
    for (const KnownCarrier& carrier : books.carriers) {
      const std::string top = files_of(place, carrier);
      if (!carrier.is_encrypted && !has_key_folder(files, top)) continue;
      if (auto ring = unlock_for(files, place, carrier.path, top, unlocking)) {
        job.keys[carrier.path] = std::move(*ring);
      }
    }
  }
  if (!job.keys.empty()) return places;
  throw Error(Error::Code::bad_argument, path +
                                             ": none of its FOLDERs is encrypted; start one with "
                                             "`fugue sync PATH FOLDER --encrypt`");
}

}  // namespace

std::vector<Place> find_places(FileSystem& files, const std::string& path) {
  const std::string resolved = files.resolve(path);
  if (!is_top(resolved) && was_synced(files, file_place(resolved))) return {file_place(resolved)};
  if (Place tree = tree_place(files, resolved); was_synced(files, tree)) return {std::move(tree)};
  std::vector<Place> places;
  const std::string singles = join_path(resolved, single_files_folder);
  if (files.status(singles).kind == FileKind::folder) {
    for (const FolderEntry& entry : files.list(singles)) {
      if (was_synced(files, {resolved, entry.name})) places.push_back({resolved, entry.name});
    }
    std::ranges::sort(places, {}, &Place::only_file);
  }
  for (std::string above = resolved; places.empty() && !is_top(above);) {
    above = parent_of(above);
    if (Place tree = tree_place(files, above); was_synced(files, tree))
      places.push_back(std::move(tree));
  }
  if (!places.empty()) return places;
  throw Error(
      Error::Code::bad_argument,
      resolved + (looks_like_a_carrier(files, resolved)
                      ? ": it looks like a FOLDER; name your notes instead"
                      : ": it is not synced yet; name a folder that is, or start with `fugue sync "
                        "PATH FOLDER`, or where Syncthing "
                        "or Dropbox carries PATH itself, with `fugue sync PATH --carried`"));
}

std::vector<Place> enter_places(FileSystem& files, const std::string& path, SyncJob& job,
                                const Unlocking& unlocking) {
  if (job.folder.empty()) return enter_remembered(files, path, job, unlocking);
  if (is_url(files, job.folder)) return {enter_remote(files, path, job, unlocking, {})};
  const std::string given = std::exchange(job.folder, files.resolve(job.folder));
  const std::string& folder = job.folder;
  DirectoryCarrier directory(files, folder);
  const Place place = place_for(files, path, given, directory);
  const bool is_first = !was_synced(files, place);
  // Before anyone is asked to think of a passphrase.
  is_first ? require_sensible_pair(files, place, folder) : require_apart(files, place, folder);
  const std::unique_ptr<Carrier> carrier = open_named(files, place, folder, job, unlocking);
  if (job.keys.contains(folder)) return {place_for(files, path, given, *carrier)};
  // The sync would find sealed files too, but only once it has made its own folder.
  if (is_first && files.status(folder).kind == FileKind::folder) carrier->list();
  return {place};
}

Place enter_carried(FileSystem& files, const std::string& path, SyncJob& job,
                    const Unlocking& unlocking) {
  const auto refuse = [&](const std::string& why) {
    throw Error(Error::Code::bad_argument, path + ": " + why);
  };
  const std::string root = files.resolve(path);
  if (files.status(root).kind != FileKind::folder || looks_like_a_carrier(files, root))
    refuse("it is no folder of notes; name the one that Syncthing or Dropbox carries");
  Place place = carried_place(files, root);
  if (is_within(place.store(), root))
    refuse("the store, " + place.store() + ", would be carried too; name a folder below it");
  for (std::string above = root; !is_top(above) && !was_synced(files, before_move(files, place));) {
    above = parent_of(above);
    if (was_synced(files, tree_place(files, above)))
      refuse("it lies in " + above + ", which is synced already; name that folder");
  }
  if (is_url(files, job.folder)) {
    enter_remote(files, path, job, unlocking, place);
  } else if (!job.folder.empty() || unlocking.mode != EncryptionMode::as_it_is) {
    enter_places(files, path, job, unlocking);
  }
  return place;
}

bool is_first_clear_folder(FileSystem& files, const Place& place, const SyncJob& job) {
  if (job.folder.empty() || !job.keys.empty() || !has_keyrings(files, place.store())) return false;
  return std::ranges::all_of(
      read_books(files, place.store()).carriers,
      [&](const KnownCarrier& it) { return it.is_encrypted && it.path != job.folder; });
}

std::optional<Keyring> keys_from_passphrase(FileSystem& files, const std::string& folder,
                                            const AskPassphrase& passphrase, bool only_reads) {
  auto ring = unlock(files, folder, {}, {EncryptionMode::as_it_is, passphrase, {}, only_reads});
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
