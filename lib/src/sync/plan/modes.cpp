#include "sync/plan/modes.hpp"

#include <algorithm>

#include "sync/plan/saves.hpp"
#include "sync/store/history.hpp"

namespace fugue {
namespace {

// Whether a mount can show that a file is not executable.
bool holds_modes(Ledger& ledger, TreeView& tree, const Scan& scan, const std::string& mount) {
  if (mount.empty()) return tree.holds_modes();
  ledger.load_within(mount);
  return std::ranges::any_of(ledger.loaded, [&](const auto& entry) {
    const Checkout& file = entry.second.file;
    const auto seen = scan.modes.find(file.path);
    return file && !(seen == scan.modes.end() ? file.mode.is_shown : seen->second) &&
           innermost_around(ledger.books.mounts, file.path) == mount;
  });
}

}  // namespace

void record_modes(Ledger& ledger, TreeView& tree, const Scan& scan, Report& report) {
  std::map<std::string, bool> mounts;
  const auto is_meant = [&](const std::string& path) {
    const auto [mount, is_new] = mounts.try_emplace(innermost_around(ledger.books.mounts, path));
    if (is_new) mount->second = holds_modes(ledger, tree, scan, mount->first);
    return mount->second;
  };
  Ledger::Ids changed;
  for (auto& [id, tracked] : ledger.loaded) {
    Checkout& file = tracked.file;
    const auto seen = scan.modes.find(file.path);
    if (seen == scan.modes.end() || seen->second == file.mode.is_shown || tracked.is_held) continue;
    file.mode.is_shown = seen->second;
    if (seen->second && !is_meant(file.path)) continue;
    file.mode.is_set = seen->second;
    if (tracked.is_executable == seen->second) continue;
    ledger.objects.trim();
    const State delta = mark_executable(ledger.state_of(id), seen->second);
    file.base = record_delta(ledger.objects, file.base, delta,
                             ledger.saver(tree.status(file.path).stamp.modified));
    ledger.join(file.base);
    changed.push_back(id);
  }
  tell_modes(ledger, changed, Cause::local, report);
}

Ledger::Ids outdated_modes(Ledger& ledger, TreeView& tree) {
  Ledger::Ids ids;
  for (const auto& [id, tracked] : ledger.loaded) {
    const Checkout& file = tracked.file;
    // A link would pass the bit on to a file that is not synced.
    if (file && file.mode.is_set != tracked.is_executable && file.base == tracked.state &&
        !tracked.is_held && !tree.leaves_alone(tracked, ledger.books) &&
        tree.status(file.path).kind == FileKind::file && tree.obstacle_above(file.path).empty()) {
      ids.push_back(id);
    }
  }
  return ids;
}

void tell_modes(Ledger& ledger, const Ledger::Ids& documents, Cause cause, Report& report) {
  if (documents.empty()) return;
  const bool is_local = cause != Cause::received;
  std::set<std::string> told;
  for (const FileEvent& event : report.events) {
    if (event.is_local == is_local) told.insert(event.path);
  }
  for (const std::uint64_t id : documents) {
    const Tracked& tracked = ledger.at(id);
    if (told.contains(tracked.file.path)) continue;
    Checkout old = tracked.file;
    Checkout now = tracked.file;
    old.mode.is_set = !tracked.is_executable;
    now.mode.is_set = tracked.is_executable;
    note_change(ledger, id, old, now, cause);
    report.events.push_back({FileEvent::Kind::changed, is_local, now.path, {}});
  }
}

}  // namespace fugue
