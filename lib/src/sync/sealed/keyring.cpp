#include "sync/sealed/keyring.hpp"

#include <algorithm>
#include <utility>

#include "crdt/hash.hpp"
#include "format/damage.hpp"
#include "format/envelope.hpp"
#include "fugue/archive.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"

namespace fugue {
namespace {

constexpr std::uint32_t ring_version = 1;
constexpr std::size_t most_ring_bytes = 1 << 20;

std::string ring_path(const std::string& store, const std::string& folder) {
  return join_path(store, "keys/" + hex(hash128(folder)));
}

std::string encode_ring(const Keyring& ring) {
  std::string bytes;
  OutputArchive archive(bytes);
  archive << ring_version << ring.keys.size();
  for (const SecretKey& key : ring.keys) archive << key.secret();
  archive << ring.key_files.size();
  for (const KeyFile& file : ring.key_files) archive << file.bytes();
  archive << std::size_t{0};  // Format 2 expects a list here.
  append_checksum(bytes);
  return bytes;
}

Keyring decode_ring(std::string_view bytes) {
  InputArchive archive(checked_body(bytes));
  const auto next = [&](auto value) {
    archive >> value;
    return value;
  };
  const auto next_key = [&] {
    const std::string secret = next(std::string());
    require_sound(secret.size() == SecretKey::size, "a key has the wrong size");
    return SecretKey(secret);
  };
  if (next(std::uint32_t{}) != ring_version) {
    throw Error(Error::Code::newer_format, "it is from a later release of fugue; upgrade");
  }
  Keyring ring;
  for (auto left = next(std::size_t{}); left > 0; --left) ring.keys.insert(next_key());
  for (auto left = next(std::size_t{}); left > 0; --left) {
    ring.key_files.emplace(next(std::string()));
  }
  // Format 2 went on with a slow hash of the passphrase, which the next save leaves out.
  require_sound(!ring.keys.empty() && !ring.key_files.empty(), "it holds no key");
  return ring;
}

std::optional<std::string> ring_bytes(FileSystem& files, const std::string& path) {
  if (files.status(path).kind == FileKind::missing) return {};
  return files.read(path, most_ring_bytes);
}

}  // namespace

bool Keyring::has_key_of(const KeyFile& file) const {
  return std::ranges::any_of(keys, [&](const SecretKey& key) { return file.is_of(key); });
}

void Keyring::add(const KeyFile& file) {
  // Format 2 changed the passphrase of linked keys with one file for all of them.
  const auto replaces = [&](const KeyFile& later, const KeyFile& earlier) {
    return later.generation() > earlier.generation() &&
           ((later.version() == 1 && earlier.version() == 1) ||
            std::ranges::any_of(keys, [&](const SecretKey& key) {
              return later.is_of(key) && earlier.is_of(key);
            }));
  };
  if (std::ranges::any_of(key_files, [&](const KeyFile& it) { return replaces(it, file); })) return;
  std::erase_if(key_files, [&](const KeyFile& it) { return replaces(file, it); });
  key_files.insert(file);
}

void Keyring::add(const Keyring& other) {
  keys.insert(other.keys.begin(), other.keys.end());
  for (const KeyFile& file : other.key_files) add(file);
}

std::optional<Keyring> load_keyring(FileSystem& files, const std::string& store,
                                    const std::string& folder) {
  const std::string path = ring_path(store, folder);
  const auto bytes = ring_bytes(files, path);
  if (!bytes) return {};
  try {
    return naming(path, [&] { return decode_ring(*bytes); });
  } catch (const Error& error) {
    if (error.code() != Error::Code::damaged) throw;
    return {};
  }
}

void save_keyring(FileSystem& files, const std::string& store, const std::string& folder,
                  const Keyring& ring) {
  const std::string path = ring_path(store, folder);
  const std::string bytes = encode_ring(ring);
  if (ring_bytes(files, path) == bytes) return;
  make_folders(files, parent_of(path));
  // Its own, as the store's may not be there yet, and a key must never be committed.
  replace_file(files, join_path(parent_of(path), ".gitignore"), "*\n");
  stage_file(files, temporary_for(path), bytes, Access{0600}, path);
  files.move(temporary_for(path), path, FileSystem::Move::replace);
  files.sync_folder(parent_of(path));
}

bool has_keyrings(FileSystem& files, const std::string& store) {
  return files.status(join_path(store, "keys")).kind == FileKind::folder;
}

void remove_keyring(FileSystem& files, const std::string& store, const std::string& folder) {
  const std::string path = ring_path(store, folder);
  if (files.status(parent_of(path)).kind == FileKind::missing) return;
  files.remove(temporary_for(path));
  files.remove(path);
  files.sync_folder(parent_of(path));
}

}  // namespace fugue
