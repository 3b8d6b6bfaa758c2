#include "sync/store/objects.hpp"

#include <algorithm>

namespace fugue {

Objects::Entry& Objects::with_state(const Digest& digest) {
  if (const auto held = entries_.find(digest); held != entries_.end()) return held->second;
  loading_ = digest;
  Decoded decoded;
  try {
    decoded = decode(store_.object(digest));
  } catch (const Error& error) {
    throw DamagedDatabase(std::string("a state in the store: ") + error.what());
  }
  loading_ = {};
  held_bytes_ += decoded.state.values.size();
  return entries_[digest] = {std::move(decoded.state), std::move(decoded.layout), {}};
}

const Layout& Objects::layout(const Digest& digest) {
  Entry& entry = with_state(digest);
  if (!entry.layout) entry.layout = layout_of(*entry.state);
  return *entry.layout;
}

const std::string& Objects::text(const Digest& content) {
  if (text_at_hand(content) == nullptr) remember_text(content, store_.object(content));
  return *text_at_hand(content);
}

const std::string& Objects::encoded(const Digest& digest) {
  Entry& entry = with_state(digest);
  if (!entry.bytes) entry.bytes = encode(*entry.state, layout(digest));
  return *entry.bytes;
}

Digest Objects::put(State state, std::optional<Layout> layout) {
  const Digest name = digest(state);
  if (entries_.contains(name)) return name;
  held_bytes_ += state.values.size();
  entries_[name] = {std::move(state), std::move(layout), {}, true};
  return name;
}

Digest Objects::put(Decoded decoded, std::string bytes) {
  const Digest name = put(std::move(decoded.state), std::move(decoded.layout));
  if (Entry& entry = entries_.at(name); !entry.bytes) entry.bytes = std::move(bytes);
  return name;
}

Digest Objects::put_text(std::string bytes) {
  const Digest content = hash128(bytes);
  remember_text(content, std::move(bytes));
  entries_.at(content).needs_saving = true;
  return content;
}

void Objects::remember_text(const Digest& content, std::string bytes) {
  if (entries_.contains(content)) return;
  held_bytes_ += bytes.size();
  entries_[content].bytes = std::move(bytes);
}

const std::string* Objects::text_at_hand(const Digest& content) const {
  const auto held = entries_.find(content);
  return held == entries_.end() ? nullptr : &*held->second.bytes;
}

bool Objects::write(const Digest& digest) {
  Entry& entry = entries_.at(digest);
  if (!std::exchange(entry.needs_saving, false) || store_.has_object(digest)) return false;
  store_.add_object(digest, entry.bytes ? *entry.bytes : encoded(digest));
  return true;
}

void Objects::trim() {
  // One large document's few objects are not worth reading again.
  constexpr std::size_t fewest = 16;
  constexpr std::size_t most = 512;
  constexpr std::size_t most_bytes = std::size_t{16} << 20;
  if (entries_.size() <= (held_bytes_ > most_bytes ? fewest : most)) return;
  for (const auto& [digest, entry] : entries_) {
    if (write(digest)) spilled_.push_back(digest);
  }
  entries_.clear();
  held_bytes_ = 0;
}

Load Objects::largest() const {
  Load load;
  for (const auto& [digest, entry] : entries_) {
    if (entry.state && entry.state->values.size() > load.size)
      load = {entry.state->values.size(), {}, entry.state->identity.document};
  }
  return load;
}

void Objects::save(const std::vector<Digest>& named, const std::vector<Digest>& dropped) {
  const auto drop = [&](const Digest& digest) {
    if (std::ranges::binary_search(named, digest)) return;
    store_.remove_object(digest);
    if (const auto held = entries_.find(digest); held != entries_.end())
      held->second.needs_saving = true;
  };
  std::ranges::for_each(dropped, drop);
  std::ranges::for_each(std::exchange(spilled_, {}), drop);
  for (const auto& [digest, entry] : entries_) {
    if (std::ranges::binary_search(named, digest)) write(digest);
  }
}

}  // namespace fugue
