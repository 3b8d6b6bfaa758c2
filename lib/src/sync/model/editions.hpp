#pragma once

// An attachment's state: a list without items, whose registers name its editions. Each change adds
// an edition and retires the one that it replaces, so two live ones are concurrent. Such a state
// always travels whole, or a missing delta would make a replaced edition look live.

#include <cstdint>
#include <string>
#include <vector>

#include "crdt/state.hpp"
#include "sync/model/blob.hpp"

namespace fugue {

struct Edition {
  std::uint64_t id = 0;
  Blob blob;
};

bool is_attachment(const State& state);
// Throws unless a state is a note's, or the whole of an attachment's.
void require_synced_kind(const State& state);

// By ID. The first is the file's.
std::vector<Edition> live_editions(const State& state);
// None for a note.
Blob shown_blob(const State& state);

State first_edition(std::uint64_t document, const std::string& path, const Blob& blob);
// Both give deltas. The first is empty where the state shows that blob.
State replace_blob(const State& seen, const Blob& blob);
State retire_edition(const State& state, std::uint64_t edition);

// Puts `older` in the place of a shown blob that nobody has delivered.
State give_up_blob(const State& state, const Blob& older);
// Adds a blob that was given up beside the live editions. Empty for any other.
State bring_back_blob(const State& state, const Blob& blob);

// Where a blob goes that has lost its path to another, as in "map (conflict 1a2b3c).png".
std::string second_name(const std::string& path, const Blob& blob);
// The path that a second name was made from; empty for any other.
std::string first_name(const std::string& path);

}  // namespace fugue
