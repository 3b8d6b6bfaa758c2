#include "merge/render/held.hpp"

#include <algorithm>
#include <ranges>
#include <set>

#include <fugue/error.hpp>

#include "crdt/hash.hpp"
#include "crdt/varint.hpp"
#include "format/column.hpp"

namespace fugue {
namespace {

constexpr std::string_view held_prefix = "open:";

// Calls `visit` with the name and the value of each that is not settled.
template <class Visit>
void for_each_held(const Registers& registers, Visit visit) {
  for (auto at = registers.lower_bound(held_prefix);
       at != registers.end() && at->first.starts_with(held_prefix); ++at) {
    if (!at->second.value.empty()) visit(at->first, std::string_view(at->second.value));
  }
}

std::string encode_held(const Positions& positions, const policy::Finding& overlap) {
  const Id first = positions.id_at(positions.position_at(overlap.begin));
  std::string bytes;
  append_fixed(bytes, first.replica);
  append_varint(bytes, first.counter);
  append_varint(bytes, (overlap.hides ? 1U : 0U) |
                           (overlap.cause == Overlap::Kind::near_copies ? 2U : 0U) |
                           (overlap.has_alternatives ? 0U : 4U));
  append_item(
      bytes, std::string_view(positions.text()).substr(overlap.begin, overlap.end - overlap.begin));
  append_item(bytes, overlap.hides ? overlap.together : "");
  for (const std::string& version : overlap.versions()) append_item(bytes, version);
  return bytes;
}

// Nothing where it waits for its place, or is senseless.
std::optional<HeldOverlap> decode_held(std::string_view bytes, const Positions& positions) {
  const auto take_version = [&] {
    const std::string_view text = take_bytes(bytes, take_number(bytes));
    require_sound(count_valid(Payload::text, text).has_value(), "a version is no text");
    return std::string(text);
  };
  try {
    Id first;
    first.replica = read_fixed(take_bytes(bytes, 8));
    first.counter = take_number(bytes);
    const std::optional<Position> position =
        first == no_id ? positions.end() : positions.find(first);
    if (!position) return {};
    const std::uint64_t flags = take_number(bytes);
    HeldOverlap held{*position, take_version(), {}};
    held.finding.hides = (flags & 1) != 0;
    if ((flags & 2) != 0) held.finding.cause = Overlap::Kind::near_copies;
    held.finding.has_alternatives = (flags & 4) == 0;
    held.finding.together = take_version();
    if (!held.finding.hides) held.finding.together = held.shown;
    while (!bytes.empty()) held.finding.sides.push_back(take_version());
    if (held.finding.versions().size() > 1) return held;
  } catch (const Error&) {
    // It is passed on like any register that makes no sense here.
  }
  return {};
}

}  // namespace

bool has_held_overlaps(const Registers& registers) {
  bool has_any = false;
  for_each_held(registers, [&](const std::string&, std::string_view) { has_any = true; });
  return has_any;
}

std::vector<HeldOverlap> held_overlaps(const Registers& registers, const Positions& positions) {
  std::vector<HeldOverlap> all;
  for_each_held(registers, [&](const std::string&, std::string_view value) {
    if (auto held = decode_held(value, positions)) all.push_back(std::move(*held));
  });
  std::ranges::stable_sort(all, {}, &HeldOverlap::position);
  return all;
}

Registers hold_overlaps(const Registers& registers, const Positions& positions,
                        const std::vector<policy::Finding>& overlaps) {
  Registers change;
  std::set<std::string> names;
  for (const policy::Finding& overlap : overlaps) {
    std::string value = encode_held(positions, overlap);
    const std::string& name = *names.insert(std::string(held_prefix) + hex(hash64(value))).first;
    if (register_value(registers, name) != value)
      change.emplace(name, next_register(registers, name, std::move(value)));
  }
  for_each_held(registers, [&](const std::string& name, std::string_view value) {
    if (!names.contains(name) && decode_held(value, positions))
      change.emplace(name, next_register(registers, name, {}));
  });
  return change;
}

}  // namespace fugue
