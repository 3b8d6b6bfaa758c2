#pragma once

// The registers that make a state a file in a synced folder. Each function that returns a state
// returns a delta.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "crdt/layout.hpp"
#include "crdt/state.hpp"
#include "sync/model/tags.hpp"

namespace fugue {

// The one reserved name that is synced.
inline constexpr std::string_view attributes_file_name = ".fugueattributes";

// A document as it was when it gave up a path.
struct Predecessor {
  std::uint64_t document = 0;
  std::uint64_t weight = 0;
};

// A number that grows with every edit, move, fold or settling that a state takes in.
std::uint64_t weight_of(const State& state);

std::string_view path_of(const Registers& registers);

// Whether the document's first text has arrived.
bool has_start(const State& state);
void mark_start(State& first, const std::string& path);

// Moves the document to a path, which also revives it.
State claim_path(const State& state, const std::string& path,
                 const std::vector<Predecessor>& predecessors);
// Whether `other` had already given up the path when `state` claimed it, by news not yet here.
bool awaits_departure(const State& state, const State& other);

// A file that a new one's maker had in the same folder, or in the nearest above it. It tells a
// folder from a later one of the same name.
struct Neighbour {
  std::uint64_t document = 0;
  std::string folder;
};
void mark_neighbour(State& first, const Neighbour& neighbour);
std::optional<Neighbour> neighbour_of(const State& state);

bool is_executable(const State& state);
State mark_executable(const State& state, bool is_set);

// A removal names exactly the state that its maker saw, so any other edit undoes it.
// It has no tag of the usual kind, as two devices that remove one state must agree.
State removal_of(const State& seen, Tag remover = 0);
bool is_removed(const State& state);
Tag remover_of(const State& state);
// Of the removal that a change which its maker had not seen has undone; 0 for none.
std::uint64_t undone_removal(const State& state);
// How often a path has been claimed, with the first.
std::uint64_t count_claims(const State& state);

// The documents that were folded into this one, and the ascending marks of one's lines so far.
std::vector<std::uint64_t> absorbed_by(const State& state);
std::vector<std::uint64_t> folded_lines(const State& state, std::uint64_t document);
State note_folded(const State& state, std::uint64_t document,
                  const std::vector<std::uint64_t>& lines);

// Says for good that a document which was folded into this one had other lines.
State mark_differing(const State& state, std::uint64_t document);
std::size_t count_differing(const State& state);

// How many nodes wait for others that have not arrived; none where those have been given up.
std::uint64_t count_waiting(const State& state, const Layout& layout);
State give_up_waiting(const State& state, const Layout& layout);

// Whether some disk would take a name for .git, or for one of fugue's own.
bool is_reserved_name(std::string_view name);
// Whether a path stays inside the synced folder, and out of those.
bool is_safe_path(std::string_view path);

}  // namespace fugue
