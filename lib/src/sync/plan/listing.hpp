#pragma once

// What `resolve` shows of the overlaps in a place.

#include <string>
#include <vector>

#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// As FileWithOverlaps.
struct ListedFile {
  std::string path;
  State state;
  std::vector<OverlapDetails> details;
  std::vector<Overlap> side_by_side;
};

// By path: the files at or below one with the overlaps that `status` lists.
std::vector<ListedFile> list_overlaps(Ledger& ledger, TreeView& tree, const std::string& path);

}  // namespace fugue
