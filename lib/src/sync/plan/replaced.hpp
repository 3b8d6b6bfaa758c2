#pragma once

// An edited file may be another one, which has taken the name of one that was moved on: in a chain
// of renames, a swap, or the rotation of a log.

#include <set>
#include <string>

#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// Counts each such file of the scan as one that is gone and one that is new. Gives their paths.
std::set<std::string> find_replaced(Ledger& ledger, Scan& scan);

}  // namespace fugue
