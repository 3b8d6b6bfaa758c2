#pragma once

// The way out where a part of a document never arrives. No device can know that no other has it, so
// each waits for 30 days, and then goes on in a way that loses nothing if it turns up after all.

#include "sync/plan/targets.hpp"

namespace fugue {

// For a whole pass in which the carriers have been read.
void give_up_on_the_lost(Ledger& ledger, TreeView& tree, const IsAtHand& is_at_hand,
                         Report& report);
// Where another device has given up a version that this one has, both versions are kept.
void bring_back_given_up(Ledger& ledger);

}  // namespace fugue
