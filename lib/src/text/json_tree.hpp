#pragma once

// A JSON text's values, with the bytes at which they stand.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

namespace fugue {

inline constexpr std::size_t max_json_depth = 200;

// A large text has millions of them, so they are small.
struct JsonNode {
  std::uint32_t start = 0;  // Of its key, for a member. Otherwise the same as `begin`.
  std::uint32_t key_end = 0;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  const std::string* name = nullptr;  // A member's key, without its escapes.
  std::vector<JsonNode> children{};

  std::string_view key() const { return name == nullptr ? std::string_view() : *name; }
};

struct JsonTree {
  JsonNode root;
  std::unique_ptr<std::unordered_set<std::string>> keys;
};

// Nothing where the text is no JSON, repeats a key in an object, or nests deeper than the limit.
std::optional<JsonTree> parse_json(std::string_view text);

}  // namespace fugue
