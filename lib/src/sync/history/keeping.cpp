#include "sync/history/keeping.hpp"

#include <algorithm>
#include <utility>

#include "io/calendar.hpp"
#include "merge/record/record.hpp"
#include "sync/history/patch.hpp"
#include "sync/local/file_bytes.hpp"

namespace fugue {
namespace {

// How long a close merge is listed, and an editor is thought to hold a file that changed under it.
constexpr Time one_week = 7 * one_day;
// How long remembered overlaps and renamed folders matter, and earlier releases kept versions.
constexpr Time one_month = 30 * one_day;

void add_revision(Store& store, Revision revision, std::string_view before,
                  std::string_view after) {
  if (revision.before && !revision.before.blob) revision.before.content = hash128(before);
  if (revision.after && !revision.after.blob) revision.after.content = hash128(after);
  revision.patch = make_patch(after, before);
  store.note(std::move(revision));
}

Revision inherited(const Index& index, const Kept& kept) {
  Revision revision;
  revision.run = kept.time;
  revision.cause = kept.reason == Kept::Reason::restored_over ? Cause::restored : Cause::received;
  revision.is_suspect = kept.reason == Kept::Reason::stale_save;
  revision.is_inherited = true;
  revision.number = kept.number;
  revision.before.path = kept.path;
  if (kept.reason != Kept::Reason::removed) revision.after.path = kept.path;
  for (const auto& [id, tracked] : index.documents) {
    if (tracked.path == kept.path && (tracked.file || revision.document == 0))
      revision.document = id;
  }
  return revision;
}

}  // namespace

void note_change(Device& device, std::uint64_t document, const Checkout& old, const Checkout& now,
                 Cause cause, bool is_suspect) {
  const bool loses_content = old && (!now || old.content != now.content);
  if (old.path == now.path && !loses_content && old.mode.is_set == now.mode.is_set) return;
  const std::uint64_t number = loses_content ? ++device.index().kept_count : 0;
  if (device.dry_run && !device.options.amend) return;
  Revision revision{device.run, document,        cause,           is_suspect, false,
                    number,     version_of(old), version_of(now), {}};
  revision.is_combined = cause == Cause::received && now && device.close_merges.contains(document);
  if (loses_content && !old.blob) {
    add_revision(device.store, std::move(revision), bytes_in(device.store, old),
                 bytes_in(device.store, now));
  } else {
    device.store.note(std::move(revision));
  }
}

void inherit_kept_versions(Store& store, Time now) {
  Index& index = store.index();
  if (index.history_start == 0)
    index.history_start = now - (index.documents.empty() ? 0 : one_month);
  const auto bytes_of = [&](const Digest& state) {
    return file_bytes(text_of(store.state(state)));
  };
  std::vector<Kept> versions = std::exchange(index.kept, {});
  std::erase_if(versions, [&](const Kept& kept) {
    try {
      if (kept.before) store.state(kept.before);
      store.state(kept.state);
      return false;
    } catch (const LostState&) {
      return true;
    }
  });
  for (auto kept = versions.begin(); kept != versions.end(); ++kept) {
    Revision revision = inherited(index, *kept);
    // A version hangs on the next one of its path, or after a stale save on the editor's buffer.
    const auto next = std::ranges::find(kept + 1, versions.end(), kept->path, &Kept::path);
    const Digest anchor = kept->before || next == versions.end() ? kept->before : next->state;
    const std::string before = bytes_of(kept->state);
    const std::string after = anchor ? bytes_of(anchor) : "";
    revision.before.content = hash128(before);
    if (anchor) revision.after.content = hash128(after);
    revision.patch = make_patch(after, before);
    store.note(revision);
    if (!kept->before) continue;
    revision.number = 0;
    revision.after = {};
    add_revision(store, std::move(revision), after, "");
  }
}

Time history_horizon(const Index& index, Time now) {
  return index.clock.for_ages(now) - static_cast<Time>(index.history_days) * one_day;
}

void forget_the_old(Index& index, Time now) {
  index.clock.advance(now);
  const Time horizon = history_horizon(index, now);
  const Time today = index.clock.for_ages(now);
  // From the front only, since older versions hang on newer ones.
  index.segments.erase(index.segments.begin(),
                       std::ranges::find_if(index.segments, [&](const Segment& segment) {
                         if (segment.latest >= horizon) return true;
                         index.history_start = std::max(index.history_start, segment.latest);
                         return false;
                       }));
  std::erase_if(index.undone, [&](const Undone& it) { return it.run < horizon - one_day; });
  std::erase_if(index.overlaps, [&](const FileOverlap& it) { return it.time < today - one_month; });
  // Nothing hangs on these, so the clock need not be confirmed.
  std::erase_if(index.close_merges,
                [&](const FileCloseMerge& it) { return it.time < now - one_week; });
  std::erase_if(index.folder_moves,
                [&](const FolderMove& it) { return it.time < today - one_month; });
  for (auto& [id, tracked] : index.documents) {
    Checkout& file = tracked.file;
    if (file.trail.empty()) continue;
    if (file.rewritten == 0) file.rewritten = now;  // An earlier release left it.
    if (file.rewritten < today - one_week) file.trail.clear();
  }
}

}  // namespace fugue
