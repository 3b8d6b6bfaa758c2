#pragma once

// Times as people read and write them, in the local zone.

#include <optional>
#include <string>
#include <string_view>

#include "io/file_system.hpp"

namespace fugue {

inline constexpr Time one_minute = 60 * one_second;
inline constexpr Time one_hour = 60 * one_minute;
inline constexpr Time one_day = 24 * one_hour;

// As "2024-01-02 15:04", and as "2024-01-02 15:04:05".
std::string local_time(Time time);
std::string exact_local_time(Time time);

// Reads "2026-03-02", "2026-03-02 14:05[:00]", ISO 8601 with or without a zone, or a while before
// `now`: "30s", "15m", "2h", "3d", "1w". "today" and "yesterday" are dates too, and "17:00" alone
// is the last such time before `now`. A date is its first moment, and a time in whole seconds the
// last moment of that second, so that one from a log includes what it stands beside.
std::optional<Time> parse_time(std::string_view text, Time now);

}  // namespace fugue
