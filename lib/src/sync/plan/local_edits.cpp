#include "sync/plan/local_edits.hpp"

#include <algorithm>

#include "io/names.hpp"
#include "sync/model/editions.hpp"
#include "sync/plan/concerns.hpp"
#include "sync/plan/renames.hpp"
#include "sync/plan/saves.hpp"
#include "sync/plan/stale_saves.hpp"
#include "sync/store/history.hpp"

namespace fugue {
namespace {

class Recorder {
 public:
  Recorder(Ledger& ledger, TreeView& tree, Scan& scan, Report& report)
      : ledger_(ledger), objects_(ledger.objects), tree_(tree), scan_(scan), report_(report) {}

  void run(RemovalGuard& guard) {
    const std::size_t files = ledger_.count_files();
    std::erase_if(scan_.edited, [&](const auto& edit) {
      return edit.second.seen.size == 0 && guard.is_too_soon(ledger_, {edit.first}, report_);
    });
    const Ledger::Ids gone = scan_.gone;
    std::erase_if(scan_.gone, [&](std::uint64_t id) { return is_lost_to_the_disk(id, gone); });
    find_rotated();
    const Renames targets = match_renames(ledger_, tree_, scan_.gone, scan_.fresh);
    Ledger::Ids removed;
    for (std::size_t at = 0; at < scan_.gone.size(); ++at) {
      targets[at]
          ? move(scan_.gone[at], std::exchange(scan_.fresh[*targets[at]], {}), Kind::renamed)
          : removed.push_back(scan_.gone[at]);
    }
    if (scan_.is_whole) note_mounts(ledger_, tree_, scan_.mounts, removed, guard);
    record_removals(ledger_, tree_, std::move(removed), files, guard, report_);
    for (std::size_t at = 0; at < scan_.edited.size(); ++at) {
      report_.show_progress("recording", at, scan_.edited.size());
      auto& [id, file] = scan_.edited[at];
      if (bool(file.blob) != bool(ledger_.at(id).file.blob)) {
        convert(id, std::move(file));
      } else if (record(id, file, Checkout(ledger_.at(id).file))) {
        report_.events.push_back({Kind::changed, true, file.path, {}});
      }
    }
    scan_.edited = {};
    for (LocalFile& file : scan_.fresh) revive(file);
    std::erase_if(scan_.fresh, [](const LocalFile& file) { return file.path.empty(); });
  }

 private:
  using Kind = FileEvent::Kind;

  // A PATH that was copied here lacks the files whose names this disk cannot hold, or takes for
  // another's. They are no longer checked out, and nobody has removed them.
  bool is_lost_to_the_disk(std::uint64_t id, const Ledger::Ids& gone) {
    Checkout& file = ledger_.at(id).file;
    if (!tree_.objection(file.path).empty()) {
      file = {};
      return true;
    }
    if (tree_.status(file.path).kind != FileKind::file) return false;
    for (const std::uint64_t twin : ledger_.namesakes(file.path)) {
      Checkout& other = ledger_.at(twin).file;
      if (folded_name(other.path) != folded_name(file.path) ||
          std::ranges::binary_search(gone, twin))
        continue;
      // The copy may have put this file's bytes under its twin's name.
      const auto has_overwritten = [&](const auto& edit) {
        return edit.first == twin && edit.second.content == file.content;
      };
      if (std::erase_if(scan_.edited, has_overwritten) > 0) {
        file.path = std::exchange(other, {}).path;
      } else {
        file = {};
      }
      return true;
    }
    return false;
  }

  // A file may have been moved away and another put in its place, as when a log is rotated.
  void find_rotated() {
    if (scan_.edited.empty()) return;
    std::map<Digest, std::size_t> moved;
    for (std::size_t at = 0; at < scan_.fresh.size(); ++at) moved[scan_.fresh[at].content] = at;
    std::erase_if(scan_.edited, [&](std::pair<std::uint64_t, LocalFile>& edit) {
      const auto old = moved.find(ledger_.at(edit.first).file.content);
      if (old == moved.end()) return false;
      objects_.trim();
      // A backup or a template looks the same, but then the new file continues the old text.
      if (continues(text_in(objects_, scan_.fresh[old->second]), text_in(objects_, edit.second)))
        return false;
      scan_.gone.push_back(edit.first);
      scan_.fresh.push_back(std::move(edit.second));
      return true;
    });
  }

  // A document is a note or an attachment for good, so another one takes its place.
  void convert(std::uint64_t id, LocalFile file) {
    const Checkout old = std::exchange(ledger_.at(id).file, {});
    ledger_.join(removal_of(objects_.state(old.base)));
    note_change(ledger_, id, old, {}, Cause::local);
    file.changes_kind = true;
    scan_.fresh.push_back(std::move(file));
  }

  // Makes the file the document's, as an edit of its base. True where the text or form changed.
  bool record(std::uint64_t id, const LocalFile& file, const Checkout& old) {
    objects_.trim();
    const std::string_view bytes = text_in(objects_, file);
    Tracked& tracked = ledger_.at(id);
    Checkout next{file.path, tracked.file.base, file.content, file.stamp};
    next.blob = file.blob;
    next.mode = old.mode;
    std::optional<StaleSave> stale;
    // A sync wrote it, and was stopped before it could say so.
    const bool is_written =
        tracked.state != next.base &&
        (file.blob ? tracked.blob == file.blob : bytes_of(objects_, tracked.state) == bytes);
    if (is_written) {
      next.base = tracked.state;
    } else if (file.content == old.content) {
      next.trail = old.trail;
      next.rewritten = old.rewritten;
    } else if (!old.is_outdated) {
      // Otherwise the file differs from its base without any editor's doing.
      stale = find_stale_save(objects_, old, bytes);
    }
    const bool is_merged = stale && stale->kind == StaleSave::Kind::edit;
    const Digest base = is_merged ? objects_.put(std::move(stale->buffer)) : next.base;
    Digest saved = file.blob ? objects_.put(join(objects_.state(base),
                                                 replace_blob(objects_.state(base), file.blob)))
                   : is_merged || is_written || !old
                       ? record_bytes(objects_, base, bytes)
                       : record_save(objects_, old, bytes, rules_for(file.path, bytes));
    // The save of a moved file is held against the state under its old name.
    if (old && old.path != next.path)
      saved = objects_.put(join(objects_.state(base), objects_.state(saved)));
    if (saved != base) {
      next.base = saved;
      ledger_.join(saved, base);
      dismiss_concerns(ledger_.books, file.path);
    }
    if (!file.blob) {
      set_bytes(objects_, next, next.base, bytes);
      next.is_outdated = old.is_outdated || old.path != next.path;
    }
    note_change(ledger_, id, old, next, Cause::local, stale && !is_merged);
    if (stale) tell_stale(stale->kind, file.path);
    tracked.file = std::move(next);
    return saved != base;
  }

  // A file that is synced alone has no attributes, and leaves the rules as others have set them.
  std::optional<policy::Rules> rules_for(const std::string& path, std::string_view bytes) const {
    if (!tree_.place.only_file.empty()) return {};
    return tree_.ignored.attributes.rules_for(path, bytes);
  }

  void tell_stale(StaleSave::Kind kind, const std::string& path) {
    Notice notice{Notice::Kind::stale_save,
                  path,
                  kind == StaleSave::Kind::edit ? Reason::stale_edit : Reason::stale_reversal,
                  {std::to_string(ledger_.books.last_version)}};
    if (kind == StaleSave::Kind::deletion) {
      report_.found.push_back(std::move(notice));
    } else {
      raise_concern(ledger_.books, std::move(notice), report_);
    }
  }

  void move(std::uint64_t id, const LocalFile& file, Kind kind) {
    Checkout& checkout = ledger_.at(id).file;
    const Checkout old = checkout;
    report_.events.push_back({kind, true, file.path, old.path});
    // The claim must win over every path that this device knows, shown yet or not.
    const State claim =
        claim_path(ledger_.state_of(id), file.path, ledger_.predecessors_at(file.path));
    checkout.base = objects_.put(join(objects_.state(checkout.base), claim));
    ledger_.join(checkout.base, old.base);
    record(id, file, old);
  }

  // A file where a removed one was is that file again, as when an editor saves in two steps.
  void revive(LocalFile& file) {
    if (file.path.empty()) return;
    const Ledger::Ids ids = ledger_.claimants(file.path);
    const auto id = std::find_if(ids.rbegin(), ids.rend(), [&](std::uint64_t it) {
      const Tracked& tracked = ledger_.at(it);
      return tracked.removed && !tracked.file && !ledger_.is_absorbed(it) &&
             bool(tracked.blob) == bool(file.blob);
    });
    if (id == ids.rend()) return;
    ledger_.at(*id).file.base = ledger_.at(*id).state;
    const Kind kind = file.changes_kind ? Kind::changed : Kind::added;
    move(*id, std::exchange(file, {}), kind);
  }

  Ledger& ledger_;
  Objects& objects_;
  TreeView& tree_;
  Scan& scan_;
  Report& report_;
};

}  // namespace

void record_local_edits(Ledger& ledger, TreeView& tree, Scan& scan, RemovalGuard& guard,
                        Report& report) {
  Recorder(ledger, tree, scan, report).run(guard);
}

bool record_late_save(Ledger& ledger, Displaced& displaced, const std::string& bytes,
                      Report& report) {
  Checkout& old = displaced.file;
  if (!old.base || ledger.find(displaced.document) == nullptr) return false;
  Digest saved;
  try {
    saved = record_save(ledger.objects, old, bytes);
  } catch (const Error&) {
    return false;
  }
  set_bytes(ledger.objects, old, saved, bytes);
  Checkout& file = ledger.join(saved).file;
  // The program's next save may come from the same buffer.
  if (file) {
    file.trail = {saved};
    file.rewritten = ledger.books.clock.for_dates(ledger.run);
  }
  report.events.push_back({FileEvent::Kind::changed, true, file ? file.path : old.path, {}});
  return true;
}

}  // namespace fugue
