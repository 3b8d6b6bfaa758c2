#pragma once

// A disk may refuse a path, or take several spellings of it for one: in another case, in another
// Unicode form, or as a short name. What the disk does to a name must never pass for what a person
// did, and no file may land where its path does not say. The disk is asked, as no system has one
// rule.

#include <map>
#include <set>
#include <string>

#include "io/scan.hpp"
#include "sync/model/place.hpp"
#include "sync/store/ledger.hpp"

namespace fugue {

// Where the disk ignores Unicode forms, gives each entry the form that the documents have, or else
// the composed one, which other systems use.
void respell(FileSystem& files, const Place& place, Ledger& ledger, Tree& tree);

// It remembers the folders that it has seen.
class Spellings {
 public:
  Spellings(FileSystem& files, const Place& place, Ledger& ledger)
      : files_(files), place_(place), ledger_(ledger) {}

  // Takes the whole paths of folders as the disk has listed them.
  void trust(const std::vector<std::string>& folders) {
    true_folders_.insert(folders.begin(), folders.end());
  }
  // Why the disk cannot hold a path; empty where it can. One that it cannot must never reach it.
  std::string objection(const std::string& path);
  // The path as the disk lists it, where that has its last part under another name; else the same.
  std::string as_listed(const std::string& path);
  // The folder that one above the path would be taken for; empty where there is none. A folder
  // whose files have all moved to the new spelling is none.
  std::string twin_above(const std::string& path);
  // Gives such a folder its new name. False where a twin stays.
  bool make_way_for(const std::string& path);

 private:
  std::string misspelt_above(const std::string& path);
  bool gives_way(const std::string& twin, const std::string& folder);

  FileSystem& files_;
  const Place& place_;
  Ledger& ledger_;
  std::map<std::string, bool> has_windows_names_;  // By mount.
  std::set<std::string> true_folders_;
  std::map<std::string, std::string> twins_;  // What `twin_above` found, by folder.
};

}  // namespace fugue
