#include "sync/plan/redrawing.hpp"

#include <algorithm>
#include <optional>

#include "crdt/limits.hpp"
#include "diff/diff.hpp"
#include "merge/render/file_text.hpp"
#include "sync/plan/saves.hpp"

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
std::optional<std::string> old_bytes_of(Objects& objects, TreeView& tree, const Checkout& file) {
  if (std::string bytes = bytes_in(objects, file); hash128(bytes) == file.content) return bytes;
  std::optional<std::string> present = tree.bytes(file.path);
  if (!present || hash128(*present) == file.content) return present;
  try {
    const State& base = objects.state(file.base);
    const Form form = form_of(base.registers);
    return find_old_drawing(FileText(base, objects.layout(file.base)), form,
                            read_text(*present, form).content, file.content);
  } catch (const Error&) {
    return {};  // The file is no text now.
  }
}

}  // namespace

void redraw_after_upgrade(Ledger& ledger, TreeView& tree) {
  if (ledger.books.drawing == drawing_version) return;
  ledger.load_all();
  for (auto& [id, tracked] : ledger.loaded) {
    if (tracked.blob || tracked.is_held) continue;
    ledger.objects.trim();
    ledger.count_findings(id);
    Checkout& file = tracked.file;
    if (!file || file.blob || ledger.objects.state(file.base).sights.live.size() < 2) continue;
    const std::optional<std::string> bytes = old_bytes_of(ledger.objects, tree, file);
    if (!bytes) continue;
    set_bytes(ledger.objects, file, Digest(file.base), *bytes);
    file.is_outdated = bytes_of(ledger.objects, file.base) != *bytes;
  }
  ledger.books.drawing = drawing_version;
}

}  // namespace fugue
