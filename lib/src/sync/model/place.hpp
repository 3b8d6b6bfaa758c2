#pragma once

// What is synced, and where its store lies.

#include <string>
#include <vector>

#include "io/paths.hpp"

namespace fugue {

inline constexpr std::string_view store_name = ".fugue";
inline constexpr std::string_view single_files_folder = ".fugue/files";

// A folder tree, or one file.
struct Place {
  std::string root;       // Resolved. For one file, its folder.
  std::string only_file;  // Its name; empty for a tree.
  // A carrier takes a carried tree itself to other devices, so its store lies outside it.
  std::string outer_store{};
  std::string inner_stage{};  // The stage's name in such a tree, where that is on another mount.

  bool is_carried() const { return !outer_store.empty(); }

  std::string path() const { return join_path(root, only_file); }
  std::string whole_path(const std::string& inner) const { return join_path(root, inner); }
  // A resolved path as it counts from the root; empty for the whole place, or a folder around it.
  std::string inner_path(const std::string& resolved) const {
    return is_within(resolved, root) ? relative_path(resolved, root) : "";
  }
  std::string stage() const {
    return inner_stage.empty() ? join_path(store(), "stage") : whole_path(inner_stage);
  }
  std::string store() const {
    if (is_carried()) return outer_store;
    return only_file.empty() ? join_path(root, store_name)
                             : join_path(join_path(root, single_files_folder), only_file);
  }
};

// Whether a path lies at or below `top`, which is empty for the whole place.
inline bool lies_in(const std::string& path, const std::string& top) {
  return !path.empty() && (top.empty() || is_within(path, top));
}

// The innermost of some folders that holds a path; empty where none does.
inline std::string innermost_around(const std::vector<std::string>& folders,
                                    const std::string& path) {
  std::string found;
  for (const std::string& folder : folders) {
    if (folder.size() > found.size() && is_within(path, folder)) found = folder;
  }
  return found;
}

}  // namespace fugue
