#include "sync/tree/in_use.hpp"

#include "sync/model/litter.hpp"

namespace fugue {
namespace {

// Some settings keep the side files for good, and only empty them or zero the journal's header.
bool is_at_rest(WorkingTree& tree, const std::string& database) {
  const FileStatus log = tree.status(database + "-wal");
  return log.stamp.size == 0 &&
         (log.kind != FileKind::missing ||
          tree.status(database + "-shm").kind == FileKind::missing) &&
         (tree.status(database + "-journal").stamp.size == 0 ||
          tree.head_of(database + "-journal", 8) == std::string(8, '\0')) &&
         tree.files.writers_of(tree.place.whole_path(database)) == Writers::none;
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

std::vector<std::string> names_that_hold_up(const std::string& name) {
  std::vector<std::string> names = placeholders_for(name);
  for (const std::string_view ending : side_file_endings)
    names.push_back(name + std::string(ending));
  return names;
}

void find_files_in_use(WorkingTree& tree, std::vector<FolderEntry>& entries, Report& report) {
  std::vector<std::string> placeheld;
  std::erase_if(entries, [&](const FolderEntry& entry) {
    if (const std::string path = path_behind(entry); !path.empty()) {
      if (!tree.is_passed_over(path) && tree.status(path).kind == FileKind::missing)
        placeheld.push_back(path);
      return true;
    }
    if (!tree.is_side_file(entry.name))
      return !tree.place.only_file.empty() && entry.name != tree.place.only_file;
    const std::string database = database_of(entry.name);
    if (!tree.is_passed_over(database) && !is_at_rest(tree, database) &&
        tree.in_use.insert(database).second)
      report.tell(Notice::Kind::waiting, database, Reason::open_database);
    return true;
  });
  // A drive that is short of space may do so to every file.
  constexpr std::size_t most_named = 5;
  tree.in_use.insert(placeheld.begin(), placeheld.end());
  if (placeheld.size() > most_named) {
    report.tell(Notice::Kind::waiting, tree.place.path(), Reason::placeholders,
                {std::to_string(placeheld.size())});
  } else {
    for (const std::string& path : placeheld)
      report.tell(Notice::Kind::waiting, path, Reason::placeholder);
  }
  std::erase_if(entries, [&](const FolderEntry& it) { return tree.in_use.contains(it.name); });
}

}  // namespace fugue
