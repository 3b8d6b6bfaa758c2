#pragma once

// States and texts, by their digests. A few stay in memory. The others wait in the store's open
// transaction, so the size of a sync costs no memory, and a commit drops those that nothing names.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "format/codec.hpp"
#include "sync/model/loads.hpp"
#include "sync/store/store.hpp"

namespace fugue {

class Objects {
 public:
  explicit Objects(Store& store) : store_(store) {}

  // References last until the next `trim`.
  const State& state(const Digest& digest) { return *with_state(digest).state; }
  const Layout& layout(const Digest& digest);
  const std::string& text(const Digest& content);
  // Of a state's .fst file.
  const std::string& encoded(const Digest& digest);

  Digest put(State state, std::optional<Layout> layout = {});
  // For one that was decoded from these bytes.
  Digest put(Decoded decoded, std::string bytes);
  Digest put_text(std::string bytes);
  // Only saves work: the text is at hand until the next `trim` at most.
  void remember_text(const Digest& content, std::string bytes);
  const std::string* text_at_hand(const Digest& content) const;

  // Frees memory where much is held. A loop over documents calls it at the top of each turn.
  void trim();
  // The largest state in memory, or else one that was on its way there.
  Load largest() const;
  const Digest& loading() const { return loading_; }

  // Keeps the `named` ones, which ascend, and of the `dropped` and the new ones no others.
  void save(const std::vector<Digest>& named, const std::vector<Digest>& dropped);

 private:
  struct Entry {
    std::optional<State> state;
    std::optional<Layout> layout;
    std::optional<std::string> bytes;  // A text, or the state's file.
    bool needs_saving = false;
  };

  Entry& with_state(const Digest& digest);
  // False where the store had it.
  bool write(const Digest& digest);

  Store& store_;
  std::map<Digest, Entry> entries_;
  std::size_t held_bytes_ = 0;
  std::vector<Digest> spilled_;
  Digest loading_;
};

}  // namespace fugue
