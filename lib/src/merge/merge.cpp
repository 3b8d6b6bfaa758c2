#include "merge/merge.hpp"

#include <algorithm>
#include <array>
#include <iterator>
#include <set>
#include <utility>

#include "format/parallel.hpp"
#include "fugue/error.hpp"
#include "merge/record/fold.hpp"
#include "merge/render/held.hpp"

#include "merge/record/record.hpp"
#include "merge/regions/unsighted.hpp"

namespace fugue {
namespace {

constexpr std::size_t max_sides = 16;

constexpr std::size_t parallel_bytes = 20'000;

bool is_text(const State& state) {
  return state.identity.payload == Payload::text;
}

std::vector<Overlap> unsighted_between(const State& ours, const State& theirs,
                                       const FileText& file) {
  return find_unsighted(ours.structure, theirs.structure, file, [&] {
    std::vector<Removal> removals;
    for (const State* side : {&ours, &theirs}) {
      add_removals(*side, file.positions().structure(), removals);
    }
    return removals;
  });
}

void add_overlaps(Merged& merged, const FileText& file) {
  const std::vector<OpenOverlap> open = file.overlaps();
  merged.close = file.close_merges();
  merged.open = open.size();
  if (!file.patches().empty()) merged.decided = file.text();
  merged.overlaps.insert(merged.overlaps.end(), open.begin(), open.end());
  std::ranges::stable_sort(merged.overlaps, {}, &Overlap::line);
}

Merged placed(State state) {
  Merged merged{std::move(state), {}, {}};
  merged.layout = layout_of(merged.state);
  if (is_text(merged.state) &&
      (!merged.state.sights.live.empty() || has_held_overlaps(merged.state.registers)))
    add_overlaps(merged, FileText(merged.state, merged.layout));
  return merged;
}

}  // namespace

std::vector<Overlap> find_overlaps(const State& ours, const State& theirs, const State& merged,
                                   const Layout& layout) {
  if (!is_text(merged) || ours.structure == merged.structure ||
      theirs.structure == merged.structure) {
    return {};
  }
  return unsighted_between(ours, theirs, FileText(merged, layout));
}

std::vector<Overlap> overlaps_between(const State& ours, const State& theirs) {
  const State merged = join(ours, theirs);
  const FileText file(merged, layout_of(merged));
  std::vector<Overlap> overlaps = unsighted_between(ours, theirs, file);
  const std::vector<OpenOverlap> open = file.overlaps();
  if (open.empty()) return overlaps;
  std::array<std::multiset<std::vector<std::string>>, 2> known;
  for (const State* side : {&ours, &theirs}) {
    for (OpenOverlap& it : open_overlaps(*side, layout_of(*side))) {
      known[side == &ours ? 0 : 1].insert(std::move(it.versions));
    }
  }
  for (const OpenOverlap& it : open) {
    const bool we_knew = !known[0].extract(it.versions).empty();
    const bool they_knew = !known[1].extract(it.versions).empty();
    if (!we_knew && !they_knew) overlaps.push_back(it);
  }
  std::ranges::stable_sort(overlaps, {}, &Overlap::line);
  return overlaps;
}

Merged merge_states(std::vector<State> states) {
  std::vector<State> sides;
  const std::size_t group = (states.size() + max_sides - 2) / (max_sides - 1);
  for (auto at = states.begin(); at != states.end();) {
    const auto size =
        std::min(states.end() - at, sides.empty() ? 1 : static_cast<std::ptrdiff_t>(group));
    sides.push_back(join_all({std::move_iterator(at), std::move_iterator(at + size)}));
    at += size;
  }
  if (sides.size() == 1) return placed(std::move(sides[0]));

  Merged merged{join(sides[0], sides[1]), {}, {}};
  std::vector<State> so_far;
  so_far.push_back(std::move(sides[0]));
  for (std::size_t at = 2; at < sides.size(); ++at) {
    State next = join(merged.state, sides[at]);
    so_far.push_back(std::exchange(merged.state, std::move(next)));
  }
  merged.layout = layout_of(merged.state);
  if (!is_text(merged.state)) return merged;
  const FileText file(merged.state, merged.layout);
  auto& overlaps = merged.overlaps;
  for (std::size_t at = 1; at < sides.size(); ++at) {
    std::ranges::move(unsighted_between(so_far[at - 1], sides[at], file),
                      std::back_inserter(overlaps));
  }
  std::ranges::stable_sort(overlaps, {}, &Overlap::line);
  if (sides.size() > 2)
    overlaps.erase(std::unique(overlaps.begin(), overlaps.end()), overlaps.end());
  add_overlaps(merged, file);
  return merged;
}

Text text_of(const Merged& merged) {
  return merged.decided ? Text{*merged.decided, form_of(merged.state.registers)}
                        : text_of(merged.state, merged.layout);
}

SavedMerge encode_merge(Merged merged) {
  std::string bytes = encode(merged.state, merged.layout);
  return {std::move(merged), std::move(bytes)};
}

std::optional<SavedMerge> merge_saved(std::string_view ours, std::string_view theirs) {
  SavedMerge result;
  Merged& merged = result.merged;
  const auto encode_beside = [&](const std::function<void(const FileText&)>& look) {
    run_both(
        std::min(ours.size(), theirs.size()) >= parallel_bytes,
        [&] { look(FileText(merged.state, merged.layout)); },
        [&] { result.bytes = encode(merged.state, merged.layout); });
  };
  try {
    if (auto pair = decode_pair(ours, theirs)) {
      merged = {std::move(pair->joined.state), std::move(pair->joined.layout), {}};
      if (!is_text(merged.state) || (!pair->joined.may_overlap && !may_have_findings(merged.state)))
        return encode_merge(std::move(merged));
      encode_beside([&](const FileText& file) {
        if (pair->joined.may_overlap) {
          merged.overlaps = find_unsighted(pair->first, pair->second, file,
                                           [&] { return std::move(pair->joined.removals); });
        }
        add_overlaps(merged, file);
      });
      return result;
    }
    const std::array<Decoded, 2> sides = decode_both(ours, theirs);
    merged.state = join(sides[0].state, sides[1].state);
    merged.layout = layout_of(merged.state);
    if (!is_text(merged.state)) return encode_merge(std::move(merged));
    encode_beside([&](const FileText& file) {
      merged.overlaps = unsighted_between(sides[0].state, sides[1].state, file);
      add_overlaps(merged, file);
    });
    return result;
  } catch (const Error&) {
    return {};
  }
}

void fold_unrelated(Merged& merged, const State& other) {
  merged = placed(join(merged.state, fold_in(merged.state, text_of(other).content)));
}

}  // namespace fugue
