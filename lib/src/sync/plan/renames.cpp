#include "sync/plan/renames.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>

#include "io/paths.hpp"
#include "sync/plan/folder_moves.hpp"
#include "sync/plan/saves.hpp"
#include "sync/plan/wording.hpp"

namespace fugue {
namespace {

// Among more equal files of one name, none says where its folder went.
constexpr std::size_t most_twins = 64;
// So many word pairs outweigh that a note's lines were swapped for others, as in a form.
constexpr std::size_t ample_pairs = 15;

// Which of the vanished and the new files have a word pair.
struct Holders {
  std::size_t gone = 0;
  std::size_t fresh = 0;
  std::size_t last_fresh = 0;
  bool is_elsewhere = false;

  bool is_telling() const { return gone <= 1 && fresh <= 1 && !is_elsewhere; }
};

class Matching {
 public:
  Matching(Ledger& ledger, TreeView& tree, const std::vector<std::uint64_t>& gone,
           const std::vector<LocalFile>& fresh)
      : ledger_(ledger),
        tree_(tree),
        gone_(gone),
        fresh_(fresh),
        targets_(gone.size()),
        taken_(fresh.size()) {}

  Renames run() {
    if (gone_.empty() || fresh_.empty()) return targets_;
    match_stamps();
    match_in_folders(leads_of_twins());
    match_equal_names();
    match_blobs();
    match_words();
    // Edited files have shown by now where their folders went.
    for (const auto& [from, to] : match_in_folders(leads_of_matches()))
      ledger_.books.folder_moves.push_back({from, to, ledger_.books.clock.for_dates(ledger_.run)});
    return targets_;
  }

 private:
  const Checkout& old(std::size_t from) { return ledger_.at(gone_[from]).file; }

  void assign(std::size_t from, std::size_t to) {
    if (targets_[from] || taken_[to] || bool(old(from).blob) != bool(fresh_[to].blob)) return;
    targets_[from] = to;
    taken_[to] = true;
  }

  // A move keeps a file's number and time. The number alone is soon given to another file.
  void match_stamps() {
    std::map<std::pair<std::uint64_t, Time>, std::size_t> files;
    for (std::size_t to = 0; to < fresh_.size(); ++to)
      files[{fresh_[to].seen.inode, fresh_[to].seen.modified}] = to;
    for (std::size_t from = 0; from < gone_.size(); ++from) {
      const auto found = files.find({old(from).stamp.inode, old(from).stamp.modified});
      if (old(from).stamp.inode != 0 && found != files.end() &&
          fresh_[found->second].content == old(from).content) {
        assign(from, found->second);
      }
    }
  }

  std::vector<std::size_t> twins_of(std::size_t from) {
    if (twins_.empty()) {
      for (std::size_t to = 0; to < fresh_.size(); ++to)
        twins_[{fresh_[to].content, std::string(name_of_path(fresh_[to].path))}].push_back(to);
    }
    const auto found = twins_.find({old(from).content, std::string(name_of_path(old(from).path))});
    if (found == twins_.end() || found->second.size() > most_twins) return {};
    return found->second;
  }

  std::vector<Lead> leads_of_twins() {
    std::vector<Lead> leads = leads_of_matches();
    for (std::size_t from = 0; from < gone_.size(); ++from) {
      if (targets_[from]) continue;
      for (const std::size_t to : twins_of(from)) {
        if (!taken_[to]) leads.push_back({old(from).path, fresh_[to].path});
      }
    }
    return leads;
  }

  std::vector<Lead> leads_of_matches() {
    std::vector<Lead> leads;
    for (std::size_t from = 0; from < gone_.size(); ++from) {
      if (targets_[from]) leads.push_back({old(from).path, fresh_[*targets_[from]].path, 2});
    }
    return leads;
  }

  // In a renamed folder, a file is the one of its name, whatever it holds.
  std::map<std::string, std::string> match_in_folders(const std::vector<Lead>& leads) {
    auto moves = match_folders(ledger_, tree_, leads);
    std::unordered_map<std::string_view, std::size_t> files;
    for (std::size_t to = 0; to < fresh_.size(); ++to) files[fresh_[to].path] = to;
    for (std::size_t from = 0; from < gone_.size(); ++from) {
      const auto found = files.find(path_after(moves, old(from).path));
      if (found != files.end()) assign(from, found->second);
    }
    return moves;
  }

  // The same bytes under the same name, where only one file went and one came.
  void match_equal_names() {
    std::map<std::size_t, std::vector<std::size_t>> suitors;
    std::vector<std::size_t> choices(gone_.size());
    for (std::size_t from = 0; from < gone_.size(); ++from) {
      if (targets_[from]) continue;
      for (const std::size_t to : twins_of(from)) {
        if (taken_[to]) continue;
        suitors[to].push_back(from);
        ++choices[from];
      }
    }
    for (const auto& [to, froms] : suitors) {
      if (froms.size() == 1 && choices[froms[0]] == 1) assign(froms[0], to);
    }
  }

  // An attachment's bytes are all its own words, where only one went with them and one came.
  void match_blobs() {
    std::map<Blob, std::pair<std::vector<std::size_t>, std::vector<std::size_t>>> holders;
    for (std::size_t from = 0; from < gone_.size(); ++from) {
      if (!targets_[from] && old(from).blob) holders[old(from).blob].first.push_back(from);
    }
    for (std::size_t to = 0; to < fresh_.size(); ++to) {
      if (!taken_[to] && fresh_[to].blob) holders[fresh_[to].blob].second.push_back(to);
    }
    for (const auto& [blob, files] : holders) {
      if (files.first.size() == 1 && files.second.size() == 1)
        assign(files.first[0], files.second[0]);
    }
  }

  void match_words() {
    if (std::ranges::count(targets_, std::optional<std::size_t>()) == 0 ||
        std::ranges::count(taken_, false) == 0) {
      return;
    }
    for (std::size_t from = 0; from < gone_.size(); ++from) {
      for (const std::uint64_t pair : wording_of(text_of(old(from)))) ++holders_[pair].gone;
    }
    bool is_any_shared = false;
    for (std::size_t to = 0; to < fresh_.size(); ++to) {
      ledger_.objects.trim();
      for (const std::uint64_t pair : wording_of(text_in(ledger_.objects, fresh_[to]))) {
        Holders& holders = holders_[pair];
        ++holders.fresh;
        holders.last_fresh = to;
        is_any_shared = is_any_shared || holders.gone > 0;
      }
    }
    if (!is_any_shared) return;
    mark_templates();
    std::vector<std::size_t> sizes(fresh_.size());
    for (const auto& [pair, holders] : holders_) {
      if (holders.is_telling()) sizes[holders.last_fresh] += holders.fresh;
    }
    for (std::size_t from = 0; from < gone_.size(); ++from) {
      if (!targets_[from]) match_words(from, sizes);
    }
  }

  std::string text_of(const Checkout& file) {
    ledger_.objects.trim();
    return bytes_in(ledger_.objects, file);
  }

  // Words that the other notes have too say nothing about which note this is. A template is in
  // many notes, so among thousands, a sample from the same folders and from the rest finds it.
  void mark_templates() {
    constexpr std::size_t sample = 500;
    const std::set<std::uint64_t> gone(gone_.begin(), gone_.end());
    std::set<std::string> folders{""};
    for (std::size_t from = 0; from < gone_.size(); ++from) {
      if (!targets_[from]) folders.insert(old(from).path.substr(0, old(from).path.rfind('/') + 1));
    }
    for (const std::string& folder : folders) ledger_.load(file_key(folder), sample + gone.size());
    for (const auto& [id, tracked] : ledger_.loaded) {
      if (!tracked.file || tracked.file.blob || gone.contains(id) || tracked.is_held) continue;
      for (const std::uint64_t pair : wording_of(text_of(tracked.file))) {
        const auto found = holders_.find(pair);
        if (found != holders_.end()) found->second.is_elsewhere = true;
      }
    }
  }

  void match_words(std::size_t from, const std::vector<std::size_t>& sizes) {
    const std::string bytes = text_of(old(from));
    std::size_t own = 0;
    std::map<std::size_t, std::size_t> shares;
    for (const std::uint64_t pair : wording_of(bytes)) {
      const Holders& holders = holders_.at(pair);
      if (!holders.is_telling()) continue;
      ++own;
      if (holders.fresh == 1) ++shares[holders.last_fresh];
    }
    for (const auto& [to, shared] : shares) {
      if (2 * shared <= own || 4 * shared < own + sizes[to]) continue;
      const bool is_ample = shared >= ample_pairs && 5 * shared >= 4 * own;
      if (shared == sizes[to] || is_ample || !drops_a_line(bytes) ||
          name_of_path(old(from).path) == name_of_path(fresh_[to].path)) {
        assign(from, to);
      }
    }
  }

  // Whether a vanished file has a line of its own, of which no new file has anything.
  bool drops_a_line(std::string_view bytes) const {
    return std::ranges::any_of(wording_by_line(bytes), [&](const WordPairs& line) {
      const auto is_own = [&](std::uint64_t pair) { return holders_.at(pair).is_telling(); };
      return std::ranges::any_of(line, is_own) &&
             std::ranges::none_of(line, [&](std::uint64_t pair) {
               return is_own(pair) && holders_.at(pair).fresh == 1;
             });
    });
  }

  Ledger& ledger_;
  TreeView& tree_;
  const std::vector<std::uint64_t>& gone_;
  const std::vector<LocalFile>& fresh_;
  Renames targets_;
  std::vector<bool> taken_;
  std::map<std::pair<Digest, std::string>, std::vector<std::size_t>> twins_;
  std::unordered_map<std::uint64_t, Holders> holders_;
};

}  // namespace

Renames match_renames(Ledger& ledger, TreeView& tree, const std::vector<std::uint64_t>& gone,
                      const std::vector<LocalFile>& fresh) {
  return Matching(ledger, tree, gone, fresh).run();
}

}  // namespace fugue
