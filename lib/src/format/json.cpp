#include "format/json.hpp"

#include <nlohmann/json.hpp>

namespace fugue {

Json Json::null() {
  return Json("null");
}

Json Json::boolean(bool value) {
  return Json(value ? "true" : "false");
}

Json Json::number(std::uint64_t value) {
  return Json(std::to_string(value));
}

Json Json::string(std::string_view value) {
  // ASCII output keeps every control character from a terminal, C1 included.
  return Json(nlohmann::json(value).dump(-1, ' ', true, nlohmann::json::error_handler_t::replace));
}

Json Json::array(const std::vector<Json>& values) {
  std::string text = "[";
  for (const Json& value : values) text.append(text.size() > 1 ? "," : "").append(value.text_);
  return Json(text + "]");
}

Json Json::object(const Members& members) {
  std::string text = "{";
  for (const auto& [name, value] : members) {
    text.append(text.size() > 1 ? "," : "").append(string(name).text_);
    text.append(":").append(value.text_);
  }
  return Json(text + "}");
}

}  // namespace fugue
