#pragma once

// Lines up the entries of several versions of one list: an object's members, an array's elements,
// or a table's rows and columns.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace fugue::policy {

// One version's entry, as far as it tells which one it is.
struct Entry {
  std::vector<std::uint64_t> origins;  // Two entries that share one of these are the same entry.
  std::vector<std::string> names;  // Failing that, so are two with the same first name, or second.
  std::string_view sort_key;
  bool is_fresh = false;  // Its writer added it, or moved it here.
};

// For each version, the index of its entry.
using Slot = std::vector<std::optional<std::size_t>>;

struct LineUp {
  std::vector<Slot> slots;
  bool do_orders_overlap = false;  // Several writers changed the order, and not alike.
};

// Each version's order is kept, and that of a writer who moved entries goes first. Where all are
// sorted, so is the result. What writers added at one place stands whole, by its sort keys.
LineUp line_up(const std::vector<std::vector<Entry>>& versions);

// One value for each version that holds one.
struct Value {
  std::string_view text;
  std::uint64_t knowers = 0;  // A bit for each version whose writer has seen it.
};

// The versions whose values stand: those that no writer of another value had seen and replaced. Of
// equal values, the first.
std::vector<std::size_t> standing_values(std::span<const std::optional<Value>> values);

}  // namespace fugue::policy
