#include "io/calendar.hpp"

#include <array>
#include <chrono>
#include <ctime>

namespace fugue {
namespace {

std::string formatted_time(Time time, bool has_seconds) {
  const auto seconds = static_cast<std::time_t>(time / one_second);
  std::tm parts{};
  ::localtime_r(&seconds, &parts);
  std::array<char, 32> text{};
  const std::size_t size = std::strftime(text.data(), text.size(), "%Y-%m-%d %H:%M:%S", &parts);
  return {text.data(), size - (has_seconds ? 0 : 3)};
}

// Takes a text apart from the front, and remembers whether all was as expected.
class TimeReader {
 public:
  explicit TimeReader(std::string_view text) : rest_(text) {}

  bool skip(std::string_view any_of) {
    const bool has = !rest_.empty() && any_of.find(rest_[0]) != std::string_view::npos;
    if (has) rest_.remove_prefix(1);
    return has;
  }

  bool at_digit() const { return !rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9'; }

  int number(int digits, int most) {
    int value = 0;
    for (; digits > 0 && at_digit(); --digits, rest_.remove_prefix(1))
      value = 10 * value + (rest_[0] - '0');
    is_sound_ = is_sound_ && digits == 0 && value <= most;
    return value;
  }

  Time fraction() {
    Time value = 0;
    is_sound_ = is_sound_ && at_digit();
    for (Time unit = one_second / 10; at_digit(); unit /= 10) value += unit * number(1, 9);
    return value;
  }

  // Seconds ahead of UTC; nothing where no zone is named.
  std::optional<int> zone() {
    if (skip("Zz")) return 0;
    const bool is_behind = skip("-");
    if (!is_behind && !skip("+")) return {};
    int minutes = 60 * number(2, 23);
    if (skip(":") || at_digit()) minutes += number(2, 59);
    return (is_behind ? -60 : 60) * minutes;
  }

  bool ended_well() const { return is_sound_ && rest_.empty(); }

 private:
  std::string_view rest_;
  bool is_sound_ = true;
};

std::optional<Time> parse_age(std::string_view text, Time now) {
  constexpr std::string_view letters = "smhdw";
  constexpr std::array units{one_second, one_minute, one_hour, one_day, 7 * one_day};
  if (text.size() < 2 || text.size() > 7 || letters.find(text.back()) == std::string_view::npos)
    return {};
  TimeReader reader(text.substr(0, text.size() - 1));
  const Time count = reader.number(static_cast<int>(text.size() - 1), 999'999);
  const Time unit = units.at(letters.find(text.back()));
  if (!reader.ended_well() || count > now / unit) return {};
  return now - count * unit;
}

std::optional<Time> parse_date(std::string_view text) {
  TimeReader reader(text);
  std::tm parts{};
  const int year = reader.number(4, 2200);
  reader.skip("-");
  const int month = reader.number(2, 12);
  reader.skip("-");
  parts.tm_mday = reader.number(2, 31);
  Time fraction = 0;
  std::optional<int> zone;
  if (reader.skip("Tt ")) {
    parts.tm_hour = reader.number(2, 23);
    reader.skip(":");
    parts.tm_min = reader.number(2, 59);
    if (reader.skip(":") || reader.at_digit()) {
      parts.tm_sec = reader.number(2, 60);
      fraction = reader.skip(".,") ? reader.fraction() : one_second - 1;
    }
    zone = reader.zone();
  }
  const std::chrono::year_month_day date = std::chrono::year(year) / month / parts.tm_mday;
  if (!reader.ended_well() || !date.ok() || year < 1970) return {};
  parts.tm_year = year - 1900;
  parts.tm_mon = month - 1;
  parts.tm_isdst = -1;
  const Time days = std::chrono::sys_days(date).time_since_epoch().count();
  const Time as_utc = ((days * 24 + parts.tm_hour) * 60 + parts.tm_min) * 60 + parts.tm_sec;
  const Time seconds = zone ? as_utc - *zone : Time{std::mktime(&parts)};
  return seconds * one_second + fraction;
}

}  // namespace

std::string local_time(Time time) {
  return formatted_time(time, false);
}

std::string exact_local_time(Time time) {
  return formatted_time(time, true);
}

std::optional<Time> parse_time(std::string_view text, Time now) {
  const std::optional<Time> age = parse_age(text, now);
  if (age) return age;
  const auto date_of = [](Time time) { return local_time(time).substr(0, 10); };
  // A day may have 23 or 25 hours.
  const std::string yesterday = date_of(parse_date(date_of(now)).value_or(now) - one_day / 2);
  for (const auto& [word, date] :
       {std::pair(std::string_view("today"), date_of(now)), {"yesterday", yesterday}}) {
    if (text.starts_with(word)) return parse_date(date + std::string(text.substr(word.size())));
  }
  if (text.find(':') > 2) return parse_date(text);
  const std::string clock = (text.find(':') == 1 ? " 0" : " ") + std::string(text);
  const std::optional<Time> today = parse_date(date_of(now) + clock);
  return today && *today / one_second > now / one_second ? parse_date(yesterday + clock) : today;
}

}  // namespace fugue
