#pragma once

// A JSON text's values, with the bytes at which they stand.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fugue {

inline constexpr std::size_t max_json_depth = 200;

struct JsonNode {
  std::size_t start = 0;  // Of its key, for a member. Otherwise the same as `begin`.
  std::size_t key_end = 0;
  std::size_t begin = 0;
  std::size_t end = 0;
  std::string key{};
  std::vector<JsonNode> children{};
};

// Nothing where the text is no JSON, repeats a key in an object, or nests deeper than the limit.
std::optional<JsonNode> parse_json(std::string_view text);

}  // namespace fugue
