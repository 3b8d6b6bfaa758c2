#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace fugue::test {

// The same numbers on every platform, which the standard's distributions do not promise.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  std::uint64_t number() { return engine_(); }
  std::size_t below(std::size_t limit) { return static_cast<std::size_t>(engine_() % limit); }
  bool percent(std::size_t chance) { return below(100) < chance; }

  template <class Items>
  auto& pick(Items& items) {
    return *std::next(items.begin(), static_cast<std::ptrdiff_t>(below(items.size())));
  }

  template <class T>
  void shuffle(std::vector<T>& items) {
    for (std::size_t left = items.size(); left > 1; --left)
      std::swap(items[left - 1], items[below(left)]);
  }

  std::string string(const std::vector<std::string>& parts, std::size_t count) {
    std::string result;
    for (; count > 0; --count) result += pick(parts);
    return result;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace fugue::test
