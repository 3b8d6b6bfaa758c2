#include "merge/policy/changes.hpp"

#include <algorithm>
#include <tuple>

#include "diff/diff.hpp"
#include "text/outline.hpp"
#include "text/tokens.hpp"

namespace fugue::policy {
namespace {

constexpr std::size_t context_bytes = 4096;

}  // namespace

void Changed::sort() {
  // At one place, whole lines go before what is added to the line there.
  std::ranges::stable_sort(
      changes, {}, [&](const Change& it) { return std::tuple(it.begin, it.end, !is_lines(it)); });
}

bool Changed::is_lines(const Change& change) const {
  return starts_line(base, change.begin) && starts_line(base, change.end) &&
         (change.text.empty() || change.text.ends_with('\n'));
}

bool Changed::is_spacing(const Change& change) const {
  return !starts_line(base, change.begin) && is_all_space(change.text) &&
         is_all_space(removed_by(change));
}

std::string Changed::lines_above(std::size_t offset) const {
  const std::string_view own = last_lines(base.substr(0, offset), context_bytes);
  return std::string(own.size() < offset ? "" : last_lines(before, context_bytes - offset))
      .append(own);
}

std::string Changed::lines_below(std::size_t offset) const {
  const std::string_view own = first_lines(base.substr(offset), context_bytes);
  return std::string(own).append(
      offset + own.size() < base.size() ? "" : first_lines(after, context_bytes - own.size()));
}

std::vector<Change> changes_between(std::string_view base, std::string_view text, int side) {
  std::vector<Change> changes;
  for (const Hunk& hunk : diff_text(base, text))
    changes.push_back({hunk.old_begin, hunk.old_end,
                       std::string(text.substr(hunk.new_begin, hunk.added())), side});
  return changes;
}

std::string with_changes(std::string_view base, std::size_t begin, std::size_t end,
                         std::span<const Change> changes, int side) {
  std::string text;
  for (const Change& change : changes) {
    if (side != Change::both && change.side != side && change.side != Change::both) continue;
    text.append(base.substr(begin, change.begin - begin)).append(change.text);
    begin = change.end;
  }
  return text.append(base.substr(begin, end - begin));
}

}  // namespace fugue::policy
