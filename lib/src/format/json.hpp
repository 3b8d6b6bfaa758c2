#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace fugue {

// One JSON value, already written out. Bytes that are no UTF-8 become U+FFFD.
class Json {
 public:
  using Members = std::vector<std::pair<std::string_view, Json>>;

  static Json null();
  static Json boolean(bool value);
  static Json number(std::uint64_t value);
  static Json string(std::string_view value);
  static Json array(const std::vector<Json>& values);
  static Json object(const Members& members);

  const std::string& text() const { return text_; }

 private:
  explicit Json(std::string text) : text_(std::move(text)) {}

  std::string text_;
};

}  // namespace fugue
