#pragma once

// The names and bytes of the two kinds of file in an encrypted FOLDER: sealed files, and key files.
// fugue-encryption(7) gives the grammar. Nothing here touches the disk.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "sync/sealed/key.hpp"

namespace fugue {

inline constexpr std::string_view key_suffix = ".fsk";

inline constexpr std::size_t sealed_name_digits = 32;

// The name under which a file of a clear name is stored.
std::string sealed_name(const SecretKey& key, std::string_view name, std::string_view suffix);

// The size of the sealed file for so many bytes: at most an eighth more, or 556 bytes.
std::size_t sealed_size(std::size_t size);
// The file opens under this stored name only.
std::string seal_file(const SecretKey& key, std::string_view stored_name, std::string_view content);
// Throws unless one of the keys sealed just these bytes under this name.
std::string open_sealed_file(const std::set<SecretKey>& keys, std::string_view stored_name,
                             std::string_view bytes);

// A FOLDER's key, locked with a passphrase.
class KeyFile {
 public:
  // Each new passphrase of a key has a higher generation.
  KeyFile(const SecretKey& key, std::string_view passphrase, Cost cost, std::string_view salt,
          std::uint32_t generation);
  // Throws for other bytes, and for a cost out of bounds.
  explicit KeyFile(std::string bytes);
  static bool looks_like_one(std::string_view bytes);

  const std::string& bytes() const { return bytes_; }
  std::string name() const;
  std::uint32_t generation() const;
  Cost cost() const;

  // Format 2 wrote version 1.
  int version() const;

  std::optional<SecretKey> open(std::string_view passphrase) const;
  // Whether it holds this key, and was written by someone who had it. This needs no passphrase.
  bool is_of(const SecretKey& key) const;

  friend bool operator==(const KeyFile&, const KeyFile&) = default;
  friend std::strong_ordering operator<=>(const KeyFile& a, const KeyFile& b) {
    return a.bytes_ <=> b.bytes_;
  }

 private:
  SecretKey lock_for(std::string_view passphrase) const;

  std::string bytes_;
};

}  // namespace fugue
