#include "sync/sealed/key_folder.hpp"

#include <algorithm>
#include <utility>

#include "io/names.hpp"
#include "io/paths.hpp"
#include "sync/carrier/carrier.hpp"
#include "sync/carrier/directory.hpp"
#include "sync/model/sodium.hpp"

namespace fugue {
namespace {

constexpr std::size_t most_key_bytes = 4096;

std::optional<SecretKey> linked_key(const Keyring& ring, const std::string& path,
                                    const std::string& bytes) {
  try {
    const std::string secret =
        open_sealed_file(ring.keys, original_name(path, sealed_name_digits), bytes);
    if (secret.size() == SecretKey::size) return SecretKey(secret);
  } catch (const Error&) {
    // It is sealed under a key that is not known yet, or has not arrived whole.
  }
  return {};
}

// The files that a ring needs in FOLDER, by path. Links lead to the first key, and from it.
std::map<std::string, std::string> files_for(const Keyring& ring) {
  std::map<std::string, std::string> wanted;
  const auto link = [&](const SecretKey& from, const SecretKey& to) {
    const std::string name = sealed_name(from, "key " + hex_of(to.id()), key_suffix);
    wanted.emplace(join_path(key_folder_name, name), seal_file(from, name, to.secret()));
  };
  const SecretKey& first = *ring.keys.begin();
  for (const SecretKey& key : ring.keys) {
    if (key == first) continue;
    link(first, key);
    link(key, first);
  }
  for (const KeyFile& file : ring.key_files) {
    wanted.emplace(join_path(key_folder_name, file.name()), file.bytes());
  }
  return wanted;
}

}  // namespace

bool has_key_folder(FileSystem& files, const std::string& folder) {
  return files.status(join_path(folder, key_folder_name)).kind == FileKind::folder;
}

KeyFolder::KeyFolder(FileSystem& files, std::string folder)
    : files_(files), folder_(std::move(folder)) {
  if (!has_key_folder(files_, folder_)) return;
  for (const auto& [name, status] : files_.list(join_path(folder_, key_folder_name))) {
    if (name.starts_with('.') || !has_suffix(name, key_suffix) || status.kind != FileKind::file) {
      continue;
    }
    const std::string path = join_path(key_folder_name, name);
    try {
      std::string bytes = files_.read(join_path(folder_, path), most_key_bytes);
      if (KeyFile::looks_like_one(bytes)) {
        key_files_.emplace(path, KeyFile(std::move(bytes)));
      } else {
        links_.emplace(path, std::move(bytes));
      }
    } catch (const Error& error) {
      unreadable_.emplace(path, error.what());
    }
  }
}

void KeyFolder::teach(Keyring& ring) const {
  for (std::size_t known = 0; std::exchange(known, ring.keys.size()) < ring.keys.size();) {
    for (const auto& [path, bytes] : links_) {
      if (auto key = linked_key(ring, path, bytes)) ring.keys.insert(std::move(*key));
    }
  }
  for (const auto& [path, file] : key_files_) {
    if (ring.has_key_of(file)) ring.add(file);
  }
}

std::vector<std::string> KeyFolder::strange_paths(const Keyring& ring) const {
  std::vector<std::string> paths;
  for (const auto& [path, file] : key_files_) {
    if (!ring.has_key_of(file)) paths.push_back(path);
  }
  return paths;
}

std::vector<KeyFile> KeyFolder::strange_to(const Keyring& ring) const {
  std::set<KeyFile> strange;
  for (const auto& [path, file] : key_files_) {
    if (!ring.has_key_of(file)) strange.insert(file);
  }
  std::vector<KeyFile> sorted(strange.begin(), strange.end());
  std::ranges::stable_sort(sorted, std::greater(), &KeyFile::generation);
  return sorted;
}

std::vector<Tree::Failure> KeyFolder::faults(const Keyring& ring) const {
  std::vector<Tree::Failure> found;
  found.reserve(unreadable_.size());
  for (const auto& [path, cause] : unreadable_) found.push_back({path, cause});
  for (const auto& [path, bytes] : links_) {
    if (linked_key(ring, path, bytes)) continue;
    found.push_back({path, "this key file is partial, damaged or under another key"});
  }
  return found;
}

void KeyFolder::complete(const Keyring& ring) const {
  DirectoryCarrier carrier(files_, folder_);
  for (const auto& [path, bytes] : files_for(ring)) {
    const auto key_file = key_files_.find(path);
    const auto link = links_.find(path);
    if (key_file != key_files_.end() && key_file->second.bytes() == bytes) continue;
    if (link == links_.end() || link->second != bytes) carrier.put(path, bytes);
  }
  std::vector<std::string> replaced;
  for (const auto& [path, file] : key_files_) {
    if (ring.has_key_of(file) && !ring.key_files.contains(file)) replaced.push_back(path);
  }
  carrier.commit(replaced);
}

}  // namespace fugue
