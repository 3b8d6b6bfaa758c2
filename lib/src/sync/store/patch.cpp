#include "sync/store/patch.hpp"

#include <algorithm>

#include "crdt/values.hpp"
#include "diff/diff.hpp"
#include "format/column.hpp"

namespace fugue {
namespace {

// Takes from both what they share at either end.
void trim_shared(std::string_view& a, std::string_view& b) {
  const auto start = static_cast<std::size_t>(std::ranges::mismatch(a, b).in1 - a.begin());
  a.remove_prefix(start);
  b.remove_prefix(start);
  const auto end = static_cast<std::size_t>(
      std::mismatch(a.rbegin(), a.rend(), b.rbegin(), b.rend()).first - a.rbegin());
  a.remove_suffix(end);
  b.remove_suffix(end);
}

}  // namespace

// A patch is a row of changes: how many bytes to keep, how many to drop, and the bytes to add.
std::string make_patch(std::string_view from, std::string_view to) {
  const char* done = from.data();
  trim_shared(from, to);
  std::string patch;
  for (const Hunk& hunk : diff_whole_lines(from, to)) {
    std::string_view dropped = from.substr(hunk.old_begin, hunk.removed());
    std::string_view added = to.substr(hunk.new_begin, hunk.added());
    trim_shared(dropped, added);
    append_varint(patch, static_cast<std::uint64_t>(dropped.data() - done));
    append_varint(patch, dropped.size());
    append_item(patch, added);
    done = dropped.data() + dropped.size();
  }
  return patch;
}

std::string apply_patch(std::string_view from, std::string_view patch) {
  std::string to;
  to.reserve(from.size() + patch.size());
  while (!patch.empty()) {
    to += take_bytes(from, take_number(patch));
    take_bytes(from, take_number(patch));
    to += take_bytes(patch, take_number(patch));
  }
  return to.append(from);
}

}  // namespace fugue
