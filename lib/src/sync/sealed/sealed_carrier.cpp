#include "sync/sealed/sealed_carrier.hpp"

#include <algorithm>

#include "io/names.hpp"
#include "io/paths.hpp"
#include "sync/model/messages.hpp"
#include "sync/sealed/formats.hpp"
#include "sync/sealed/key_folder.hpp"

namespace fugue {
namespace {

class SealedCarrier : public CarrierWrapper {
 public:
  SealedCarrier(std::unique_ptr<Carrier> inner, std::set<SecretKey> keys)
      : CarrierWrapper(std::move(inner)), keys_(std::move(keys)) {}

  Listing list() override {
    Listing listing = CarrierWrapper::list();
    std::set<std::string> clear;
    for (std::vector<FolderEntry>* entries : {&listing.states, &listing.pieces}) {
      std::erase_if(*entries, [&](const FolderEntry& entry) {
        return !has_sealed_suffix(entry.name) && clear.insert(entry.name).second;
      });
    }
    if (clear.empty()) return listing;
    listing.failures.push_back(
        {*clear.begin(),
         (clear.size() == 1 ? "it is"
                            : "it and " + std::to_string(clear.size() - 1) + " more are") +
             " not encrypted, so not taken in; see that each device has the passphrase and this "
             "release of fugue, and remove such files"});
    return listing;
  }

  std::string get(const std::string& path, std::size_t limit) override {
    const std::string bytes = CarrierWrapper::get(path, std::max(limit, sealed_size(limit)));
    std::string content = open_sealed_file(keys_, original_name(path, sealed_name_digits), bytes);
    if (content.size() > limit) throw_file_too_large(join_path(top(), path), limit);
    return content;
  }

  Stamp put(const std::string& path, std::string_view bytes) override {
    return CarrierWrapper::put(path, seal_file(*keys_.begin(), name_of_path(path), bytes));
  }

  std::vector<std::string> stored_names(const std::string& name) const override {
    const std::string_view suffix = role_of(name) == Role::piece  ? sealed_piece_suffix
                                    : role_of(name) == Role::card ? sealed_card_suffix
                                                                  : sealed_state_suffix;
    std::vector<std::string> names;
    names.reserve(keys_.size());
    for (const SecretKey& key : keys_) names.push_back(sealed_name(key, name, suffix));
    return names;
  }

  std::string original_piece_name(std::string_view path) const override {
    return original_name(path, sealed_name_digits);
  }

  std::uint64_t stored_size(std::uint64_t size) const override {
    return sealed_size(static_cast<std::size_t>(size));
  }

  CutKey cut_key() const override {
    CutKey key{};
    std::ranges::copy(keys_.begin()->hash(SecretKey::Use::cuts, {}, key.size()), key.begin());
    return key;
  }

 private:
  std::set<SecretKey> keys_;
};

class ClearCarrier : public CarrierWrapper {
 public:
  ClearCarrier(std::unique_ptr<Carrier> inner, bool was_used)
      : CarrierWrapper(std::move(inner)), was_used_(was_used) {}

  Listing list() override {
    Listing listing = CarrierWrapper::list();
    for (const std::string& folder : listing.folders) {
      if (name_of_path(folder) != key_folder_name || parent_of(folder) == top()) continue;
      throw Error(Error::Code::bad_argument, top() + ": it holds the encrypted FOLDER " +
                                                 parent_of(folder) + "; name that one");
    }
    const auto is_foreign = [&](const std::string& path) {
      if (!has_sealed_suffix(path)) return false;
      if (is_just_as_sealed(path)) throw_key_is_late(top(), was_used_);
      return true;
    };
    for (std::vector<FolderEntry>* entries : {&listing.states, &listing.pieces})
      std::erase_if(*entries, [&](const FolderEntry& entry) { return is_foreign(entry.name); });
    std::erase_if(listing.not_downloaded, is_foreign);
    return listing;
  }

 private:
  bool was_used_;
};

}  // namespace

std::unique_ptr<Carrier> sealed_carrier(std::unique_ptr<Carrier> inner, std::set<SecretKey> keys) {
  return std::make_unique<SealedCarrier>(std::move(inner), std::move(keys));
}

std::unique_ptr<Carrier> clear_carrier(std::unique_ptr<Carrier> inner, bool was_used) {
  return std::make_unique<ClearCarrier>(std::move(inner), was_used);
}

void throw_key_is_late(const std::string& folder, bool was_clear) {
  throw Error(Error::Code::system,
              folder +
                  ": it is encrypted, but its key file in fugue-keys/ has not arrived; try again "
                  "with the passphrase once it has. A device that has the key puts it back" +
                  (was_clear ? ". " + clear_use_warning() : ""));
}

void throw_passphrase_is_needed(const std::string& folder, bool was_clear) {
  throw Error(Error::Code::bad_argument,
              folder +
                  ": it is encrypted, and needs its passphrase; name the FOLDER in a command on a "
                  "terminal, or add --passphrase-file FILE" +
                  (was_clear ? ". " + clear_use_warning() : ""));
}

}  // namespace fugue
