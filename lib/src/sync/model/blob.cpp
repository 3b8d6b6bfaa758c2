#include "sync/model/blob.hpp"

#include <sodium.h>

#include <algorithm>

#include "format/column.hpp"
#include "sync/model/sodium.hpp"

namespace fugue {
namespace {

std::string_view hash_bytes(const Blob& blob) {
  return {reinterpret_cast<const char*>(blob.hash.data()), blob.hash.size()};
}

}  // namespace

Digest digest_of(const Blob& blob) {
  return {read_fixed(hash_bytes(blob).substr(0, 8)), read_fixed(hash_bytes(blob).substr(8, 8))};
}

std::string hex(const Blob& blob) {
  return hex_of(hash_bytes(blob));
}

void append_blob(std::string& bytes, const Blob& blob) {
  append_varint(bytes, blob.size);
  bytes += hash_bytes(blob);
}

Blob take_blob(std::string_view& bytes) {
  Blob blob{take_number(bytes)};
  std::ranges::copy(take_bytes(bytes, blob.hash.size()), blob.hash.begin());
  return blob;
}

struct BlobHasher::Sum {
  crypto_generichash_state state;
  Blob blob;
};

BlobHasher::BlobHasher() : sum_(std::make_unique<Sum>()) {
  start_sodium();
  crypto_generichash_init(&sum_->state, nullptr, 0, sum_->blob.hash.size());
}

BlobHasher::~BlobHasher() = default;

void BlobHasher::add(std::string_view bytes) {
  sum_->blob.size += bytes.size();
  crypto_generichash_update(&sum_->state, reinterpret_cast<const unsigned char*>(bytes.data()),
                            bytes.size());
}

Blob BlobHasher::finish() {
  crypto_generichash_final(&sum_->state, sum_->blob.hash.data(), sum_->blob.hash.size());
  return sum_->blob;
}

Blob blob_of(std::string_view bytes) {
  BlobHasher hasher;
  hasher.add(bytes);
  return hasher.finish();
}

}  // namespace fugue
