#include "sync/carrier/open.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "sync/carrier/pairing.hpp"
#include "sync/concerns.hpp"
#include "sync/sealed/key_folder.hpp"
#include "sync/sealed/sealed_files.hpp"

namespace fugue {
namespace {

bool is_mount_point(FileSystem& files, const std::string& folder) {
  return files.status(folder).mount != files.status(parent_of(folder)).mount;
}

// An unplugged drive leaves its mount point behind as an empty folder.
bool is_at_hand(FileSystem& files, const Carrier& carrier) {
  return files.status(carrier.path).kind == FileKind::folder &&
         (!carrier.is_mount_point || is_mount_point(files, carrier.path));
}

// The device has a key before FOLDER does, and FOLDER before any file that is sealed with it.
void settle_keys(Device& device, const std::string& folder, Keyring& ring) {
  KeyFolder present(device.files, folder);
  present.teach(ring);
  if (!device.dry_run && !device.options.only_receives) {
    save_keyring(device.files, device.place.store(), folder, ring);
    try {
      present.complete(ring);
    } catch (const Error& error) {
      if (error.code() != Error::Code::system) throw;
      device.notice(Notice::Kind::failed, folder, error.what());
    }
  }
  for (const auto& [path, cause] : present.faults(ring)) {
    device.notice(Notice::Kind::unreadable, join_path(folder, path), cause);
  }
  for (const std::string& path : present.strange_paths(ring))
    device.notice(Notice::Kind::other_key, join_path(folder, path), std::string(other_key_advice));
}

std::unique_ptr<CarrierFiles> open_files(Device& device, Carrier& carrier) {
  FileSystem& files = device.files;
  std::optional<Keyring> ring = load_keyring(files, device.place.store(), carrier.path);
  if (const auto given = device.options.keys.find(carrier.path);
      given != device.options.keys.end()) {
    (ring ? *ring : ring.emplace()).add(given->second);
  }
  if (!ring) {
    const std::string warning = was_used_as_clear(carrier) ? ". " + clear_use_warning() : "";
    if (carrier.is_encrypted || has_key_folder(files, carrier.path))
      throw_passphrase_is_needed(carrier.path, warning);
    return std::make_unique<ClearFiles>(files, carrier.path, warning);
  }
  if (was_used_as_clear(carrier))
    raise_concern(
        device, {Notice::Kind::was_clear, carrier.path, "it is encrypted. " + clear_use_warning()});
  carrier.is_encrypted = true;
  settle_keys(device, carrier.path, *ring);
  return std::make_unique<SealedFiles>(files, carrier.path, std::move(ring->keys));
}

}  // namespace

std::vector<Carrier*> carriers_at_hand(Device& device) {
  const SyncOptions& options = device.options;
  auto& carriers = device.index().carriers;
  const bool is_new =
      !options.folder.empty() && std::ranges::count(carriers, options.folder, &Carrier::path) == 0;
  if (is_new) {
    require_sensible_pair(device.files, device.place, options.folder);
    if (!device.dry_run && device.files.status(options.folder).kind == FileKind::missing) {
      make_folders(device.files, options.folder);
      device.report.created_folder = options.folder;
    }
    Carrier& carrier = carriers.emplace_back();
    carrier.path = options.folder;
    carrier.is_mount_point = is_mount_point(device.files, options.folder);
  }
  constexpr std::string_view advice =
      "the folder is missing; plug it in, or drop it with `fugue sync PATH FOLDER --forget`";
  std::vector<Carrier*> present;
  for (Carrier& carrier : carriers) {
    device.report.folders.push_back(carrier.path);
    if (carrier.is_encrypted) device.report.encrypted.push_back(carrier.path);
    if (is_at_hand(device.files, carrier)) {
      require_apart(device.files, device.place, carrier.path);
      present.push_back(&carrier);
    } else if (!is_new || &carrier != &carriers.back()) {
      device.notice(Notice::Kind::missing_folder, carrier.path, std::string(advice));
    }
  }
  if (present.empty() && !is_new && !options.tolerates_absence) {
    throw Error(Error::Code::system,
                carriers.empty()
                    ? device.place.path() + ": it has no FOLDER; run `fugue sync PATH FOLDER`"
                    : carriers.back().path + ": " + std::string(advice));
  }
  return present;
}

std::unique_ptr<CarrierFiles> open_carrier(Device& device, Carrier& carrier) {
  std::unique_ptr<CarrierFiles> files = open_files(device, carrier);
  const std::string store = device.place.store();
  files->write_as(hash64(store, device.files.status(store).stamp.inode));
  return files;
}

std::vector<std::shared_ptr<Pieces>> pieces_at_hand(Device& device) {
  std::vector<std::shared_ptr<Pieces>> folders;
  for (Carrier& carrier : device.index().carriers) {
    try {
      if (!is_at_hand(device.files, carrier)) continue;
      const std::shared_ptr<CarrierFiles> files = open_carrier(device, carrier);
      Listing listing = files->scan();
      folders.push_back(std::make_shared<Pieces>(files, listing));
    } catch (const Error& error) {
      device.notice(Notice::Kind::unreadable, carrier.path, error.what());
    }
  }
  return folders;
}

}  // namespace fugue
