#include "support/scratch.hpp"

#include "crdt/hash.hpp"
#include "io/paths.hpp"
#include "io/process.hpp"
#include "io/safe_write.hpp"
#include "io/scan.hpp"
#include "io/system.hpp"
#include "support/helpers.hpp"

namespace fugue::test {

Scratch::Scratch()
    : top(files.resolve(join_path(temporary_folder(), "fugue-test-" + hex(random_number())))) {
  files.make_folder(top);
}

Scratch::~Scratch() {
  try {
    Tree tree = scan_tree(files, top, [](const std::string&, bool) { return true; });
    for (const FolderEntry& entry : tree.entries) files.remove(join_path(top, entry.name));
    for (; !tree.folders.empty(); tree.folders.pop_back()) files.remove_folder(tree.folders.back());
  } catch (...) {
    // The system clears its temporary folder.
  }
}

std::string Scratch::put(const std::string& name, std::string_view bytes) const {
  std::string path = join_path(top, name);
  make_folders(files, parent_of(path));
  replace_file(files, path, bytes);
  return path;
}

std::string Scratch::get(const std::string& name) const {
  return bytes_of(join_path(top, name));
}

}  // namespace fugue::test
