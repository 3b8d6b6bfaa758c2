#pragma once

#include <cstddef>
#include <cstdint>

namespace fugue {

// fugue(1) states these under LIMITS. Nothing is written that could not be read back.
inline constexpr std::size_t max_value_bytes = std::size_t{256} << 20;
inline constexpr std::size_t max_file_bytes = std::size_t{512} << 20;
inline constexpr std::size_t max_runs = std::size_t{1} << 24;
inline constexpr std::size_t max_register_bytes = std::size_t{64} << 20;

// One past the last counter. It is below 2^32, so ranges of two replicas never touch.
inline constexpr std::uint64_t counter_limit = 0xFFFFFFFF;

}  // namespace fugue
