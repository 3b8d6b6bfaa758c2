#include "sync/model/litter.hpp"

#include <algorithm>
#include <array>

#include "io/names.hpp"

namespace fugue {
namespace {

struct Affixes {
  std::string_view start;
  std::string_view end;
};

// iCloud, Nextcloud, ownCloud, and odrive's for a file and a folder.
constexpr std::array<Affixes, 5> placeholder_affixes{
    {{".", ".icloud"}, {"", ".nextcloud"}, {"", ".owncloud"}, {"", ".cloud"}, {"", ".cloudf"}}};

}  // namespace

bool is_system_litter(std::string_view name) {
  constexpr std::array<std::string_view, 16> names{"thumbs.db",
                                                   "ehthumbs.db",
                                                   "ehthumbs_vista.db",
                                                   "desktop.ini",
                                                   "$recycle.bin",
                                                   "recycler",
                                                   "system volume information",
                                                   "icon\r",
                                                   "__macosx",
                                                   "network trash folder",
                                                   "lost+found",
                                                   "@eadir",
                                                   "#recycle",
                                                   "#snapshot",
                                                   "@recycle",
                                                   "@recently-snapshot"};
  return has_suffix(name, ":zone.identifier") ||
         std::ranges::any_of(names, [&](std::string_view it) {
           return std::ranges::equal(name, it, {}, ascii_lower_case);
         });
}

bool is_unfinished_download(std::string_view name) {
  constexpr std::array<std::string_view, 9> endings{".crdownload", ".opdownload", ".download",
                                                    ".part",       ".partial",    ".filepart",
                                                    ".aria2",      ".!qb",        ".!ut"};
  return std::ranges::any_of(endings, [&](std::string_view it) { return has_suffix(name, it); });
}

std::string_view behind_placeholder(std::string_view name) {
  for (const auto& [start, end] : placeholder_affixes) {
    if (name.size() > start.size() + end.size() && name.starts_with(start) && name.ends_with(end))
      return name.substr(start.size(), name.size() - start.size() - end.size());
  }
  return {};
}

std::vector<std::string> placeholders_for(const std::string& name) {
  std::vector<std::string> names;
  names.reserve(placeholder_affixes.size());
  for (const auto& [start, end] : placeholder_affixes)
    names.push_back(std::string(start).append(name).append(end));
  return names;
}

}  // namespace fugue
