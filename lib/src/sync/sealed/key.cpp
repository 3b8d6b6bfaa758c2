#include "sync/sealed/key.hpp"

#include <sodium.h>

#include <new>
#include <stdexcept>

#include "crdt/varint.hpp"
#include "fugue/error.hpp"
#include "sync/model/sodium.hpp"

namespace fugue {
namespace {

constexpr std::size_t nonce_size = crypto_aead_xchacha20poly1305_ietf_NPUBBYTES;
static_assert(SecretKey::overhead == nonce_size + crypto_aead_xchacha20poly1305_ietf_ABYTES);
static_assert(SecretKey::size == crypto_kdf_KEYBYTES &&
              SecretKey::salt_size == crypto_pwhash_SALTBYTES);

const unsigned char* in(std::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

unsigned char* out(std::string& bytes) {
  return reinterpret_cast<unsigned char*>(bytes.data());
}

}  // namespace

SecretKey::SecretKey(std::string_view secret) : secret_(secret) {
  if (secret.size() != size) throw std::logic_error("a key has the wrong size");
  start_sodium();
  id_ = subkey(Use::id).substr(0, 8);
}

SecretKey SecretKey::stretch(std::string_view secret, std::string_view salt, Cost cost) {
  if (salt.size() != salt_size) throw std::logic_error("a salt has the wrong size");
  start_sodium();
  std::string result(size, '\0');
  if (crypto_pwhash(out(result), size, secret.data(), secret.size(), in(salt), cost.passes,
                    std::size_t{cost.kibibytes} * 1024, crypto_pwhash_ALG_ARGON2ID13) != 0) {
    throw std::bad_alloc();
  }
  return SecretKey(result);
}

std::string SecretKey::subkey(Use use) const {
  std::string result(size, '\0');
  crypto_kdf_derive_from_key(out(result), size, static_cast<std::uint64_t>(use), "fugue-v1",
                             in(secret_));
  return result;
}

std::string SecretKey::hash(Use use, std::initializer_list<std::string_view> parts,
                            std::size_t length) const {
  crypto_generichash_state state;
  crypto_generichash_init(&state, in(subkey(use)), size, length);
  for (const std::string_view part : parts) {
    crypto_generichash_update(&state, in(part), part.size());
  }
  std::string result(length, '\0');
  crypto_generichash_final(&state, out(result), length);
  return result;
}

bool SecretKey::has_hash(Use use, std::string_view message, std::string_view expected) const {
  return sodium_memcmp(hash(use, {message}, expected.size()).data(), expected.data(),
                       expected.size()) == 0;
}

std::string SecretKey::encrypt(std::string_view label, std::string_view text) const {
  std::string label_size;
  append_fixed(label_size, label.size(), 8);
  std::string bytes = hash(Use::nonces, {label_size, label, text}, nonce_size);
  bytes.resize(text.size() + overhead);
  crypto_aead_xchacha20poly1305_ietf_encrypt(out(bytes) + nonce_size, nullptr, in(text),
                                             text.size(), in(label), label.size(), nullptr,
                                             in(bytes), in(subkey(Use::cipher)));
  return bytes;
}

std::optional<std::string> SecretKey::decrypt(std::string_view label,
                                              std::string_view bytes) const {
  if (bytes.size() < overhead) return {};
  std::string text(bytes.size() - overhead, '\0');
  if (crypto_aead_xchacha20poly1305_ietf_decrypt(
          out(text), nullptr, nullptr, in(bytes) + nonce_size, bytes.size() - nonce_size, in(label),
          label.size(), in(bytes), in(subkey(Use::cipher))) != 0) {
    return {};
  }
  return text;
}

}  // namespace fugue
