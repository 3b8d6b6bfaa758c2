#include <filesystem>
#include <set>

#include "bench/command.hpp"
#include "crdt/hash.hpp"
#include "fugue/sync.hpp"
#include "support/random.hpp"
#include "sync/model/place.hpp"
#include "sync/store/folder.hpp"
#include "sync/store/patch.hpp"

namespace fugue::bench {
namespace {

using Entries = std::filesystem::recursive_directory_iterator;

// The size of the files below a folder whose paths are not yet among those `seen`.
double size_of_new(const std::string& folder, std::set<std::string>& seen) {
  double size = 0;
  for (const auto& entry : Entries(folder)) {
    if (entry.is_regular_file() && seen.insert(entry.path().string()).second)
      size += static_cast<double>(entry.file_size());
  }
  return size;
}

// 100 kB of random words, which hardly compress.
class Note {
 public:
  Note() {
    for (int count = 1; count <= 14'400; ++count) text += word() + (count % 12 == 0 ? "\n" : " ");
  }

  void change_a_word() {
    const std::size_t at = word_size * random_.below(text.size() / word_size);
    text.replace(at, word_size - 1, word());
  }

  std::string text;

 private:
  static constexpr std::size_t word_size = 7;
  std::string word() { return hex(random_.number()).substr(0, word_size - 1); }

  test::Random random_{1};
};

}  // namespace

Job restoring_the_oldest(std::size_t edits) {
  FileSystem& files = real_file_system();
  const Place place{files.resolve("edited-" + std::to_string(edits)), {}};
  std::filesystem::remove_all(place.root);
  Note note;
  const std::string first = note.text;
  // As that many syncs would note them, but in one go.
  with_store(files, place.store(), true, [&](StoreFolder& store) {
    Ledger ledger(store.store(), files.now());
    for (std::uint64_t number = 1; number <= edits; ++number) {
      const std::string before = note.text;
      note.change_a_word();
      const Revision revision{ledger.run,
                              1,
                              Cause::local,
                              false,
                              false,
                              number,
                              {"note.md", hash128(before)},
                              {"note.md", hash128(note.text)}};
      ledger.store.add_revision(revision, make_patch(note.text, before), ledger.run);
    }
    store.commit(ledger);
  });
  write(place.root + "/note.md", note.text);
  run({FUGUE_BINARY, "sync", place.root, place.root + "-folder"});
  return [place, first] {
    SyncedPath::find(place.root)
        .at(0)
        .version(place.root, {1, {}})
        .read([&](std::string_view bytes) { check(bytes == first, "history"); });
  };
}

// One device changes a word of the note, and both sync.
void measure_history() {
  Note note;
  const std::string& text = note.text;
  const std::string first = text;
  std::filesystem::create_directories("writer");
  std::filesystem::create_directories("reader");
  std::set<std::string> carried;
  const auto save_and_sync = [&] {
    write("writer/note.md", text);
    double uploaded = 0;
    for (const char* device : {"writer", "reader"}) {
      run({FUGUE_BINARY, "sync", device, "carried"});
      uploaded += size_of_new("carried", carried);
    }
    return uploaded;
  };
  save_and_sync();

  double uploaded = 0;
  for (int edits = 1; edits <= 10'000; ++edits) {
    note.change_a_word();
    uploaded += save_and_sync();
    if (edits != 1000 && edits != 10'000) continue;
    const std::string name = "history " + std::to_string(edits);
    report(name + " uploaded", uploaded / edits);
    for (const std::string device : {"writer", "reader"}) {
      check(read(device + "/note.md") == text, "history");
      check(run({FUGUE_BINARY, "restore", device, "--id", "1", "-o", "-"}) == first, "restore");
      std::set<std::string> none;
      report(name + " " + device, size_of_new(device + "/.fugue", none));
    }
  }
}

}  // namespace fugue::bench
