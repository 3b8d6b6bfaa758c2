#pragma once

// Cuts a blob into pieces where its content says, so that a change in one place leaves the other
// pieces as they were. The key moves the cuts, and with them the sizes that a carrier sees.

#include <array>
#include <cstdint>
#include <string>

#include "io/streams.hpp"
#include "sync/model/blob.hpp"

namespace fugue {

inline constexpr std::size_t min_piece_bytes = std::size_t{512} << 10;  // But for the last.
inline constexpr std::size_t max_piece_bytes = std::size_t{4} << 20;
// A blob of up to this size is not cut, and so needs no list.
inline constexpr std::size_t max_uncut_bytes = std::size_t{1} << 20;

class Cutter {
 public:
  Cutter(const std::array<std::uint8_t, 32>& key, Sink on_piece);

  void add(std::string_view bytes);
  // Gives the last piece.
  void finish();

 private:
  std::array<std::uint64_t, 256> gears_{};
  Sink on_piece_;
  std::string piece_;
  std::uint64_t rolling_ = 0;  // It depends on the last 64 bytes alone.
};

}  // namespace fugue
