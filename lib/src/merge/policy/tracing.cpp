#include "merge/policy/tracing.hpp"

#include <algorithm>

#include "diff/chain.hpp"
#include "diff/diff.hpp"

namespace fugue::policy {
namespace {

// What differs between two matches, less the filler that both texts have there.
void add_edit(std::vector<Hunk>& edits, Hunk gap, std::string_view before, std::string_view after,
              std::string_view filler) {
  const auto is_kept = [&](std::size_t old_at, std::size_t new_at) {
    return !gap.is_pure() && before[old_at] == after[new_at] &&
           filler.find(after[new_at]) != std::string_view::npos;
  };
  for (; is_kept(gap.old_begin, gap.new_begin); ++gap.new_begin) ++gap.old_begin;
  for (; is_kept(gap.old_end - 1, gap.new_end - 1); --gap.new_end) --gap.old_end;
  if (gap.removed() + gap.added() == 0) return;
  if (gap.is_pure() || before.substr(gap.old_begin, gap.removed()).find_first_not_of(filler) !=
                           std::string_view::npos) {
    edits.push_back(gap);
    return;
  }
  // New units beside other blanks replace nothing.
  edits.push_back({gap.old_begin, gap.old_begin, gap.new_begin, gap.new_end});
  edits.push_back({gap.old_begin, gap.old_end, gap.new_end, gap.new_end});
}

std::vector<Hunk> edits_around(std::vector<Hunk> matches, std::string_view before,
                               std::string_view after, const Kind& kind) {
  if (!std::ranges::is_sorted(matches, {}, &Hunk::old_begin))
    std::ranges::sort(matches, {}, &Hunk::old_begin);
  std::vector<Hunk> chain = longest_chain(matches, &Hunk::new_begin);
  chain.push_back({before.size(), before.size(), after.size(), after.size()});
  std::vector<Hunk> edits;
  Hunk last;
  for (const Hunk& match : chain) {
    add_edit(edits, {last.old_end, match.old_begin, last.new_end, match.new_begin}, before, after,
             kind.filler);
    last = match;
  }
  return edits;
}

}  // namespace

std::vector<Hunk> diff_as(const Kind& kind, std::string_view before, std::string_view after) {
  if (before == after) return {};
  std::optional<std::vector<Hunk>> matches =
      kind.match == nullptr ? std::nullopt : kind.match(before, after);
  return matches ? edits_around(std::move(*matches), before, after, kind)
                 : diff_text(before, after);
}

std::vector<Source> trace(std::string_view base, std::string_view text, std::size_t side,
                          const Kind& kind) {
  constexpr std::uint64_t both = 3;
  std::optional<std::vector<Hunk>> matches = std::vector<Hunk>();
  if (kind.match != nullptr && !base.empty()) matches = kind.match(base, text);
  if (!matches) return {};
  std::vector<Hunk> edits = edits_around(*matches, base, text, kind);
  edits.push_back({base.size(), base.size(), text.size(), text.size()});
  std::ranges::sort(*matches, {}, &Hunk::new_begin);

  std::vector<Source> sources;
  std::size_t done = 0;
  const auto add = [&](Source source) {
    if (source.end > done) sources.push_back(source);
    done = source.end;
  };
  auto match = matches->begin();
  for (const Hunk& edit : edits) {
    add({edit.new_begin, edit.old_begin - (edit.new_begin - done), both});
    const auto add_new = [&](std::size_t end) {
      add({end, (std::uint64_t{side} + 1) << 48 | done, std::uint64_t{1} << side, true,
           edit.removed() > 0});
    };
    // A match within an edit was moved there.
    for (; match != matches->end() && match->new_begin < edit.new_end; ++match) {
      if (match->new_begin < edit.new_begin) continue;
      add_new(match->new_begin);
      add({match->new_end, match->old_begin, both, true});
    }
    add_new(edit.new_end);
  }
  return sources;
}

}  // namespace fugue::policy
