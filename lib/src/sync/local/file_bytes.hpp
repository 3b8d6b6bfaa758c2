#pragma once

// The bytes that a checkout stands for. Where sights meet, rules draw a state's text, and a new
// name or a later release can draw it otherwise. So a save is held against the bytes that the file
// had, never against what its state gives now.

#include <optional>
#include <string>
#include <string_view>

#include "merge/policy/kind.hpp"
#include "sync/store/store.hpp"

namespace fugue {

// What the file held when it was last read or written; empty for none, and for an attachment.
std::string bytes_in(Store& store, const Checkout& file);

// Makes a checkout stand for a note's bytes, which were read into `base` or written from it.
void set_bytes(Store& store, Checkout& file, const Digest& base, std::string_view bytes);

// The delta to a note's base for a save of its file. Lines that the save left as they were are no
// edit, however the base draws them now. The note merges by `rules` from then on.
State record_save(Store& store, const Checkout& file, std::string_view saved,
                  const std::optional<policy::Rules>& rules = {});

}  // namespace fugue
