#include "sync/sealed/formats.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "crdt/varint.hpp"
#include "fugue/error.hpp"
#include "io/names.hpp"
#include "sync/model/sodium.hpp"

namespace fugue {
namespace {

// The last byte of each is the version.
constexpr std::string_view sealed_head("\xF5\x53\0\1", 4);
constexpr std::string_view key_file_head("\xF5\x4B\0\2", 4);

constexpr std::size_t least_padded = 512;
constexpr char padding_mark = '\x80';

// Where a key file's fields start.
constexpr std::size_t generation_at = key_file_head.size();
constexpr std::size_t passes_at = generation_at + 4;
constexpr std::size_t memory_at = passes_at + 4;
constexpr std::size_t salt_at = memory_at + 4;
constexpr std::size_t locked_key_at = salt_at + SecretKey::salt_size;
constexpr std::size_t proof_at = locked_key_at + SecretKey::size + SecretKey::overhead;
constexpr std::size_t proof_size = 32;

// Whoever can write to FOLDER can write a key file, and must not tie up a device with it.
constexpr Cost least_cost{1, 8};
constexpr Cost most_cost{8, 1024 * 1024};

std::string label_for(std::string_view stored_name) {
  std::string label(sealed_head);
  for (const char c : stored_name) label += ascii_lower_case(c);
  return label;
}

void refuse_later_version(std::string_view bytes, std::string_view head) {
  if (bytes.size() < head.size() || !bytes.starts_with(head.substr(0, 3)) ||
      static_cast<unsigned char>(bytes[3]) <= static_cast<unsigned char>(head[3])) {
    return;
  }
  throw Error(Error::Code::newer_format,
              "it is from a later release of fugue, or was altered; upgrade to read it");
}

std::uint32_t number_at(std::string_view bytes, std::size_t at) {
  return static_cast<std::uint32_t>(read_fixed(bytes.substr(at, 4)));
}

}  // namespace

std::string sealed_name(const SecretKey& key, std::string_view name, std::string_view suffix) {
  return hex_of(key.hash(SecretKey::Use::names, {name}, sealed_name_digits / 2)).append(suffix);
}

std::size_t sealed_size(std::size_t size) {
  const std::size_t step = std::max(least_padded, std::bit_floor(size) / 8);
  return sealed_head.size() + SecretKey::overhead + (size / step + 1) * step;
}

std::string seal_file(const SecretKey& key, std::string_view stored_name,
                      std::string_view content) {
  const std::size_t size = sealed_size(content.size()) - sealed_head.size() - SecretKey::overhead;
  std::string padded;
  padded.reserve(size);
  padded.append(content).append(1, padding_mark).resize(size);
  return std::string(sealed_head) + key.encrypt(label_for(stored_name), padded);
}

std::string open_sealed_file(const std::set<SecretKey>& keys, std::string_view stored_name,
                             std::string_view bytes) {
  refuse_later_version(bytes, sealed_head);
  for (const SecretKey& key : keys) {
    if (!bytes.starts_with(sealed_head)) break;
    auto text = key.decrypt(label_for(stored_name), bytes.substr(sealed_head.size()));
    const std::size_t mark = text ? text->find_last_not_of('\0') : std::string::npos;
    if (mark == std::string::npos || (*text)[mark] != padding_mark) continue;
    text->resize(mark);
    return std::move(*text);
  }
  throw Error(Error::Code::other_document,
              "it is partial, altered, renamed or sealed under another key, so it is not taken in; "
              "if it stays so, remove it");
}

KeyFile::KeyFile(const SecretKey& key, std::string_view passphrase, Cost cost,
                 std::string_view salt, std::uint32_t generation)
    : bytes_(key_file_head) {
  for (const std::uint32_t number : {generation, cost.passes, cost.kibibytes}) {
    append_fixed(bytes_, number, 4);
  }
  bytes_ += salt;
  bytes_ += lock_for(passphrase).encrypt(bytes_, key.secret());
  bytes_ += key.hash(SecretKey::Use::key_files, {bytes_}, proof_size);
}

KeyFile::KeyFile(std::string bytes) : bytes_(std::move(bytes)) {
  refuse_later_version(bytes_, key_file_head);
  if (!looks_like_one(bytes_) || bytes_.size() != proof_at + proof_size || version() == 0) {
    throw Error(Error::Code::damaged, "this key file is partial or damaged");
  }
  const auto [passes, kibibytes] = cost();
  if (passes < least_cost.passes || passes > most_cost.passes || kibibytes < least_cost.kibibytes ||
      kibibytes > most_cost.kibibytes) {
    throw Error(Error::Code::damaged, "this key file asks for a senseless amount of work");
  }
}

bool KeyFile::looks_like_one(std::string_view bytes) {
  return bytes.starts_with(key_file_head.substr(0, 3));
}

std::string KeyFile::name() const {
  return hex_of(std::string_view(bytes_).substr(proof_at, 16)).append(key_suffix);
}

std::uint32_t KeyFile::generation() const {
  return number_at(bytes_, generation_at);
}

Cost KeyFile::cost() const {
  return {number_at(bytes_, passes_at), number_at(bytes_, memory_at)};
}

int KeyFile::version() const {
  return bytes_[key_file_head.size() - 1];
}

// Version 1 first hashed the passphrase with a salt that was the same for everyone.
SecretKey KeyFile::lock_for(std::string_view passphrase) const {
  const std::string secret =
      version() == 1 ? SecretKey::stretch(passphrase, "fugue passphrase", cost()).secret()
                     : std::string(passphrase);
  return SecretKey::stretch(secret, std::string_view(bytes_).substr(salt_at, SecretKey::salt_size),
                            cost());
}

std::optional<SecretKey> KeyFile::open(std::string_view passphrase) const {
  const std::string_view bytes = bytes_;
  const auto secret = lock_for(passphrase)
                          .decrypt(bytes.substr(0, locked_key_at),
                                   bytes.substr(locked_key_at, proof_at - locked_key_at));
  if (!secret || !is_of(SecretKey(*secret))) return {};
  return SecretKey(*secret);
}

bool KeyFile::is_of(const SecretKey& key) const {
  const std::string_view bytes = bytes_;
  return key.has_hash(SecretKey::Use::key_files, bytes.substr(0, proof_at), bytes.substr(proof_at));
}

}  // namespace fugue
