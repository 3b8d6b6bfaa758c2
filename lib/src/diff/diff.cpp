#include "diff/diff.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "diff/line_pairs.hpp"
#include "diff/shared_ends.hpp"
#include "text/outline.hpp"
#include "text/shapes.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

Budget budget_for(std::size_t items) {
  return 20'000'000 + 8 * static_cast<Budget>(items);
}

// The lines of two texts in which they differ, and the hunks between those.
struct ChangedLines {
  std::vector<std::string_view> before;
  std::vector<std::string_view> after;
  std::vector<Hunk> hunks;
};

ChangedLines changed_lines(std::string_view before, std::string_view after) {
  const SharedEnds ends = shared_ends(before, after);
  const std::size_t head = line_start(before, ends.head);
  // A hunk may slide down into the shared lines, so more of them are taken while one gets there.
  for (std::size_t margin = 256;; margin *= 16) {
    const std::size_t tail =
        before.size() - line_end(before, before.size() - ends.tail + std::min(ends.tail, margin));
    ChangedLines lines{split_lines(before.substr(head, before.size() - head - tail)),
                       split_lines(after.substr(head, after.size() - head - tail)),
                       {}};
    lines.hunks = diff_lines(lines.before, lines.after);
    if (tail == 0 || lines.hunks.back().old_end < lines.before.size()) return lines;
  }
}

// Blank lines match by chance, so one that stands between two changes does not part them.
std::vector<Hunk> blocks_of(const std::vector<Hunk>& hunks, Items before) {
  std::vector<Hunk> blocks;
  for (const Hunk& hunk : hunks) {
    const bool joins = !blocks.empty() && (blocks.back().removed() > 0 || hunk.removed() > 0) &&
                       (blocks.back().added() > 0 || hunk.added() > 0) &&
                       std::ranges::all_of(before.subspan(blocks.back().old_end,
                                                          hunk.old_begin - blocks.back().old_end),
                                           is_all_space);
    if (joins) {
      blocks.back() = blocks.back().through(hunk);
    } else {
      blocks.push_back(hunk);
    }
  }
  return blocks;
}

Hunk in_bytes(const Hunk& lines, std::string_view before, Items old_lines, std::string_view after,
              Items new_lines) {
  return {offset_of_line(before, old_lines, lines.old_begin),
          offset_of_line(before, old_lines, lines.old_end),
          offset_of_line(after, new_lines, lines.new_begin),
          offset_of_line(after, new_lines, lines.new_end)};
}

// The lines with words that were both removed and added.
LineSet moved_lines(const std::vector<Hunk>& hunks, Items before, Items after) {
  LineSet removed;
  LineSet moved;
  if (hunks.size() < 2) return moved;
  for (const Hunk& hunk : hunks) {
    for (const std::string_view line : before.subspan(hunk.old_begin, hunk.removed()))
      removed.insert(line);
  }
  for (const Hunk& hunk : hunks) {
    for (const std::string_view line : after.subspan(hunk.new_begin, hunk.added())) {
      if (removed.contains(line) && has_content(line)) moved.insert(line);
    }
  }
  return moved;
}

// How many of the lines are front matter.
std::size_t front_matter_lines(Items lines) {
  if (lines.empty()) return 0;
  const char* start = lines[0].data();
  const char* end = start + front_matter_size({start, lines.back().data() + lines.back().size()});
  return static_cast<std::size_t>(
      std::ranges::count_if(lines, [&](std::string_view line) { return line.data() < end; }));
}

void add_unrelated(std::vector<Hunk>& hunks, Items before, Items after, Hunk part) {
  before = before.subspan(part.old_begin, part.removed());
  after = after.subspan(part.new_begin, part.added());
  std::vector<Hunk> changes = diff_lines(before, after);
  if (changes.empty()) return;
  changes.push_back({before.size(), before.size(), after.size(), after.size()});
  std::vector<Hunk> joined{Hunk{}};
  for (const Hunk& change : changes) {
    // Two items that end alike share nothing.
    Hunk& last = joined.back();
    while (!last.is_pure() && last.old_end < change.old_begin &&
           !shape_of(before[last.old_end]).is_item &&
           shape_of(before[last.old_end]).depth > std::max(shape_of(before[last.old_begin]).depth,
                                                           shape_of(after[last.new_begin]).depth)) {
      ++last.old_end;
      ++last.new_end;
    }
    const std::size_t kept = last.old_end;
    if (std::ranges::any_of(before.subspan(kept, change.old_begin - kept), has_content)) {
      joined.push_back(change);
    } else {
      joined.back() = joined.back().through(change);
    }
  }
  for (const Hunk& hunk : joined) {
    if (hunk.removed() + hunk.added() > 0)
      hunks.push_back(hunk.moved(part.old_begin, part.new_begin));
  }
}

// The end of the lines that hang under the last item of some whole lines, and follow those.
std::size_t end_of_item(std::string_view text, std::size_t begin, std::size_t end) {
  const auto shape_at = [&](std::size_t at) {
    return shape_of(text.substr(at, line_end(text, at) - at));
  };
  std::optional<Shape> head;
  for (std::size_t at = begin; at < end; at = line_end(text, at)) {
    const Shape shape = shape_at(at);
    if (shape.is_item && (!head || shape.depth <= head->depth)) head = shape;
  }
  while (head && end < text.size() && !shape_at(end).is_blank && shape_at(end).depth > head->depth)
    end = line_end(text, end);
  return end;
}

// before "- a\n  due:: May\n", after "- b\n  due:: June\n" -> one change
//
// Where an item's first line gives way to another and the lines under it change too, the two items
// share nothing, however alike they are.
std::vector<Hunk> with_whole_items(const std::vector<Hunk>& hunks, std::string_view before) {
  std::vector<Hunk> joined;
  for (auto next = hunks.begin(); next != hunks.end();) {
    Hunk& hunk = joined.emplace_back(*next++);
    if (hunk.is_pure() || !starts_line(before, hunk.old_begin) ||
        !starts_line(before, hunk.old_end))
      continue;
    std::size_t end = end_of_item(before, hunk.old_begin, hunk.old_end);
    if (next == hunks.end() || next->old_begin >= end) continue;
    for (; next != hunks.end() && next->old_begin < end; ++next) {
      hunk = hunk.through(*next);
      if (hunk.old_end > end)
        end = starts_line(before, hunk.old_end) ? hunk.old_end : line_end(before, hunk.old_end);
    }
    hunk.new_end += end - std::exchange(hunk.old_end, end);
  }
  return joined;
}

}  // namespace

std::size_t offset_of_line(std::string_view text, Items lines, std::size_t line) {
  return line < lines.size() ? static_cast<std::size_t>(lines[line].data() - text.data())
                             : text.size();
}

std::vector<Hunk> diff_whole_lines(std::string_view before, std::string_view after) {
  const auto old_lines = split_lines(before);
  const auto new_lines = split_lines(after);
  std::vector<Hunk> hunks = diff_lines(old_lines, new_lines);
  for (Hunk& hunk : hunks) hunk = in_bytes(hunk, before, old_lines, after, new_lines);
  return hunks;
}

std::vector<Hunk> diff_unrelated(Items before, Items after) {
  const std::size_t old_head = front_matter_lines(before);
  const std::size_t new_head = front_matter_lines(after);
  std::vector<Hunk> hunks;
  if (old_head > 0 && new_head > 0 && before[0] == after[0] &&
      before[old_head - 1] == after[new_head - 1]) {
    add_unrelated(hunks, before, after, {1, old_head - 1, 1, new_head - 1});
  } else if (old_head + new_head > 0) {
    hunks.push_back({0, old_head, 0, new_head});
  }
  add_unrelated(hunks, before, after, {old_head, before.size(), new_head, after.size()});
  return hunks;
}

std::vector<Hunk> diff_lines(Items before, Items after) {
  const std::size_t most = std::min(before.size(), after.size());
  std::size_t head = 0;
  while (head < most && before[head] == after[head]) ++head;
  std::size_t tail = 0;
  while (head + tail < most && before[before.size() - 1 - tail] == after[after.size() - 1 - tail]) {
    ++tail;
  }
  Budget budget = budget_for(before.size() + after.size());
  std::vector<Hunk> hunks = align(before.subspan(head, before.size() - head - tail),
                                  after.subspan(head, after.size() - head - tail), budget);
  for (Hunk& hunk : hunks) hunk = hunk.moved(head, head);
  slide_down(hunks, before, after);
  return hunks;
}

std::vector<Hunk> diff_text(std::string_view before, std::string_view after) {
  if (before == after) return {};
  const auto [old_lines, new_lines, hunks] = changed_lines(before, after);
  std::vector<Hunk> edits;
  Budget budget = budget_for(before.size() + after.size());
  const LineSet moved = moved_lines(hunks, old_lines, new_lines);
  for (const Hunk& lines : blocks_of(hunks, old_lines)) {
    const Hunk block = in_bytes(lines, before, old_lines, after, new_lines);
    if (block.is_pure()) {
      edits.push_back(block);
      continue;
    }
    for (const Hunk& edit :
         diff_block(Items(old_lines).subspan(lines.old_begin, lines.removed()),
                    Items(new_lines).subspan(lines.new_begin, lines.added()), moved, budget)) {
      edits.push_back(edit.moved(block.old_begin, block.new_begin));
    }
  }
  return with_whole_items(edits, before);
}

}  // namespace fugue
