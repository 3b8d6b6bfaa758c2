#include "sync/model/editions.hpp"

#include <algorithm>
#include <charconv>

#include "fugue/error.hpp"
#include "io/paths.hpp"
#include "merge/render/file_text.hpp"
#include "sync/model/synced_document.hpp"

namespace fugue {
namespace {

constexpr std::string_view edition_prefix = "is:";
constexpr std::uint64_t live_counter = 1;
constexpr std::uint64_t retired_counter = 2;

constexpr std::string_view conflict_mark = " (conflict ";
constexpr std::size_t conflict_digits = 6;

std::string edition_register(std::uint64_t id) {
  return std::string(edition_prefix) + hex(id);
}

// Its counter is odd while the blob is given up.
std::string given_up_register(const Blob& blob) {
  return "lost:" + hex(digest_of(blob));
}

bool is_given_up(const State& state, const Blob& blob) {
  const auto found = state.registers.find(given_up_register(blob));
  return found != state.registers.end() && found->second.counter % 2 == 1;
}

void turn_given_up(State& delta, const State& state, const Blob& blob) {
  delta.registers.emplace(given_up_register(blob),
                          next_register(state.registers, given_up_register(blob), {}));
}

// The same change to the same editions is the same edition on every device.
void add_edition(State& delta, const Registers& seen, const Blob& blob) {
  std::string value;
  append_blob(value, blob);
  std::uint64_t id = hash64(value);
  for (const auto& [name, entry] : seen) {
    if (name.starts_with(edition_prefix)) id = hash64(name, id);
  }
  delta.registers.emplace(edition_register(id), Register{live_counter, std::move(value)});
}

// None where a register makes no sense as an edition.
Blob blob_in(std::string_view value) {
  try {
    const Blob blob = take_blob(value);
    return value.empty() && blob.size <= max_attachment_bytes ? blob : Blob{};
  } catch (const Error&) {
    return {};
  }
}

// Where the suffix of a path's name starts, or its end.
std::size_t suffix_start(const std::string& path) {
  constexpr std::size_t longest_suffix = 16;
  const std::string_view name = name_of_path(path);
  const std::size_t dot = name.rfind('.');
  const bool has_suffix = dot != std::string::npos && dot > 0 &&
                          name.size() - dot <= longest_suffix && !name.ends_with(')');
  return path.size() - (has_suffix ? name.size() - dot : 0);
}

}  // namespace

bool is_attachment(const State& state) {
  return state.identity.payload == Payload::items;
}

void require_synced_kind(const State& state) {
  if (!is_attachment(state) || !has_start(state) || !state.structure.replicas.empty()) {
    require_text(state.identity);
  } else if (!shown_blob(state)) {
    throw Error(Error::Code::wrong_kind, "it is an attachment of no size, or of over 256 GiB");
  }
}

std::vector<Edition> live_editions(const State& state) {
  std::vector<Edition> editions;
  if (!is_attachment(state)) return editions;
  for (const auto& [name, entry] : state.registers) {
    if (!name.starts_with(edition_prefix) || entry.counter != live_counter) continue;
    Edition edition{0, blob_in(entry.value)};
    std::from_chars(name.data() + edition_prefix.size(), name.data() + name.size(), edition.id, 16);
    if (edition.blob && name == edition_register(edition.id)) editions.push_back(edition);
  }
  return editions;
}

Blob shown_blob(const State& state) {
  const std::vector<Edition> editions = live_editions(state);
  return editions.empty() ? Blob{} : editions[0].blob;
}

State first_edition(std::uint64_t document, const std::string& path, const Blob& blob) {
  State state = bottom({document, Order::fuguemax, Payload::items});
  add_edition(state, {}, blob);
  mark_start(state, path);
  return state;
}

State replace_blob(const State& seen, const Blob& blob) {
  const std::vector<Edition> editions = live_editions(seen);
  if (!editions.empty() && editions[0].blob == blob) return bottom(seen.identity);
  State delta = editions.empty() ? bottom(seen.identity) : retire_edition(seen, editions[0].id);
  add_edition(delta, seen.registers, blob);
  return delta;
}

State retire_edition(const State& state, std::uint64_t edition) {
  State delta = bottom(state.identity);
  delta.registers.emplace(edition_register(edition), Register{retired_counter, {}});
  return delta;
}

State give_up_blob(const State& state, const Blob& older) {
  State delta = replace_blob(state, older);
  if (!is_given_up(state, shown_blob(state))) turn_given_up(delta, state, shown_blob(state));
  return delta;
}

State bring_back_blob(const State& state, const Blob& blob) {
  State delta = bottom(state.identity);
  if (!is_given_up(state, blob)) return delta;
  add_edition(delta, state.registers, blob);
  turn_given_up(delta, state, blob);
  return delta;
}

std::string second_name(const std::string& path, const Blob& blob) {
  constexpr std::size_t longest_name = 255;
  const std::size_t suffix = suffix_start(path);
  const std::string tail =
      std::string(conflict_mark) + hex(blob).substr(0, conflict_digits) + ")" + path.substr(suffix);
  const std::size_t name = path.size() - name_of_path(path).size();
  std::size_t end = std::min(suffix, name + longest_name - tail.size());
  while (end > name + 1 && end < suffix && (path[end] & 0xC0) == 0x80) --end;
  return path.substr(0, end) + tail;
}

std::string first_name(const std::string& path) {
  const std::size_t suffix = suffix_start(path);
  const std::size_t size = conflict_mark.size() + conflict_digits + 1;
  if (suffix <= size || path.compare(suffix - size, conflict_mark.size(), conflict_mark) != 0 ||
      path.find_first_not_of("0123456789abcdef", suffix - conflict_digits - 1) != suffix - 1 ||
      path[suffix - 1] != ')') {
    return {};
  }
  return path.substr(0, suffix - size) + path.substr(suffix);
}

}  // namespace fugue
