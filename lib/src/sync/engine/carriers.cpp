#include "sync/engine/carriers.hpp"

#include <algorithm>

#include "io/safe_write.hpp"
#include "sync/carrier/directory.hpp"
#include "sync/engine/pairing.hpp"
#include "sync/engine/remotes.hpp"
#include "sync/model/messages.hpp"
#include "sync/plan/concerns.hpp"
#include "sync/sealed/key_folder.hpp"
#include "sync/sealed/sealed_carrier.hpp"

namespace fugue {
namespace {

bool is_mount_point(FileSystem& files, const std::string& folder) {
  return files.status(folder).mount != files.status(parent_of(folder)).mount;
}

// An unplugged drive leaves its mount point behind as an empty folder.
bool is_at_hand(FileSystem& files, const Place& place, const KnownCarrier& carrier) {
  return files.status(files_of(place, carrier)).kind == FileKind::folder &&
         (!carrier.is_mount_point || is_mount_point(files, carrier.path));
}

}  // namespace

bool Carriers::add_named(const Offline& offline) {
  const std::string& folder = job_.folder;
  if (folder.empty()) return false;
  const auto known = std::ranges::find(books_.carriers, folder, &KnownCarrier::path);
  if (known != books_.carriers.end()) {
    // A URL that does not work must not take the place of one that does.
    if (!offline.contains(folder)) known->url = job_.url;
    return false;
  }
  KnownCarrier added{folder, books_.carriers.empty() ? 1 : books_.carriers.back().number + 1};
  added.url = job_.url;
  if (!added.is_remote()) prepare_folder(added);
  books_.carriers.push_back(std::move(added));
  return has_added_ = true;
}

void Carriers::prepare_folder(KnownCarrier& carrier) {
  const std::string& folder = carrier.path;
  require_sensible_pair(files_, place_, folder);
  if (!job_.dry_run && files_.status(folder).kind == FileKind::missing) {
    make_folders(files_, folder);
    report_.created_folder = folder;
  }
  if (!job_.only_receives && holds_plain_notes(files_, folder))
    report_.tell(Notice::Kind::carried, folder, Reason::folder_has_notes);
  if (files_.status(join_path(folder, "HEAD")).kind == FileKind::file &&
      files_.status(join_path(folder, "objects")).kind == FileKind::folder)
    report_.tell(Notice::Kind::bare_repository, folder, Reason::bare_repository);
  carrier.is_mount_point = is_mount_point(files_, folder);
}

std::vector<KnownCarrier*> Carriers::at_hand(const Offline& offline) {
  std::vector<KnownCarrier*> present;
  for (KnownCarrier& carrier : books_.carriers) {
    report_.folders.push_back(carrier.path);
    if (carrier.is_encrypted) report_.encrypted.push_back(carrier.path);
    if (offline.contains(carrier.path)) {
      report_.tell(Notice::Kind::failed, carrier.path, Reason::remote_failed,
                   {offline.at(carrier.path)});
    } else if (is_at_hand(files_, place_, carrier)) {
      if (!carrier.is_remote()) require_apart(files_, place_, carrier.path);
      present.push_back(&carrier);
    } else if (!has_added_ || &carrier != &books_.carriers.back()) {
      report_.tell(Notice::Kind::missing_folder, carrier.path, Reason::missing_folder);
    }
  }
  if (!present.empty() || has_added_ || job_.tolerates_absence || place_.is_carried() ||
      !offline.empty())
    return present;
  throw Error(Error::Code::system,
              books_.carriers.empty()
                  ? place_.path() + ": it has no FOLDER; run `fugue sync PATH FOLDER`"
                  : books_.carriers.back().path + ": " + message_of(report_.found.back()));
}

// The device has a key before FOLDER does, and FOLDER before any file that is sealed with it.
void Carriers::update_keys(const KnownCarrier& carrier, Keyring& ring) {
  const std::string& folder = carrier.path;
  KeyFolder present(files_, files_of(place_, carrier));
  present.teach(ring);
  if (!job_.dry_run && !job_.only_receives) {
    save_keyring(files_, place_.store(), folder, ring);
    try {
      present.complete(ring);
    } catch (const Error& error) {
      if (error.code() != Error::Code::system) throw;
      report_.quote(Notice::Kind::failed, folder, error.what());
    }
  }
  for (const auto& [path, cause] : present.faults(ring))
    report_.quote(Notice::Kind::unreadable, join_path(folder, path), cause);
  for (const std::string& path : present.strange_paths(ring))
    report_.tell(Notice::Kind::other_key, join_path(folder, path), Reason::other_key);
}

std::unique_ptr<Carrier> Carriers::open(KnownCarrier& carrier) {
  const std::string store = place_.store();
  auto directory = std::make_unique<DirectoryCarrier>(
      files_, files_of(place_, carrier), hash64(store, files_.status(store).stamp.inode),
      carrier.is_crowded);
  std::optional<Keyring> ring = load_keyring(files_, store, carrier.path);
  if (const auto given = job_.keys.find(carrier.path); given != job_.keys.end())
    (ring ? *ring : ring.emplace()).add(given->second);
  if (!ring) {
    if (carrier.is_encrypted || has_key_folder(files_, files_of(place_, carrier)))
      throw_passphrase_is_needed(carrier.path, carrier.was_used_as_clear());
    return clear_carrier(std::move(directory), carrier.was_used_as_clear());
  }
  if (carrier.was_used_as_clear())
    raise_concern(books_, {Notice::Kind::was_clear, carrier.path, Reason::was_clear}, report_);
  carrier.is_encrypted = true;
  update_keys(carrier, *ring);
  return sealed_carrier(std::move(directory), std::move(ring->keys));
}

std::vector<std::shared_ptr<Pieces>> Carriers::pieces_at_hand() {
  std::vector<std::shared_ptr<Pieces>> folders;
  for (KnownCarrier& known : books_.carriers) {
    try {
      if (!is_at_hand(files_, place_, known)) continue;
      const std::shared_ptr<Carrier> carrier = open(known);
      Listing listing = carrier->list();
      folders.push_back(std::make_shared<Pieces>(carrier, listing));
    } catch (const Error& error) {
      report_.quote(Notice::Kind::unreadable, known.path, error.what());
    }
  }
  return folders;
}

}  // namespace fugue
