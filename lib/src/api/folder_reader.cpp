#include "api/sync_values.hpp"
#include "io/names.hpp"
#include "sync/carrier/directory.hpp"
#include "sync/engine/entry.hpp"
#include "sync/engine/export.hpp"
#include "sync/engine/pairing.hpp"
#include "sync/model/editions.hpp"
#include "sync/sealed/key_folder.hpp"

namespace fugue {

struct FolderReader::Parts {
  FileSystem& files;
  SyncJob job;  // With the keys.
};

FolderReader::FolderReader(FileSystem* files)
    : parts_(std::make_shared<Parts>(Parts{or_the_systems(files), {}})) {}

bool FolderReader::is_sync_folder(const std::string& folder) const {
  return has_published_files(parts_->files, folder);
}

bool FolderReader::is_encrypted(const std::string& folder) const {
  return has_key_folder(parts_->files, folder);
}

bool FolderReader::has_several_files(const std::string& folder) const {
  if (is_encrypted(folder)) return true;
  std::set<std::string> documents;
  const Listing listing = DirectoryCarrier(parts_->files, folder).list();
  for (const FolderEntry& entry : listing.states) {
    const std::string_view name = name_of_path(entry.name);
    if (!is_published_name(name)) continue;
    if (!has_suffix(name, ".fst")) return true;
    documents.insert(original_name(name, 16));
  }
  return documents.size() > 1;
}

bool FolderReader::unlock(const std::string& folder, const AskPassphrase& passphrase) {
  auto ring = keys_from_passphrase(parts_->files, folder, checked_asker(passphrase), true);
  if (!ring) return true;
  Keyring linked{{*ring->keys.begin()}, {}};
  KeyFolder(parts_->files, folder).teach(linked);
  parts_->job.keys[parts_->files.resolve(folder)] = *ring;
  return linked.keys == ring->keys;
}

SyncReport FolderReader::export_all(
    const std::string& folder, const std::string& target,
    const std::function<void(const SyncProgress&)>& progress) const {
  SyncJob job = parts_->job;
  job.folder = folder;
  job.progress = progress;
  return worded(export_tree(parts_->files, target, std::move(job)));
}

FolderReader::File FolderReader::pick(const std::vector<std::string>& folders,
                                      const std::vector<std::string>& states,
                                      const std::string& path) const {
  std::vector<State> loose;
  loose.reserve(states.size());
  for (const std::string& bytes : states) loose.push_back(decode(bytes).state);
  Report report;
  Picked picked = pick_document(parts_->files, folders, loose, path, parts_->job, report);
  File file{{}, {}, picked.is_former, std::move(picked.paths), worded(std::move(report)).notices};
  if (picked.state) file.state = encode(*picked.state);
  if (picked.supply.blob)
    file.attachment = attachment_content(parts_->files, path, std::move(picked.supply));
  return file;
}

void change_passphrase(const std::string& folder, const AskPassphrase& passphrase,
                       FileSystem* files) {
  FileSystem& disk = or_the_systems(files);
  const AskPassphrase ask = checked_asker(passphrase);
  auto ring = keys_from_passphrase(disk, folder, ask, false);
  if (!ring)
    throw Error(
        Error::Code::bad_argument,
        folder + ": it is no encrypted FOLDER; start one with `fugue sync PATH FOLDER --encrypt`");
  change_passphrase(disk, disk.resolve(folder), std::move(*ring), ask(folder, true));
}

}  // namespace fugue
