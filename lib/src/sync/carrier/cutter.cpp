#include "sync/carrier/cutter.hpp"

#include <algorithm>
#include <utility>

namespace fugue {
namespace {

// One place in 2^19 ends a piece, which with the least size makes 1 MiB on average.
constexpr std::uint64_t cut_below = std::uint64_t{1} << (64 - 19);

}  // namespace

Cutter::Cutter(const std::array<std::uint8_t, 32>& key, Sink on_piece)
    : on_piece_(std::move(on_piece)) {
  const std::string seed(key.begin(), key.end());
  for (std::size_t byte = 0; byte < gears_.size(); ++byte)
    gears_[byte] = digest_of(blob_of(seed + static_cast<char>(byte))).high;
}

void Cutter::add(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::size_t end = std::min(bytes.size(), max_piece_bytes - piece_.size());
    std::size_t at = std::min(end, min_piece_bytes - std::min(min_piece_bytes, piece_.size()));
    std::uint64_t rolling = rolling_;
    bool is_cut = false;
    for (; at < end && !is_cut; ++at) {
      rolling = 2 * rolling + gears_[static_cast<unsigned char>(bytes[at])];
      is_cut = rolling < cut_below;
    }
    rolling_ = rolling;
    piece_ += bytes.substr(0, at);
    bytes.remove_prefix(at);
    if (is_cut || piece_.size() == max_piece_bytes) finish();
  }
}

void Cutter::finish() {
  if (!piece_.empty()) on_piece_(piece_);
  piece_.clear();
  rolling_ = 0;
}

}  // namespace fugue
