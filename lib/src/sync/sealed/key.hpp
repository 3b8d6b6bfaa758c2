#pragma once

// Secret keys, and all the cryptography that an encrypted FOLDER uses. It is libsodium's, and
// fugue-encryption(7) gives the constructions.

#include <compare>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>

namespace fugue {

// What one run of Argon2id takes.
struct Cost {
  std::uint32_t passes = 3;
  std::uint32_t kibibytes = 128 * 1024;

  friend bool operator==(const Cost&, const Cost&) = default;
};

class SecretKey {
 public:
  // Each has a subkey of its own, under this number.
  enum class Use : std::uint8_t { id = 1, names, nonces, cipher, cuts, key_files };

  static constexpr std::size_t size = 32;
  static constexpr std::size_t salt_size = 16;
  static constexpr std::size_t overhead = 24 + 16;  // A nonce and a tag.

  // Of `size` bytes.
  explicit SecretKey(std::string_view secret);
  // Argon2id. It is slow on purpose.
  static SecretKey stretch(std::string_view secret, std::string_view salt, Cost cost);

  const std::string& secret() const { return secret_; }
  // Eight bytes that name it, and tell nothing of it.
  const std::string& id() const { return id_; }

  // Of the parts end to end. `length` is from 16 to 64.
  std::string hash(Use use, std::initializer_list<std::string_view> parts,
                   std::size_t length) const;
  bool has_hash(Use use, std::string_view message, std::string_view expected) const;

  // The same `label` and text always give the same bytes, so two devices write the same file.
  // The label is not stored, and must be given again to decrypt.
  std::string encrypt(std::string_view label, std::string_view text) const;
  std::optional<std::string> decrypt(std::string_view label, std::string_view bytes) const;

  friend bool operator==(const SecretKey& a, const SecretKey& b) { return a.id_ == b.id_; }
  friend std::strong_ordering operator<=>(const SecretKey& a, const SecretKey& b) {
    return a.id_ <=> b.id_;
  }

 private:
  std::string subkey(Use use) const;

  std::string secret_;
  std::string id_;
};

}  // namespace fugue
