#pragma once

// An editor that has not reloaded a file saves text that lacks what syncs have brought in since.
// A checkout's trail holds the states that such a buffer may show, and a save is held against them.

#include <optional>
#include <string_view>

#include "sync/store/ledger.hpp"

namespace fugue {

// For a sync that replaces the file of `old` with that of `now`.
void extend_trail(Ledger& ledger, const Checkout& old, Checkout& now);

struct StaleSave {
  enum class Kind : std::uint8_t {
    edit,      // It adds text of its own, so it is an edit of `buffer`.
    reversal,  // It only goes back to `buffer`, and may have deleted more.
    deletion,  // The same, where going back is just deleting.
  };

  Kind kind = Kind::edit;
  State buffer;
};

// Where a save takes out all that syncs have brought in since one of the trail's states.
std::optional<StaleSave> find_stale_save(Objects& objects, const Checkout& old,
                                         std::string_view bytes);

// Merges a doubted save with what had arrived, by whole lines. Each line that both have changed
// is an overlap. Nothing where their join has only lines that one of the two has.
std::optional<policy::Decision> merge_doubted(const State& buffer, const State& synced,
                                              const State& saved);

}  // namespace fugue
