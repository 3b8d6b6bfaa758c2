#pragma once

// Renamed folders. Documents know only their own paths, so a folder's move is inferred from its
// files, and the device that made it moves after them what others add under the old name.

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "sync/store/ledger.hpp"
#include "sync/tree/view.hpp"

namespace fugue {

// A file's old path and a new one that it may have, with how much that counts.
struct Lead {
  std::string from;
  std::string to;
  std::size_t weight = 1;
};

// For each folder that is gone, the new folder to which most of its files lead, where that is
// beyond doubt. To be called while the checkouts still have their old paths.
std::map<std::string, std::string> match_folders(Ledger& ledger, TreeView& tree,
                                                 const std::vector<Lead>& leads);

// A path under the new name of the innermost of these folders that holds it; else empty.
std::string path_after(const std::map<std::string, std::string>& moves, const std::string& path);

// For each folder above these files, and for others, a document whose file lies in it or below.
std::map<std::string, std::uint64_t> neighbours_by_folder(Ledger& ledger,
                                                          const std::vector<LocalFile>& files);

// Moves the documents that have just arrived in a folder whose renaming their makers had not seen.
void follow_folder_moves(Ledger& ledger);

}  // namespace fugue
