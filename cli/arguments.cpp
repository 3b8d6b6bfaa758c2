#include <algorithm>
#include <charconv>
#include <limits>

#include "command.hpp"

namespace fugue::cli {

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>{};
}

std::string Arguments::get(const std::string& name, const std::string& otherwise) const {
  return has(name) ? values_.at(name).back() : otherwise;
}

std::uint64_t Arguments::number(const std::string& name, std::uint64_t otherwise) const {
  if (!has(name)) return otherwise;
  const std::string digits = get(name);
  const char* end = digits.data() + digits.size();
  std::uint64_t value = 0;
  const auto result = std::from_chars(digits.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) {
    refuse("{} is '{}'; give a whole number, from 0 and below 2^64", name, digits);
  }
  return value;
}

std::size_t Arguments::size(const std::string& name, std::size_t otherwise) const {
  return static_cast<std::size_t>(
      std::min<std::uint64_t>(number(name, otherwise), std::numeric_limits<std::size_t>::max()));
}

void Arguments::allow_one_of(const std::vector<std::string>& names) const {
  const std::string* first = nullptr;
  for (const std::string& name : names) {
    if (!has(name)) continue;
    if (first != nullptr) refuse("{} and {} do not go together; give one of them", *first, name);
    first = &name;
  }
}

}  // namespace fugue::cli
