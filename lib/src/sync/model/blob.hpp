#pragma once

// An attachment is a file that is not merged as text. Its content is a blob: bytes that no state
// holds, and that are known by their size and their BLAKE2b hash.

#include <array>
#include <compare>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "crdt/hash.hpp"

namespace fugue {

// The list of its pieces must fit in memory.
inline constexpr std::uint64_t max_attachment_bytes = std::uint64_t{256} << 30;

struct Blob {
  std::uint64_t size = 0;  // 0 for none: an empty file is text.
  std::array<std::uint8_t, 32> hash{};

  explicit operator bool() const { return size > 0; }
  friend auto operator<=>(const Blob&, const Blob&) = default;
};

// Half of its hash, which stands where a note has the digest of its bytes.
Digest digest_of(const Blob& blob);
std::string hex(const Blob& blob);

void append_blob(std::string& bytes, const Blob& blob);
// Throws where the bytes run out.
Blob take_blob(std::string_view& bytes);

class BlobHasher {
 public:
  BlobHasher();
  BlobHasher(const BlobHasher&) = delete;
  BlobHasher& operator=(const BlobHasher&) = delete;
  ~BlobHasher();

  void add(std::string_view bytes);
  // Once only.
  Blob finish();

 private:
  struct Sum;
  std::unique_ptr<Sum> sum_;
};

Blob blob_of(std::string_view bytes);

}  // namespace fugue
