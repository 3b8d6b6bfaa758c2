#pragma once

// A card is a small file in a carrier by which a device says what it has. Nothing but `status` and
// the names in `log` and `resolve` depends on one.

#include <cstdint>
#include <string>
#include <string_view>

#include "sync/model/tags.hpp"

namespace fugue {

inline constexpr std::size_t max_device_name = 100;
inline constexpr std::size_t max_card_bytes = 4096;

struct Card {
  Tag tag = 0;
  std::uint64_t number = 0;  // A device's later card has a greater one, whatever its clock says.
  Time time = 0;
  std::uint64_t summary = 0;  // The sum of a hash of each of its states.
  bool has_all_blobs = true;
  std::string name;
};

std::string encode_card(const Card& card);
// Throws for other bytes.
Card decode_card(std::string_view bytes);

}  // namespace fugue
