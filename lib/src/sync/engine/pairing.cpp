#include "sync/engine/pairing.hpp"

#include <algorithm>

#include "io/paths.hpp"
#include "sync/engine/exchange.hpp"
#include "sync/sealed/key_folder.hpp"
#include "sync/sealed/sealed_carrier.hpp"
#include "sync/store/folder.hpp"

namespace fugue {

bool was_synced(FileSystem& files, const Place& place) {
  return has_store(files, place.store());
}

bool looks_like_a_carrier(FileSystem& files, const std::string& folder) {
  if (files.status(folder).kind != FileKind::folder) return false;
  if (has_key_folder(files, folder)) return true;
  std::vector<FolderEntry> entries = files.list(folder);
  std::erase_if(entries, [](const FolderEntry& entry) {
    return entry.name.starts_with('.') ||
           (entry.status.kind == FileKind::folder && is_usual_place(entry.name + "/"));
  });
  return !entries.empty() && std::ranges::all_of(entries, is_published_name, &FolderEntry::name);
}

bool has_published_files(FileSystem& files, const std::string& folder) {
  return std::ranges::any_of(files.list(folder), [&](const FolderEntry& entry) {
    if (entry.status.kind != FileKind::folder)
      return is_published_name(entry.name) || is_just_as_sealed(entry.name);
    return entry.name == key_folder_name ||
           (entry.name.size() == 2 && is_usual_place(entry.name + "/") &&
            std::ranges::any_of(files.list(join_path(folder, entry.name)), is_published_name,
                                &FolderEntry::name));
  });
}

void require_apart(FileSystem& files, const Place& place, const std::string& folder) {
  if (is_within(folder, place.path()) || is_within(place.path(), folder)) {
    throw Error(Error::Code::bad_argument, folder + " and " + place.path() +
                                               " lie one inside the other; choose a FOLDER apart "
                                               "from the files that it carries");
  }
  const FileKind kind = files.status(folder).kind;
  if (kind != FileKind::folder && kind != FileKind::missing) {
    throw Error(Error::Code::bad_argument, folder + ": it is no folder; FOLDER comes second");
  }
}

void require_sensible_pair(FileSystem& files, const Place& place, const std::string& folder) {
  require_apart(files, place, folder);
  if (was_synced(files, {folder, {}}) || looks_like_a_carrier(files, place.path())) {
    throw Error(Error::Code::bad_argument,
                (was_synced(files, {folder, {}}) ? folder + ": it holds synced notes itself"
                                                 : place.path() + ": it looks like a FOLDER") +
                    "; name your notes first, and then a separate FOLDER to carry them");
  }
  for (std::string above = place.path(); !is_top(above);) {
    above = parent_of(above);
    if (!was_synced(files, {above, {}})) continue;
    if (std::ranges::count(read_books(files, Place{above, {}}.store()).carriers, folder,
                           &KnownCarrier::path) == 0)
      continue;
    throw Error(Error::Code::bad_argument,
                place.path() + ": it lies in " + above + ", which syncs through " + folder +
                    " already; run `fugue sync` there, or name another FOLDER");
  }
}

}  // namespace fugue
