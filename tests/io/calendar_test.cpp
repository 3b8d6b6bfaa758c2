#include "io/calendar.hpp"

#include "support/catch.hpp"

namespace fugue::test {
namespace {

TEST_CASE("a time is a date, a time of day, ISO 8601 or an age, and nothing else", "[io]") {
  constexpr Time now = 1'772'460'300 * one_second;  // 2026-03-02 14:05:00 UTC.
  CHECK(parse_time("2026-03-02T14:05Z", now) == now);
  CHECK(parse_time("20260302T1505+01", now) == now);
  CHECK(parse_time("2026-03-02T08:35:00.5-05:30", now) == now + one_second / 2);
  CHECK(parse_time(local_time(now), 0) == now);
  const std::string today = local_time(now).substr(0, 10);
  const std::string yesterday = local_time(now - one_day).substr(0, 10);
  CHECK(parse_time("yesterday", now) == parse_time(yesterday, 0));
  CHECK(parse_time("yesterday 17:00", now) == parse_time(yesterday + " 17:00", 0));
  const Time noon = parse_time(today + " 12:00", 0).value_or(0);
  CHECK(parse_time("9:30", noon) == parse_time(today + " 09:30", 0));
  CHECK(parse_time("17:00", noon) == parse_time(yesterday + " 17:00", 0));
  CHECK(!parse_time("25:00", now));
  CHECK(parse_time(exact_local_time(now), 0) == now + one_second - 1);
  CHECK(local_time(parse_time("2026-03-02", now).value()) == "2026-03-02 00:00");
  CHECK(parse_time("2h", now) == now - 2 * one_hour);
  CHECK(parse_time("3d", now) == now - 3 * one_day);
  for (const char* text :
       {"", "h", "2", "-2h", "2x", "999999w", "2026-02-30", "2026-3-2", "2026-03-02 24:00",
        "2026-03-02 14", "2026-03-02T14:05+", "yesterdays"}) {
    CAPTURE(text);
    CHECK(!parse_time(text, now));
  }
}

}  // namespace
}  // namespace fugue::test
