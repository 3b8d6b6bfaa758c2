#pragma once

// The long work of a sync: hashing, fetching and delivering blobs. A pass only asks for it, and
// finds the results in the next pass. So it runs after the notes are done, and without the store's
// lock. Each job is tried once in a sync. A dry run only hashes.

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "sync/carrier/copying.hpp"
#include "sync/engine/job.hpp"
#include "sync/tree/reader.hpp"

namespace fugue {

class Transfers {
 public:
  struct Fetch {
    Supply supply;
    std::string path;  // From the place, as in messages.
    std::string part;
    bool is_private = false;
  };

  struct Delivery {
    Blob blob;
    std::string path;
    std::string source;
    std::shared_ptr<Pieces> folder;
    bool checks = false;
  };

  // Nothing where a job has succeeded.
  using Outcome = std::optional<Notice>;

  Transfers(FileSystem& files, std::string root, const SyncJob& job)
      : files_(files), root_(std::move(root)), job_(job) {}

  // Forgets what the last pass asked for.
  void begin_pass();
  void ask(Fetch fetch);
  void ask(Delivery delivery);
  bool is_asked() const {
    return !hashings.wanted.empty() || !fetches_.empty() || !deliveries_.empty();
  }

  // Null before it is tried.
  const Outcome* fetch_outcome(const std::string& part) const;
  const Outcome* delivery_outcome(const Pieces& folder, const Blob& blob) const;
  // Whether a part is whole, checked and on the disk.
  bool is_fetched(const std::string& part) const;

  // Does what was asked. Now and then it gives up all carriers' locks and calls `interlude`, which
  // may run a pass. False where it was told to stop.
  bool run(const std::function<void()>& interlude);

  Hashings hashings;
  // For a dry run: a file of none of these sizes has new content, so a blob is made up for it.
  std::optional<std::set<std::uint64_t>> known_sizes;

 private:
  class Round;

  FileSystem& files_;
  std::string root_;
  const SyncJob& job_;
  std::vector<Fetch> fetches_;
  std::vector<Delivery> deliveries_;
  std::map<std::string, Outcome> fetch_outcomes_;
  std::map<std::pair<std::string, Blob>, Outcome> delivery_outcomes_;
  std::map<std::string, Stamp> fetched_;
};

}  // namespace fugue
