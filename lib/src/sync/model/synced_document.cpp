#include "sync/model/synced_document.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <utility>

#include "crdt/values.hpp"
#include "crdt/varint.hpp"
#include "format/codec.hpp"

namespace fugue {
namespace {

constexpr std::string_view path_register = "path";
constexpr std::string_view start_register = "start";
constexpr std::string_view after_register = "after";
constexpr std::string_view neighbour_register = "beside";
constexpr std::string_view removal_register = "removed";
constexpr std::string_view executable_register = "exec";
constexpr std::string_view backlog_register = "lost";
constexpr std::string_view differing_prefix = "differs:";
constexpr std::string_view fold_prefix = "fold:";

std::string pack_numbers(const std::vector<std::uint64_t>& numbers) {
  std::string bytes;
  for (const std::uint64_t number : numbers) append_fixed(bytes, number);
  return bytes;
}

std::vector<std::uint64_t> numbers_in(const State& state, std::string_view name) {
  std::vector<std::uint64_t> numbers;
  std::string_view bytes = register_value(state.registers, name);
  for (; bytes.size() >= 8; bytes.remove_prefix(8))
    numbers.push_back(read_fixed(bytes.substr(0, 8)));
  return numbers;
}

std::string content_digest(State state) {
  state.registers.erase(std::string(removal_register));
  const Digest hash = digest(state);
  return pack_numbers({hash.low, hash.high});
}

// It does not depend on how tombstones split the waiting nodes.
std::string backlog_mark(const State& state, const Layout& layout) {
  std::uint64_t sum = 0;
  for (const Piece& piece : layout.backlog())
    sum += hash64({state.structure.id_of(piece.key).replica}, {}) * piece.length;
  return pack_numbers({sum});
}

std::uint64_t counter_in(const State& state, std::string_view name) {
  const auto found = state.registers.find(name);
  return found == state.registers.end() ? 0 : found->second.counter;
}

// A removal's counter is the weight that it saw, and below that a tag. Earlier releases wrote the
// weight alone.
std::uint64_t removal_weight(const State& state) {
  const std::uint64_t counter = counter_in(state, removal_register);
  return counter >> tag_bits == 0 ? counter : counter >> tag_bits;
}

std::string fold_register(std::uint64_t document) {
  return std::string(fold_prefix) + hex(document);
}

// In lower case, and without the invisible characters that HFS+ passes over.
std::string plain_name(std::string_view name) {
  std::string plain;
  while (!name.empty()) {
    const CodePoint point = first_code_point(name);
    const char32_t value = point.value;
    const bool is_ignorable =
        point.size == 3 &&
        ((value >= 0x200C && value <= 0x200F) || (value >= 0x202A && value <= 0x202E) ||
         (value >= 0x206A && value <= 0x206F) || value == 0xFEFF);
    if (!is_ignorable)
      plain += static_cast<char>(std::tolower(static_cast<unsigned char>(name[0])));
    name.remove_prefix(std::max<std::size_t>(point.size, 1));
  }
  return plain;
}

}  // namespace

std::uint64_t weight_of(const State& state) {
  std::uint64_t weight =
      count_keys(state.structure.nodes()) + count_keys(state.structure.tombstones);
  // To retire a sight takes one out of the live ones.
  weight += state.sights.live.size() + 2 * state.sights.retired.size();
  for (const auto& [name, entry] : state.registers) {
    if (name != removal_register) weight += entry.counter;
  }
  return weight;
}

std::string_view path_of(const Registers& registers) {
  return register_value(registers, path_register);
}

bool has_start(const State& state) {
  return state.registers.contains(start_register);
}

void mark_start(State& first, const std::string& path) {
  first.registers.emplace(start_register, Register{1, {}});
  first.registers.emplace(path_register, Register{1, path});
}

State claim_path(const State& state, const std::string& path,
                 const std::vector<Predecessor>& predecessors) {
  State delta = bottom(state.identity);
  delta.registers.emplace(path_register, next_register(state.registers, path_register, path));
  // Whoever has seen the removal overrules it on purpose.
  if (is_removed(state))
    delta.registers.emplace(removal_register, next_register(state.registers, removal_register, {}));
  std::vector<std::uint64_t> numbers;
  for (const auto& [document, weight] : predecessors) {
    if (document != state.identity.document) numbers.insert(numbers.end(), {document, weight});
  }
  if (!numbers.empty()) {
    delta.registers.emplace(after_register,
                            next_register(state.registers, after_register, pack_numbers(numbers)));
  }
  return delta;
}

bool awaits_departure(const State& state, const State& other) {
  const std::vector<std::uint64_t> numbers = numbers_in(state, after_register);
  for (std::size_t at = 0; at + 1 < numbers.size(); at += 2) {
    if (numbers[at] == other.identity.document && weight_of(other) < numbers[at + 1]) return true;
  }
  return false;
}

void mark_neighbour(State& first, const Neighbour& neighbour) {
  first.registers.emplace(neighbour_register,
                          Register{1, pack_numbers({neighbour.document}) + neighbour.folder});
}

std::optional<Neighbour> neighbour_of(const State& state) {
  const std::string_view bytes = register_value(state.registers, neighbour_register);
  if (bytes.size() <= 8) return {};
  return Neighbour{read_fixed(bytes.substr(0, 8)), std::string(bytes.substr(8))};
}

bool is_executable(const State& state) {
  return !register_value(state.registers, executable_register).empty();
}

State mark_executable(const State& state, bool is_set) {
  State delta = bottom(state.identity);
  delta.registers.emplace(executable_register,
                          next_register(state.registers, executable_register, is_set ? "x" : ""));
  return delta;
}

State removal_of(const State& seen, Tag remover) {
  // Of two removals, the one that saw more wins.
  Register removal = next_register(seen.registers, removal_register, content_digest(seen));
  removal.counter = std::max(
      removal.counter, std::max(weight_of(seen), removal_weight(seen) + 1) << tag_bits | remover);
  State delta = bottom(seen.identity);
  delta.registers.emplace(removal_register, std::move(removal));
  return delta;
}

bool is_removed(const State& state) {
  const std::string_view removed = register_value(state.registers, removal_register);
  return !removed.empty() && removed == content_digest(state);
}

Tag remover_of(const State& state) {
  const std::uint64_t counter = counter_in(state, removal_register);
  return counter >> tag_bits == 0 ? 0 : static_cast<Tag>(counter & ((1U << tag_bits) - 1));
}

// With less weight, the state may only lack a part of what the remover saw.
std::uint64_t undone_removal(const State& state) {
  const bool is_undone = !register_value(state.registers, removal_register).empty() &&
                         weight_of(state) >= removal_weight(state) && !is_removed(state);
  return is_undone ? counter_in(state, removal_register) : 0;
}

std::uint64_t count_claims(const State& state) {
  return counter_in(state, path_register);
}

State mark_differing(const State& state, std::uint64_t document) {
  State delta = bottom(state.identity);
  delta.registers.emplace(std::string(differing_prefix) + hex(document), Register{1, {}});
  return delta;
}

std::size_t count_differing(const State& state) {
  return static_cast<std::size_t>(std::ranges::count_if(
      state.registers, [](const auto& it) { return it.first.starts_with(differing_prefix); }));
}

std::vector<std::uint64_t> absorbed_by(const State& state) {
  std::vector<std::uint64_t> documents;
  for (const auto& [name, entry] : state.registers) {
    if (!name.starts_with(fold_prefix)) continue;
    std::uint64_t document = 0;
    std::from_chars(name.data() + fold_prefix.size(), name.data() + name.size(), document, 16);
    // Only a smaller ID absorbs, so that no documents hide each other.
    if (document > state.identity.document) documents.push_back(document);
  }
  return documents;
}

std::vector<std::uint64_t> folded_lines(const State& state, std::uint64_t document) {
  std::vector<std::uint64_t> lines = numbers_in(state, fold_register(document));
  std::ranges::sort(lines);
  return lines;
}

State note_folded(const State& state, std::uint64_t document,
                  const std::vector<std::uint64_t>& lines) {
  State delta = bottom(state.identity);
  delta.registers.emplace(fold_register(document), Register{lines.size() + 1, pack_numbers(lines)});
  return delta;
}

std::uint64_t count_waiting(const State& state, const Layout& layout) {
  return layout.waiting == 0 ||
                 register_value(state.registers, backlog_register) == backlog_mark(state, layout)
             ? 0
             : layout.waiting;
}

State give_up_waiting(const State& state, const Layout& layout) {
  Ranges waiting;
  for (const Piece& piece : layout.backlog()) waiting.push_back({piece.key, piece.end()});
  State delta = bottom(state.identity);
  delta.structure = make_structure(state.structure.replicas, {}, std::move(waiting));
  delta.registers.emplace(backlog_register, next_register(state.registers, backlog_register,
                                                          backlog_mark(state, layout)));
  return delta;
}

bool is_reserved_name(std::string_view name) {
  std::string plain = plain_name(name);
  // Windows knows both by short names too, and drops streams and the dots and blanks at the end.
  if (plain.starts_with("git~") || plain.starts_with("fugue~") || plain.starts_with(".fugue"))
    return true;
  plain.resize(std::min(plain.find_first_of(":\\"), plain.size()));
  plain.resize(plain.find_last_not_of(". ") + 1);
  return plain == ".git";
}

bool is_safe_path(std::string_view path) {
  constexpr std::size_t max_path = 1024;
  if (path == attributes_file_name) return true;
  if (path.empty() || path.size() > max_path || path.back() == '/' ||
      path.find('\0') != std::string_view::npos) {
    return false;
  }
  for (std::size_t at = 0; at < path.size(); at = std::min(path.find('/', at), path.size()) + 1) {
    const std::string_view part = path.substr(at, path.find('/', at) - at);
    const bool is_only_dots =
        part.starts_with('.') && part.find_first_not_of(". ") == std::string::npos;
    if (part.empty() || is_only_dots || is_reserved_name(part)) return false;
  }
  return true;
}

}  // namespace fugue
