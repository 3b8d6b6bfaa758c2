#pragma once

// Finds how the files in a scope differ from their checkouts. A whole scan first narrows its
// listing down to the entries that the store does not know, and then goes on as any other.

#include <optional>
#include <set>
#include <string>

#include "sync/tree/reader.hpp"

namespace fugue {

// The entries that may be news, and the documents whose files should be among them.
struct Candidates {
  bool is_whole = true;
  Tree listing;
  Ledger::Ids documents;
};

Candidates list_everything(WorkingTree& tree, Ledger& ledger);
// Nothing where only a listing of everything can tell what has become of one of the paths.
std::optional<Candidates> list_paths(WorkingTree& tree, Ledger& ledger,
                                     const std::set<std::string>& paths);

// Holds the documents whose files cannot be read, and refreshes the stamps of unchanged ones.
Scan read_changes(WorkingTree& tree, Ledger& ledger, Candidates candidates, Reader& reader,
                  Report& report);

}  // namespace fugue
