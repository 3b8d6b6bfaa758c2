#include "sync/local/in_use.hpp"

#include <algorithm>
#include <array>

#include "io/paths.hpp"
#include "sync/litter.hpp"

namespace fugue {
namespace {

constexpr std::array<std::string_view, 3> side_file_endings{"-wal", "-shm", "-journal"};

// Empty for a path with none of those endings.
std::string database_of(const std::string& path) {
  for (const std::string_view ending : side_file_endings) {
    if (name_of_path(path).size() > ending.size() && path.ends_with(ending))
      return path.substr(0, path.size() - ending.size());
  }
  return {};
}

std::string head_of(const Device& device, const std::string& path, std::size_t size) {
  try {
    return device.files.read_part(device.whole_path(path), 0, size);
  } catch (const Error&) {
    return {};  // The stage that reads the whole file tells of that.
  }
}

// Some settings keep the side files for good, and only empty them or zero the journal's header.
bool is_at_rest(const Device& device, const std::string& database) {
  const auto status = [&](std::string_view ending) {
    return device.files.status(device.whole_path(database).append(ending));
  };
  const bool has_log = status("-wal").kind != FileKind::missing;
  return status("-wal").stamp.size == 0 && (has_log || status("-shm").kind == FileKind::missing) &&
         (status("-journal").stamp.size == 0 ||
          head_of(device, database + "-journal", 8) == std::string(8, '\0')) &&
         device.files.writers_of(device.whole_path(database)) == Writers::none;
}

void mark(Device& device, const std::string& path, const char* reason) {
  if (device.in_use.insert(path).second) device.notice(Notice::Kind::waiting, path, reason);
}

// The path for which an entry is a placeholder; else empty.
std::string path_behind(const FolderEntry& entry) {
  const std::string_view name = name_of_path(entry.name);
  const std::string_view wanted = behind_placeholder(name);
  // People's files have this ending too, but are not empty.
  if (wanted.empty() || (name.ends_with(".cloud") && entry.status.stamp.size > 0)) return {};
  return entry.name.substr(0, entry.name.size() - name.size()).append(wanted);
}

}  // namespace

bool is_side_file(const Device& device, const std::string& path) {
  const std::string database = database_of(path);
  if (database.empty()) return false;
  if (device.files.status(device.whole_path(database)).kind == FileKind::file) {
    // A note may well be called "travel-journal", beside one called "travel".
    const std::string head = head_of(device, database, 100);
    return head.empty() || head.find('\0') != std::string::npos;
  }
  return std::ranges::any_of(device.store.index().documents, [&](const auto& entry) {
    return entry.second.blob && entry.second.path == database;
  });
}

std::vector<std::string> names_that_hold_up(const std::string& name) {
  std::vector<std::string> names = placeholders_for(name);
  for (const std::string_view ending : side_file_endings)
    names.push_back(name + std::string(ending));
  return names;
}

void find_files_in_use(Device& device, Tree& tree) {
  std::vector<std::string> placeheld;
  std::erase_if(tree.entries, [&](const FolderEntry& entry) {
    if (const std::string path = path_behind(entry); !path.empty()) {
      if (!device.is_passed_over(path) &&
          device.files.status(device.whole_path(path)).kind == FileKind::missing) {
        placeheld.push_back(path);
      }
      return true;
    }
    if (!is_side_file(device, entry.name))
      return !device.place.only_file.empty() && entry.name != device.place.only_file;
    const std::string database = database_of(entry.name);
    if (!device.is_passed_over(database) && !is_at_rest(device, database)) {
      mark(device, database,
           "it is a database that is open, or was not closed; it is synced once its program has "
           "closed it");
    }
    return true;
  });
  // A drive that is short of space may do so to every file.
  constexpr std::size_t most_named = 5;
  for (const std::string& path : placeheld) {
    if (placeheld.size() > most_named) device.in_use.insert(path);
    mark(device, path, "a cloud drive has only a placeholder here; have it download the file");
  }
  if (placeheld.size() > most_named) {
    device.notice(Notice::Kind::waiting, device.place.path(),
                  "a cloud drive has only placeholders for " + std::to_string(placeheld.size()) +
                      " of its files; have it download them, and keep this folder on the device");
  }
  if (device.in_use.empty()) return;
  std::erase_if(tree.entries,
                [&](const FolderEntry& it) { return device.in_use.contains(it.name); });
}

bool is_in_use(const Device& device, const std::string& path) {
  if (device.in_use.empty()) return false;
  for (std::string at = path; !is_top(at); at = parent_of(at)) {
    if (device.in_use.contains(at)) return true;
  }
  return false;
}

void mark_being_written(Device& device, const std::string& path) {
  mark(device, path, "a program is writing to it; it is synced once that has closed it");
}

bool is_being_written(Device& device, const std::string& path) {
  if (device.files.writers_of(device.whole_path(path)) != Writers::some) return false;
  mark_being_written(device, path);
  return true;
}

bool may_have_moved_into_use(Device& device, const Checkout& gone) {
  return std::ranges::any_of(device.in_use, [&](const std::string& path) {
    return name_of_path(path) == name_of_path(gone.path) ||
           (gone.stamp.inode != 0 &&
            device.files.status(device.whole_path(path)).stamp.inode == gone.stamp.inode);
  });
}

}  // namespace fugue
