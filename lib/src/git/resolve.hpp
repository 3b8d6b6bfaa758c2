#pragma once

// Finishes merges that git stopped at because it ran without the driver.

#include <string>
#include <vector>

#include "fugue/types.hpp"
#include "io/file_system.hpp"

namespace fugue {

struct Resolution {
  std::string path;
  std::vector<Overlap> overlaps;
  std::string obstacle;  // Why it is still unmerged; empty where it is merged and staged.
  std::vector<CloseMerge> close{};
};

// Merges the files that git left unmerged, from the versions in its index. It takes states and
// files with the attribute merge=fugue, or just the files that `paths` names, and leaves alone
// any that was edited since git stopped.
std::vector<Resolution> resolve_unmerged(FileSystem& files, const std::vector<std::string>& paths,
                                         bool keeps_both);

}  // namespace fugue
