#include "sync/model/tracked.hpp"

#include <algorithm>

#include "io/calendar.hpp"
#include "sync/model/carrier_names.hpp"

namespace fugue {

void add_states(std::vector<Digest>& digests, const Checkout& file) {
  for (const Digest& digest : {file.base, file.drawn}) {
    if (digest && (digests.empty() || digests.back() != digest)) digests.push_back(digest);
  }
  digests.insert(digests.end(), file.trail.begin(), file.trail.end());
}

void add_states(std::vector<Digest>& digests, const Tracked& tracked) {
  digests.push_back(tracked.state);
  add_states(digests, tracked.file);
}

bool is_published(const Tracked& tracked, std::uint64_t carrier) {
  return std::ranges::count(tracked.published, carrier) > 0;
}

// While a note is being edited, deltas are cheaper to send, and git takes none for a rename.
Time join_time(const Tracked& tracked, std::uint64_t carrier) {
  constexpr std::uint64_t small_size = 16 << 10;
  constexpr Time rest = 30 * one_minute;
  std::size_t count = 0;
  std::uint64_t size = 0;
  Time latest = 0;
  for (const Carried& file : tracked.carried) {
    if (file.carrier != carrier || file.spent != 0 || !is_usual_place(file.name)) continue;
    ++count;
    size += file.size;
    latest = std::max(latest, file.modified);
  }
  return count > 1 && size <= small_size && tracked.waiting == 0 ? latest + rest : 0;
}

}  // namespace fugue
