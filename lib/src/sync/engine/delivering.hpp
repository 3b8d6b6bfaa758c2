#pragma once

// Keeps a carrier's pieces in line with the states: it gets those that a state names and this
// device has, and loses those that no state has named for 30 days. A piece that goes while another
// device names it again is no loss, since that device then finds it missing.

#include "sync/engine/exchange.hpp"
#include "sync/engine/fetching.hpp"

namespace fugue {

// Every attachment must be loaded. It `collects` only where every state in the carrier was read.
void look_after_pieces(Exchange& exchange, Ledger& ledger, Supplies& supplies, Transfers& transfers,
                       bool collects, Report& report);

}  // namespace fugue
