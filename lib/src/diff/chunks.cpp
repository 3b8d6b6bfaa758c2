#include "diff/chunks.hpp"

#include <algorithm>
#include <cstdint>

#include "diff/diff.hpp"

namespace fugue {
namespace {

// A cut depends only on the bytes before it, so equal text is cut alike wherever it stands.
std::vector<std::string_view> chunks_of(std::string_view text) {
  constexpr std::size_t least = 256;
  constexpr std::size_t most = 16384;
  std::vector<std::string_view> chunks;
  std::uint64_t hash = 0;
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const bool is_due = (hash >> 54 == 0 && at - start >= least) || at - start >= most;
    if (is_due && (byte & 0xC0) != 0x80) {
      chunks.push_back(text.substr(start, at - start));
      start = at;
    }
    hash = (hash << 1) + (byte + 1U) * 0x9E3779B97F4A7C15U;
  }
  chunks.push_back(text.substr(start));
  return chunks;
}

// Whole chunks at the start and the end of a long stretch can be equal and yet be cut otherwise, as
// in text that repeats itself.
Hunk narrowed(Hunk hunk, std::string_view before, std::string_view after) {
  constexpr std::size_t margin = 256;
  before = before.substr(hunk.old_begin, hunk.removed());
  after = after.substr(hunk.new_begin, hunk.added());
  const auto beyond_margin = [&](std::ptrdiff_t equal) {
    return std::max(static_cast<std::size_t>(equal), margin) - margin;
  };
  const auto is_inside = [&](std::size_t at) {
    return at < before.size() && (before[at] & 0xC0) == 0x80;
  };
  std::size_t head = beyond_margin(std::ranges::mismatch(before, after).in1 - before.begin());
  while (head > 0 && is_inside(head)) --head;
  before.remove_prefix(head);
  after.remove_prefix(head);
  std::size_t tail = beyond_margin(
      std::mismatch(before.rbegin(), before.rend(), after.rbegin(), after.rend()).first -
      before.rbegin());
  while (tail > 0 && is_inside(before.size() - tail)) --tail;
  return {hunk.old_begin + head, hunk.old_end - tail, hunk.new_begin + head, hunk.new_end - tail};
}

}  // namespace

std::vector<Hunk> differing_stretches(std::string_view before, std::string_view after,
                                      Budget& budget) {
  const std::vector<std::string_view> old_chunks = chunks_of(before);
  const std::vector<std::string_view> new_chunks = chunks_of(after);
  std::vector<Hunk> stretches;
  for (Hunk hunk : align(old_chunks, new_chunks, budget)) {
    // The chunk on either side keeps a cut within a word away from the edits.
    const std::size_t lead = hunk.old_begin > 0 ? 1 : 0;
    const std::size_t trail = hunk.old_end < old_chunks.size() ? 1 : 0;
    hunk = {offset_of_line(before, old_chunks, hunk.old_begin - lead),
            offset_of_line(before, old_chunks, hunk.old_end + trail),
            offset_of_line(after, new_chunks, hunk.new_begin - lead),
            offset_of_line(after, new_chunks, hunk.new_end + trail)};
    if (stretches.empty() || stretches.back().old_end < hunk.old_begin) {
      stretches.push_back(hunk);
    } else {
      stretches.back() = stretches.back().through(hunk);
    }
  }
  for (Hunk& stretch : stretches) stretch = narrowed(stretch, before, after);
  return stretches;
}

}  // namespace fugue
