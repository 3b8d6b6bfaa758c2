#include "sync/sealed/sealed_files.hpp"

#include <algorithm>

#include "io/names.hpp"
#include "io/paths.hpp"
#include "sync/sealed/formats.hpp"
#include "sync/sealed/key_folder.hpp"

namespace fugue {
namespace {

using Role = CarrierFiles::Role;

Role sealed_role(std::string_view name) {
  if (has_suffix(name, sealed_state_suffix)) return Role::state;
  return has_suffix(name, sealed_piece_suffix) ? Role::piece : Role::other;
}

}  // namespace

// Other programs use these suffixes too.
bool is_just_as_sealed(std::string_view path) {
  if (sealed_role(path) == Role::other) return false;
  const std::string_view name = name_of_path(path);
  return name.size() == 36 && name.find_first_not_of("0123456789abcdefABCDEF") == 32;
}

Role SealedFiles::role_of(std::string_view stored_name) const {
  const Role role = sealed_role(stored_name);
  return role == Role::other ? CarrierFiles::role_of(stored_name) : role;
}

std::vector<std::string> SealedFiles::stored_names(const std::string& name) const {
  const bool is_piece = CarrierFiles::role_of(name) == Role::piece;
  std::vector<std::string> names;
  names.reserve(keys_.size());
  for (const SecretKey& key : keys_) {
    names.push_back(sealed_name(key, name, is_piece ? sealed_piece_suffix : sealed_state_suffix));
  }
  return names;
}

std::string SealedFiles::original_piece_name(std::string_view path) const {
  return original_name(path, sealed_name_digits);
}

std::uint64_t SealedFiles::stored_size(std::uint64_t size) const {
  return sealed_size(static_cast<std::size_t>(size));
}

CarrierFiles::CutKey SealedFiles::cut_key() const {
  CutKey key{};
  std::ranges::copy(keys_.begin()->hash(SecretKey::Use::cuts, {}, key.size()), key.begin());
  return key;
}

Listing SealedFiles::scan() {
  Listing listing = CarrierFiles::scan();
  std::set<std::string> clear;
  for (std::vector<FolderEntry>* entries : {&listing.states, &listing.pieces}) {
    std::erase_if(*entries, [&](const FolderEntry& entry) {
      return sealed_role(entry.name) == Role::other && clear.insert(entry.name).second;
    });
  }
  if (clear.empty()) return listing;
  listing.failures.push_back(
      {*clear.begin(),
       (clear.size() == 1 ? "it is" : "it and " + std::to_string(clear.size() - 1) + " more are") +
           " not encrypted, so not taken in; see that each device has the passphrase and this "
           "release of fugue, and remove such files"});
  return listing;
}

std::string SealedFiles::read(const std::string& path, std::size_t limit) {
  const std::string bytes = CarrierFiles::read(path, std::max(limit, sealed_size(limit)));
  std::string content = open_sealed_file(keys_, original_name(path, sealed_name_digits), bytes);
  if (content.size() > limit) throw_file_too_large(join_path(top(), path), limit);
  return content;
}

Stamp SealedFiles::put(const std::string& path, std::string_view bytes) {
  return CarrierFiles::put(path, seal_file(*keys_.begin(), name_of_path(path), bytes));
}

Role ClearFiles::role_of(std::string_view stored_name) const {
  const Role role = CarrierFiles::role_of(stored_name);
  return role == Role::other && is_just_as_sealed(stored_name) ? sealed_role(stored_name) : role;
}

Listing ClearFiles::scan() {
  Listing listing = CarrierFiles::scan();
  for (const std::string& folder : listing.folders) {
    if (name_of_path(folder) != key_folder_name || parent_of(folder) == top()) continue;
    throw Error(Error::Code::bad_argument,
                top() + ": it holds the encrypted FOLDER " + parent_of(folder) + "; name that one");
  }
  if (std::ranges::any_of(listing.states, is_just_as_sealed, &FolderEntry::name) ||
      std::ranges::any_of(listing.pieces, is_just_as_sealed, &FolderEntry::name) ||
      std::ranges::any_of(listing.not_downloaded, is_just_as_sealed)) {
    throw_key_is_late(top(), warning_);
  }
  return listing;
}

std::string clear_use_warning() {
  return "Warning: this device has used it as a clear FOLDER, so whoever holds it can read what "
         "was sent from here. Remove its .fst, .att, .piece and .list files, and the versions of "
         "them that the carrier keeps";
}

void throw_key_is_late(const std::string& folder, const std::string& warning) {
  throw Error(Error::Code::system,
              folder +
                  ": it is encrypted, but its key file in fugue-keys/ has not arrived; try again "
                  "with the passphrase once it has. A device that has the key puts it back" +
                  warning);
}

void throw_passphrase_is_needed(const std::string& folder, const std::string& warning) {
  throw Error(Error::Code::bad_argument,
              folder +
                  ": it is encrypted, and needs its passphrase; name the FOLDER in a command on a "
                  "terminal, or add --passphrase-file FILE" +
                  warning);
}

}  // namespace fugue
