#pragma once

// A device's bookkeeping in .fugue/: the index, the states that it names, and the history.

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "sync/store/catalogue.hpp"
#include "sync/store/index.hpp"

namespace fugue {

// Told how far a long piece of work has come.
using Progress = std::function<void(std::string_view work, std::size_t done, std::size_t total)>;

// A state that the index names is missing or damaged. It is no Error, so that no handler for one
// bad file takes it for its own.
struct LostState : std::runtime_error {
  LostState(const Digest& digest, const std::string& path);
  Digest state;
};

// On a stage, the name of a file that is being fetched. A crash leaves it, to be continued.
std::string part_name(std::uint64_t document, const Blob& blob);
bool is_part(std::string_view name);

// It is locked for as long as this lives. Nothing is written before
// commit, and nothing at all where it is opened read-only.
class Store {
 public:
  Store(FileSystem& files, std::string folder, bool read_only);

  // With an excerpt for its index. Null where the catalogue is out of date, or a run has crashed.
  static std::unique_ptr<Store> open_excerpt(FileSystem& files, std::string folder,
                                             const Catalogue& catalogue);
  // Adds a document to the excerpt, before any change. False where the catalogue does not offer it.
  bool include(std::uint64_t document);
  // For a whole index, after `finish`, which it takes.
  std::unique_ptr<Catalogue> take_catalogue();

  Index& index() { return index_; }
  void forget(const Digest& state);

  // The reference lasts as long as the store. Throws LostState.
  const State& state(const Digest& digest);
  Digest put(State state);

  // The document of the largest state in memory, or of one that was on its way there, and its size.
  std::pair<std::uint64_t, std::size_t> largest_state() const;

  // Adds to the history, as of the next commit.
  void note(Revision revision) { noted_.push_back(std::move(revision)); }
  // All of it, oldest first. False where a part was left out as damaged.
  bool read_history(std::vector<Revision>& revisions);

  // Where files wait on their way into and out of the synced folder.
  std::string stage() const;
  std::string shelf() const;
  std::string path_of(const Shelved& shelved) const;
  // Whether its disk can show that a file is not executable.
  bool holds_modes();
  // To be called before any write here other than a commit.
  void begin_writing();

  // Writes new states and then the index, where it changed, and removes states no longer named.
  void commit(const Progress& progress = {});
  // Commits, and clears whatever this run or a crashed one left behind.
  void finish();

 private:
  Store(FileSystem& files, std::string folder, const Catalogue& catalogue);
  Index decode_from(const std::string& path, std::string_view bytes) const;
  std::optional<Index> read_excerpt(const std::function<std::uint64_t()>& hash_of_whole);
  void drop_excerpt();
  void note_saved();
  std::string path_of_state(const Digest& digest) const;
  std::string history_folder() const;
  void save_states(const std::vector<Digest>& digests, const Progress& progress);
  std::set<std::string> shelved_paths() const;
  void sweep();

  FileSystem& files_;
  std::string folder_;
  bool read_only_;
  std::unique_ptr<Lock> lock_;
  const Catalogue* catalogue_ = nullptr;  // Where the index is an excerpt.
  Index index_;
  std::string saved_index_;
  std::vector<Digest> saved_states_;
  std::vector<Segment> saved_segments_;
  std::set<std::string> saved_shelf_;
  std::vector<Revision> noted_;
  std::map<Digest, State> states_;
  Digest loading_;
  bool has_excerpt_ = false;  // On the disk.
  bool was_interrupted_ = false;
  bool is_writing_ = false;
  bool has_removed_ = false;
};

}  // namespace fugue
