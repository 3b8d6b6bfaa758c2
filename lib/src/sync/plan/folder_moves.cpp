#include "sync/plan/folder_moves.hpp"

#include <algorithm>
#include <set>

#include "io/paths.hpp"

namespace fugue {
namespace {

struct Support {
  std::size_t weight = 0;
  std::set<std::string_view> files;
};

// The heaviest of some folders, unless two weigh the same.
class Favourite {
 public:
  void offer(const std::string& folder, std::size_t weight) {
    if (weight >= weight_) folder_ = weight > weight_ ? folder : "";
    weight_ = std::max(weight_, weight);
  }
  const std::string& folder() const { return folder_; }

 private:
  std::string folder_;
  std::size_t weight_ = 0;
};

}  // namespace

std::map<std::string, std::string> match_folders(Ledger& ledger, TreeView& tree,
                                                 const std::vector<Lead>& leads) {
  std::map<std::pair<std::string, std::string>, Support> pairs;
  for (const Lead& lead : leads) {
    for (std::string from = lead.from, to = lead.to; name_of_path(from) == name_of_path(to);) {
      from = parent_of(from);
      to = parent_of(to);
      if (from == "." || to == "." || from == to) break;
      Support& support = pairs[{from, to}];
      support.weight += lead.weight;
      support.files.insert(lead.from);
    }
  }
  std::set<std::string> vanished;
  for (const auto& [folders, support] : pairs) {
    if (tree.status(folders.first).kind != FileKind::missing) continue;
    if (vanished.insert(folders.first).second) ledger.load_within(folders.first);
    ledger.load_within(folders.second, 1);
  }
  if (vanished.empty()) return {};
  std::map<std::string, std::size_t> sizes;
  for (const auto& [id, tracked] : ledger.loaded) {
    for (std::string above = parent_of(tracked.file.path); above != "."; above = parent_of(above))
      ++sizes[above];
  }
  std::map<std::string, Favourite> targets;
  std::map<std::string, Favourite> sources;
  for (const auto& [folders, support] : pairs) {
    targets[folders.first].offer(folders.second, support.weight);
    sources[folders.second].offer(folders.first, support.weight);
  }
  std::map<std::string, std::string> moves;
  for (const auto& [folders, support] : pairs) {
    const auto& [from, to] = folders;
    if (targets[from].folder() == to && sources[to].folder() == from && !sizes.contains(to) &&
        2 * support.files.size() >= sizes[from] && vanished.contains(from)) {
      moves.emplace(from, to);
    }
  }
  return moves;
}

std::string path_after(const std::map<std::string, std::string>& moves, const std::string& path) {
  for (std::string above = parent_of(path); !is_top(above); above = parent_of(above)) {
    const auto move = moves.find(above);
    if (move != moves.end()) return move->second + path.substr(above.size());
  }
  return {};
}

std::map<std::string, std::uint64_t> neighbours_by_folder(Ledger& ledger,
                                                          const std::vector<LocalFile>& files) {
  std::set<std::string> folders;
  for (const LocalFile& file : files) {
    for (std::string above = parent_of(file.path); above != "." && folders.insert(above).second;
         above = parent_of(above)) {
      // The first few may have left the folder in this pass.
      for (std::size_t most = 1;; most *= 8) {
        const Ledger::Ids ids = ledger.load(file_key(above + "/"), most);
        const auto is_there = [&](std::uint64_t id) {
          return lies_in(ledger.at(id).file.path, above);
        };
        if (ids.size() < most || std::ranges::any_of(ids, is_there)) break;
      }
    }
  }
  std::map<std::string, std::uint64_t> neighbours;
  for (const auto& [id, tracked] : ledger.loaded) {
    for (std::string above = parent_of(tracked.file.path);
         above != "." && neighbours.emplace(above, id).second;) {
      above = parent_of(above);
    }
  }
  return neighbours;
}

void follow_folder_moves(Ledger& ledger) {
  if (ledger.books.folder_moves.empty()) return;
  const auto follows = [&](std::uint64_t id) {
    ledger.objects.trim();
    const Tracked& tracked = ledger.at(id);
    if (tracked.file || tracked.removed) return false;
    const std::optional<Neighbour> neighbour = neighbour_of(ledger.state_of(id));
    if (!neighbour || ledger.find(neighbour->document) == nullptr ||
        !is_within(tracked.path, neighbour->folder)) {
      return false;
    }
    // The folder may have been renamed more than once.
    std::string folder = neighbour->folder;
    for (const FolderMove& move : ledger.books.folder_moves) {
      if (is_within(folder, move.from)) folder.replace(0, move.from.size(), move.to);
    }
    // A folder that was made anew under the old name has none of the files that left it.
    const Tracked& other = ledger.at(neighbour->document);
    const std::string path = folder + tracked.path.substr(neighbour->folder.size());
    if (folder == neighbour->folder || (!other.removed && !is_within(other.path, folder)) ||
        !is_safe_path(path) || std::ranges::any_of(ledger.claimants(path), [&](std::uint64_t it) {
          return !ledger.at(it).removed;
        })) {
      return false;
    }
    ledger.join(claim_path(ledger.state_of(id), path, ledger.predecessors_at(path)));
    return true;
  };
  // One new file may name another as its neighbour.
  Ledger::Ids rest = ledger.changed_ids();
  while (std::erase_if(rest, follows) > 0) {
  }
}

}  // namespace fugue
