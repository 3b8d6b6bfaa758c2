#include "sync/local/redrawing.hpp"

#include <algorithm>
#include <optional>

#include "crdt/limits.hpp"
#include "diff/diff.hpp"
#include "merge/render/file_text.hpp"
#include "sync/local/file_bytes.hpp"

namespace fugue {
namespace {

// Earlier releases kept only a digest of what they drew. Each stretch of that is either as it is
// drawn now, or still in the file.
std::optional<std::string> find_old_drawing(const FileText& drawn, const Form& form,
                                            std::string_view present, const Digest& content) {
  constexpr std::size_t most_bytes_tried = std::size_t{1} << 30;
  const std::string_view now = drawn.text();
  std::vector<Hunk> hunks = diff_text(now, present);
  std::erase_if(hunks, [&](const Hunk& hunk) {
    return std::ranges::none_of(drawn.groups(), [&](const Group& group) {
      const auto offset = [&](Position at) {
        return drawn.offset_of(drawn.positions().offset_at(at));
      };
      return group.is_mixed && offset(group.span.begin) <= hunk.old_end &&
             hunk.old_begin <= offset(group.span.end);
    });
  });
  // Each bit says that a hunk is the person's edit. There are usually none, or few.
  constexpr std::size_t most_bits = 16;
  const std::size_t tries = std::min(std::size_t{1} << std::min(hunks.size(), most_bits),
                                     most_bytes_tried / (now.size() + 1));
  for (std::size_t edits = 0; edits < tries; ++edits) {
    std::string text;
    std::size_t copied = 0;
    for (std::size_t at = 0; at < hunks.size(); ++at) {
      if (at < most_bits && (edits >> at & 1) != 0) continue;
      text.append(now.substr(copied, hunks[at].old_begin - copied))
          .append(present.substr(hunks[at].new_begin, hunks[at].added()));
      copied = hunks[at].old_end;
    }
    std::string bytes = file_bytes(std::move(text.append(now.substr(copied))), form);
    if (hash128(bytes) == content) return bytes;
  }
  return {};
}

// What a checkout's file held. Nothing where a person has since edited the very words that the two
// releases draw differently.
std::optional<std::string> old_bytes_of(Device& device, const Checkout& file) {
  std::string bytes = bytes_in(device.store, file);
  if (hash128(bytes) == file.content) return bytes;
  try {
    bytes = device.files.read(device.whole_path(file.path), max_value_bytes);
    if (hash128(bytes) == file.content) return bytes;
    const State& base = device.store.state(file.base);
    const Form form = form_of(base.registers);
    return find_old_drawing(FileText(base, layout_of(base)), form, read_text(bytes, form).content,
                            file.content);
  } catch (const Error&) {
    return {};  // The scan tells of a file that is gone, or cannot be read.
  }
}

}  // namespace

void redraw_after_upgrade(Device& device) {
  if (device.index().drawing == drawing_version) return;
  for (auto& [id, tracked] : device.index().documents) {
    if (tracked.blob || device.held.contains(id)) continue;
    device.count_findings(id);
    Checkout& file = tracked.file;
    if (!file || file.blob || device.store.state(file.base).sights.live.size() < 2) continue;
    const std::optional<std::string> bytes = old_bytes_of(device, file);
    if (!bytes) continue;
    set_bytes(device.store, file, Digest(file.base), *bytes);
    file.is_outdated = device.bytes_of(file.base) != *bytes;
  }
  // They were merged long ago.
  device.close_merges.clear();
  device.index().drawing = drawing_version;
}

}  // namespace fugue
