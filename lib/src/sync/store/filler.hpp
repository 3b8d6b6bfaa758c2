#pragma once

// Fills a new store from one that it replaces: a released format's, or a damaged one.

#include <functional>
#include <optional>
#include <string>

#include "sync/store/store.hpp"

namespace fugue {

class StoreFiller {
 public:
  // Gives the bytes of a state. It may throw where they are lost.
  using Source = std::function<std::string(const Digest&)>;

  StoreFiller(Store& store, Source source) : store_(store), source_(std::move(source)) {}

  // Leaves out whatever needs a state that is lost. A file whose document goes is then a new file.
  void add_document(std::uint64_t id, Tracked tracked);
  // After all documents.
  void add_books(Bookkeeping books);
  // Nothing for one that is lost or damaged.
  std::optional<std::string> sound_state(const Digest& digest) const;

 private:
  bool copy_state(const Digest& digest);
  bool copy_states(Checkout& file);

  Store& store_;
  Source source_;
  std::uint64_t files_ = 0;
  std::uint64_t summary_ = 0;
};

// Copies what can still be read of a damaged database, and takes the rest from `settings`.
void salvage(FileSystem& files, const std::string& damaged, Bookkeeping settings, Store& store);

}  // namespace fugue
