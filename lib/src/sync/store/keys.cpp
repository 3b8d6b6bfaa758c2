#include "sync/store/keys.hpp"

#include <algorithm>

#include "io/names.hpp"

namespace fugue {

std::string key_for(KeyKind kind, std::initializer_list<std::uint64_t> numbers) {
  std::string key(1, static_cast<char>(kind));
  for (const std::uint64_t number : numbers) {
    for (int shift = 56; shift >= 0; shift -= 8) key += static_cast<char>(number >> shift);
  }
  return key;
}

std::string file_key(const std::string& path) {
  return key_for(KeyKind::file) + path;
}

std::uint64_t number_in_key(std::string_view key) {
  std::uint64_t number = 0;
  for (const char byte : key.substr(key.size() - 8))
    number = number << 8 | static_cast<unsigned char>(byte);
  return number;
}

std::uint64_t file_signature(const std::string& path, const Stamp& stamp, bool is_executable) {
  return hash64({stamp.size, stamp.inode, static_cast<std::uint64_t>(stamp.modified),
                 static_cast<std::uint64_t>(stamp.changed), is_executable ? 1U : 0U},
                path);
}

std::uint64_t carried_signature(const std::string& name, std::uint64_t size, Time modified) {
  return hash64({size, static_cast<std::uint64_t>(modified)}, name);
}

std::uint64_t name_hash(const std::string& path) {
  return hash64(folded_name(path));
}

std::vector<std::string> keys_of(const Tracked& tracked) {
  std::vector<std::string> keys;
  for (const std::uint64_t id : tracked.absorbed) keys.push_back(key_for(KeyKind::absorbed, {id}));
  if (tracked.blob) keys.push_back(key_for(KeyKind::attachment));
  for (const Carried& it : tracked.carried)
    keys.push_back(
        key_for(KeyKind::carried, {it.carrier, carried_signature(it.name, it.size, it.modified)}));
  if (tracked.due != 0)
    keys.push_back(key_for(KeyKind::due, {static_cast<std::uint64_t>(tracked.due)}));
  if (!tracked.path.empty()) keys.push_back(key_for(KeyKind::name, {name_hash(tracked.path)}));
  if (const Checkout& file = tracked.file) {
    keys.push_back(file_key(file.path));
    keys.push_back(
        key_for(KeyKind::signature, {file_signature(file.path, file.stamp, file.mode.is_shown)}));
    if (!file.blob) keys.push_back(key_for(KeyKind::text, {file.content.low}));
  }
  std::ranges::sort(keys);
  keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
  return keys;
}

}  // namespace fugue
