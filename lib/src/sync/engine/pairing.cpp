#include "sync/engine/pairing.hpp"

#include <algorithm>

#include "io/names.hpp"
#include "io/paths.hpp"
#include "sync/engine/exchange.hpp"
#include "sync/model/conflict_names.hpp"
#include "sync/sealed/key_folder.hpp"
#include "sync/sealed/sealed_carrier.hpp"
#include "sync/store/folder.hpp"
#include "sync/store/location.hpp"

namespace fugue {

namespace {

// The file that Syncthing, Dropbox or Nextcloud keeps at the top of what it carries.
std::string carriers_mark_around(FileSystem& files, std::string folder) {
  for (;; folder = parent_of(folder)) {
    for (const char* name : {".stfolder", ".dropbox.cache", ".nextcloudsync.log", ".dropbox"}) {
      const FileKind kind = files.status(join_path(folder, name)).kind;
      // A folder named .dropbox holds that program's settings.
      if (kind == FileKind::file ||
          (kind == FileKind::folder && name != std::string_view(".dropbox")))
        return join_path(folder, name);
    }
    if (is_top(folder)) return {};
  }
}

}  // namespace

bool holds_plain_notes(FileSystem& files, const std::string& folder) {
  if (files.status(folder).kind != FileKind::folder || has_published_files(files, folder))
    return false;
  return std::ranges::any_of(files.list(folder), [](const FolderEntry& entry) {
    return (has_suffix(entry.name, ".md") || has_suffix(entry.name, ".txt") ||
            has_suffix(entry.name, ".org")) &&
           !entry.name.starts_with("README");
  });
}

void hint_at_carrier(FileSystem& files, const Place& place, const std::vector<LocalFile>& fresh,
                     Bookkeeping& books, Report& report) {
  if (books.has_hinted_carried || place.is_carried() || !place.only_file.empty()) return;
  const auto copy = std::ranges::find_if(
      fresh, [](const LocalFile& it) { return !original_of_copy(it.path).empty(); });
  const std::string sign =
      copy != fresh.end() ? copy->path : carriers_mark_around(files, place.root);
  if (sign.empty()) return;
  books.has_hinted_carried = true;
  report.tell(Notice::Kind::carried, place.root, Reason::looks_carried, {sign});
}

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
  const bool is_synced = was_synced(files, tree_place(files, folder));
  if (is_synced && std::ranges::all_of(files.list(folder), [](const FolderEntry& entry) {
        return entry.name == store_name;
      })) {
    throw Error(Error::Code::bad_argument,
                folder +
                    ": it was synced as notes, and has none; name your notes first. If it is meant "
                    "to be the FOLDER, delete .fugue/ in it, with the history that this holds");
  }
  if (is_synced || looks_like_a_carrier(files, place.path())) {
    throw Error(Error::Code::bad_argument,
                (is_synced ? folder + ": it holds synced notes itself"
                           : place.path() + ": it looks like a FOLDER") +
                    "; name your notes first, and then a separate FOLDER to carry them");
  }
  for (std::string above = place.path(); !is_top(above);) {
    above = parent_of(above);
    const Place around = tree_place(files, above);
    if (!was_synced(files, around)) continue;
    if (std::ranges::count(read_books(files, around.store()).carriers, folder,
                           &KnownCarrier::path) == 0)
      continue;
    throw Error(Error::Code::bad_argument,
                place.path() + ": it lies in " + above + ", which syncs through " + folder +
                    " already; run `fugue sync` there, or name another FOLDER");
  }
}

}  // namespace fugue
