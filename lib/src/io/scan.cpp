#include "io/scan.hpp"

#include <utility>

#include "io/paths.hpp"

namespace fugue {

Tree scan_tree(FileSystem& files, const std::string& top, const Filter& wanted) {
  Tree tree;
  std::vector<std::pair<std::string, std::uint64_t>> pending{{"", files.status(top).mount}};
  while (!pending.empty()) {
    const auto [folder, mount] = std::move(pending.back());
    pending.pop_back();
    std::vector<FolderEntry> entries;
    try {
      entries = files.list(join_path(top, folder));
    } catch (const Error& error) {
      if (folder.empty()) throw;
      tree.failures.push_back({folder, error.what()});
    }
    tree.folders.push_back(join_path(top, folder));
    for (FolderEntry& entry : entries) {
      if (!folder.empty()) entry.name = join_path(folder, entry.name);
      const bool is_folder = entry.status.kind == FileKind::folder;
      if (!wanted(entry.name, is_folder)) continue;
      if (is_folder) {
        if (entry.status.mount != mount) tree.mounts.push_back(entry.name);
        pending.emplace_back(std::move(entry.name), entry.status.mount);
      } else {
        tree.entries.push_back(std::move(entry));
      }
    }
  }
  return tree;
}

}  // namespace fugue
