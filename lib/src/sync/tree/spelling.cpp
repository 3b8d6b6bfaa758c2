#include "sync/tree/spelling.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

#include "io/names.hpp"
#include "io/paths.hpp"

namespace fugue {
namespace {

class Respeller {
 public:
  Respeller(FileSystem& files, const Place& place, Ledger& ledger)
      : files_(files), place_(place), ledger_(ledger) {}

  std::string spelling_of(const std::string& path) {
    if (is_ascii_name(path)) return path;
    if (const auto done = spellings_.find(path); done != spellings_.end()) return done->second;
    const std::size_t slash = path.rfind('/');
    const std::string folder = slash == std::string::npos ? "" : spelling_of(path.substr(0, slash));
    const std::string name = path.substr(slash + 1);
    std::string spelling = join_path(folder, name);
    if (ledger_.load_file(spelling).empty() && ledger_.load(file_key(spelling + "/"), 1).empty()) {
      std::string wanted = known_form(spelling);
      if (wanted.empty()) wanted = join_path(folder, composed_name(name));
      if (wanted != spelling && is_one_file(wanted, path)) spelling = wanted;
    }
    return spellings_[path] = spelling;
  }

 private:
  // The path of a checkout, or of a folder above one, that differs from this at most in its form.
  // Such a checkout is loaded, as no entry has matched it.
  std::string known_form(const std::string& path) {
    if (!std::exchange(has_learnt_, true)) {
      for (const auto& [id, tracked] : ledger_.loaded) {
        for (std::string at = tracked.file.path;
             !is_ascii_name(at) && by_form_.emplace(composed_name(at), at).second;)
          at = parent_of(at);
      }
    }
    const auto found = by_form_.find(composed_name(path));
    return found == by_form_.end() ? "" : found->second;
  }

  bool is_one_file(const std::string& a, const std::string& b) {
    const FileStatus first = files_.status(place_.whole_path(a));
    return first.kind != FileKind::missing &&
           first.stamp.inode == files_.status(place_.whole_path(b)).stamp.inode;
  }

  FileSystem& files_;
  const Place& place_;
  Ledger& ledger_;
  bool has_learnt_ = false;
  std::map<std::string, std::string> by_form_;
  std::map<std::string, std::string> spellings_;
};

}  // namespace

void respell(FileSystem& files, const Place& place, Ledger& ledger, Tree& tree) {
  if (!place.only_file.empty()) return;
  Respeller respeller(files, place, ledger);
  for (FolderEntry& entry : tree.entries) {
    if (!is_ascii_name(entry.name) && ledger.load_file(entry.name).empty())
      entry.name = respeller.spelling_of(entry.name);
  }
  for (Tree::Failure& failure : tree.failures) failure.path = respeller.spelling_of(failure.path);
  for (std::string& mount : tree.mounts) mount = respeller.spelling_of(mount);
}

std::string Spellings::objection(const std::string& path) {
  const auto [known, is_new] =
      has_windows_names_.try_emplace(innermost_around(ledger_.books.mounts, path));
  if (is_new) known->second = files_.has_windows_names(place_.whole_path(known->first));
  return known->second ? windows_objection(path) : "";
}

std::string Spellings::as_listed(const std::string& path) {
  const std::string whole = place_.whole_path(path);
  const FileStatus status = files_.status(whole);
  if (status.kind == FileKind::missing) return path;
  const std::string name = composed_name(name_of_path(path));
  const std::string folded = folded_name(name);
  std::string found = name + " under another name";
  for (const FolderEntry& entry : files_.list(parent_of(whole))) {
    if (composed_name(entry.name) == name) return path;
    if (entry.status.stamp == status.stamp || folded_name(entry.name) == folded) found = entry.name;
  }
  return path.substr(0, path.rfind('/') + 1) + found;
}

// The outermost folder above a path that the disk has under another name.
std::string Spellings::misspelt_above(const std::string& path) {
  for (std::size_t at = 0; (at = path.find('/', at)) != std::string::npos; ++at) {
    std::string folder = path.substr(0, at);
    const std::string whole = place_.whole_path(folder);
    if (true_folders_.contains(whole)) continue;
    if (files_.status(whole).kind != FileKind::folder) break;
    if (twins_.contains(folder) || as_listed(folder) != folder) return folder;
    true_folders_.insert(whole);
  }
  return {};
}

bool Spellings::gives_way(const std::string& twin, const std::string& folder) {
  const std::string form = composed_name(twin);
  if (folded_name(twin) != folded_name(folder)) return false;
  ledger_.load_all();
  return std::ranges::none_of(ledger_.loaded, [&](const auto& entry) {
    return !entry.second.removed && is_within(composed_name(entry.second.path), form);
  });
}

std::string Spellings::twin_above(const std::string& path) {
  const std::string folder = misspelt_above(path);
  if (folder.empty()) return {};
  const auto [twin, is_new] = twins_.try_emplace(folder);
  if (is_new) twin->second = as_listed(folder);
  if (is_new && gives_way(twin->second, folder)) twin->second.clear();
  return twin->second;
}

bool Spellings::make_way_for(const std::string& path) {
  for (std::string folder; !(folder = misspelt_above(path)).empty();) {
    const std::string twin = as_listed(folder);
    if (!gives_way(twin, folder)) return false;
    const std::string whole = place_.whole_path(folder);
    files_.move(place_.whole_path(twin), whole, FileSystem::Move::replace);
    // Some disks, such as FAT under Linux, take that for a rename to the same name.
    const std::string detour = whole + ".renamed-during-sync";
    if (as_listed(folder) != folder && files_.status(detour).kind == FileKind::missing) {
      files_.move(place_.whole_path(twin), detour, FileSystem::Move::replace);
      files_.move(detour, whole, FileSystem::Move::replace);
    }
    files_.sync_folder(parent_of(whole));
    if (as_listed(folder) != folder) {
      throw Error(Error::Code::system, twin + " is in the way; rename it to " + folder);
    }
    twins_.erase(folder);
  }
  return true;
}

}  // namespace fugue
