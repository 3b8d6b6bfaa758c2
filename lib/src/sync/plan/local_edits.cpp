#include "sync/plan/local_edits.hpp"

#include <algorithm>

#include "io/names.hpp"
#include "merge/record/record.hpp"
#include "sync/model/editions.hpp"
#include "sync/plan/concerns.hpp"
#include "sync/plan/conflict_copies.hpp"
#include "sync/plan/half_written.hpp"
#include "sync/plan/renames.hpp"
#include "sync/plan/replaced.hpp"
#include "sync/plan/saves.hpp"
#include "sync/plan/stale_saves.hpp"
#include "sync/plan/wording.hpp"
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
    Ledger::Ids removed = record_renames();
    std::erase_if(removed, [&](std::uint64_t id) {
      Tracked& tracked = ledger_.at(id);
      return tracked.is_held = is_being_replaced(ledger_, scan_, tracked.file);
    });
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

  // Gives the documents whose files are gone and have no new name.
  Ledger::Ids record_renames() {
    const std::set<std::string> replaced = find_replaced(ledger_, scan_);
    Renames targets = match_renames(ledger_, tree_, scan_.gone, scan_.fresh);
    std::map<std::string, std::size_t> unmatched;
    for (std::size_t to = 0; to < scan_.fresh.size(); ++to) {
      if (replaced.contains(scan_.fresh[to].path)) unmatched[scan_.fresh[to].path] = to;
    }
    for (const std::optional<std::size_t>& to : targets) {
      if (to) unmatched.erase(scan_.fresh[*to].path);
    }
    Ledger::Ids removed;
    for (std::size_t at = 0; at < scan_.gone.size(); ++at) {
      const std::uint64_t id = scan_.gone[at];
      const std::string& path = ledger_.at(id).file.path;
      if (!targets[at] && unmatched.contains(path)) targets[at] = unmatched.at(path);
      objects_.trim();
      if (targets[at] && scan_.fresh[*targets[at]].path == path) {
        scan_.edited.emplace_back(id,
                                  std::exchange(scan_.fresh[*std::exchange(targets[at], {})], {}));
      } else if (!targets[at] && replaced.contains(path)) {
        // Another file was moved over it, so it cannot come back as a slow save does.
        remove_for(id);
        report_.events.push_back({Kind::removed, true, ledger_.at(id).path, {}});
      } else if (!targets[at]) {
        removed.push_back(id);
      } else if (replaced.contains(path)) {
        ledger_.note_departure(id);
      }
    }
    for (std::size_t at = 0; at < scan_.gone.size(); ++at) {
      if (targets[at])
        move(scan_.gone[at], std::exchange(scan_.fresh[*targets[at]], {}), Kind::renamed);
    }
    return removed;
  }

  void remove_for(std::uint64_t id) {
    const Checkout old = std::exchange(ledger_.at(id).file, {});
    ledger_.join(removal_of(objects_.state(old.base), ledger_.books.card.tag));
    note_change(ledger_, id, old, {}, Cause::local);
  }

  // A document is a note or an attachment for good, so another one takes its place.
  void convert(std::uint64_t id, LocalFile file) {
    remove_for(id);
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
    const bool is_doubted = stale && stale->kind == StaleSave::Kind::edit;
    // In a carried PATH, the save may come from a version that no trail has.
    const bool is_merged = is_doubted && !tree_.place.is_carried();
    const Digest base = is_merged ? objects_.put(std::move(stale->buffer)) : next.base;
    const Saver saver = ledger_.saver(file.seen.modified);
    Digest saved = file.blob ? record_delta(objects_, base,
                                            replace_blob(objects_.state(base), file.blob), saver)
                   : is_merged || is_written || !old
                       ? record_bytes(objects_, base, bytes, saver)
                       : record_save(objects_, old, bytes, saver, rules_for(file.path, bytes));
    if (auto doubted = is_merged ? merge_doubted(objects_.state(base), objects_.state(next.base),
                                                 objects_.state(saved))
                                 : std::nullopt) {
      saved = record_bytes(objects_, next.base, bytes, saver);
      ledger_.join(record_decision(objects_.state(saved), objects_.layout(saved),
                                   std::move(*doubted), saver.tag)
                       .state);
    }
    // The save of a moved file is held against the state under its old name.
    if (old && old.path != next.path)
      saved = objects_.put(join(objects_.state(next.base), objects_.state(saved)));
    if (saved != base) {
      next.base = saved;
      ledger_.join(saved, base);
      dismiss_concerns(ledger_.books, file.path);
      std::erase_if(ledger_.books.overlaps, [&](const FileOverlap& it) {
        return it.path == file.path && bytes.find(it.overlap.excerpt) == std::string::npos &&
               bytes_in(objects_, old).find(it.overlap.excerpt) != std::string::npos;
      });
    }
    if (!file.blob) {
      set_bytes(objects_, next, next.base, bytes);
      next.is_outdated = old.is_outdated || old.path != next.path;
    }
    note_change(ledger_, id, old, next, Cause::local, stale && !is_doubted, file.seen.modified);
    if (stale) tell_stale(stale->kind, file.path);
    tracked.file = std::move(next);
    const bool may_be_winner = old && !file.blob && !is_written && saved != base &&
                               take_awaited_winner(ledger_, id, bytes, file.seen.modified);
    if ((is_doubted && !is_merged) || may_be_winner) {
      const Digest replaced = objects_.put_text(bytes_in(objects_, old));
      if (merge_copy(ledger_, id, {{}, replaced, {}, {0, 0, ledger_.run}}, report_) && !is_doubted)
        tell_stale(StaleSave::Kind::edit, file.path);
    }
    return saved != base;
  }

  // A file that is synced alone has no attributes, and leaves the rules as others have set them.
  std::optional<policy::Rules> rules_for(const std::string& path, std::string_view bytes) const {
    if (!tree_.place.only_file.empty()) return {};
    return tree_.ignored.attributes.rules_for(path, bytes);
  }

  void tell_stale(StaleSave::Kind kind, const std::string& path) {
    Notice notice{Notice::Kind::stale_save, path, Reason::stale_edit};
    if (kind != StaleSave::Kind::edit) {
      notice.reason = Reason::stale_reversal;
      notice.details = {std::to_string(ledger_.books.last_version)};
    }
    if (kind == StaleSave::Kind::deletion) {
      report_.found.push_back(std::move(notice));
    } else {
      raise_concern(ledger_.books, std::move(notice), report_);
    }
  }

  void move(std::uint64_t id, const LocalFile& file, Kind kind) {
    Checkout& checkout = ledger_.at(id).file;
    const Checkout old = checkout;
    report_.events.push_back({kind, true, file.path, kind == Kind::renamed ? old.path : ""});
    // The claim must win over every path that this device knows, shown yet or not.
    const State claim =
        claim_path(ledger_.state_of(id), file.path, ledger_.predecessors_at(file.path));
    checkout.base = record_delta(objects_, checkout.base, claim, ledger_.saver(file.seen.modified));
    ledger_.join(checkout.base, old.base);
    ledger_.changed[id].is_renamed_here = bool(old);
    if (old) dismiss_concerns(ledger_.books, old.path);
    record(id, file, old);
  }

  // A file where a removed one was may be that file again, as when an editor saves in two steps.
  void revive(LocalFile& file) {
    if (file.path.empty()) return;
    const Ledger::Ids ids = ledger_.claimants(file.path);
    const auto id = std::find_if(ids.rbegin(), ids.rend(), [&](std::uint64_t it) {
      const Tracked& tracked = ledger_.at(it);
      return tracked.removed && !tracked.file && !ledger_.is_absorbed(it) &&
             bool(tracked.blob) == bool(file.blob) &&
             (file.blob ||
              is_same_note(bytes_of(objects_, tracked.state), text_in(objects_, file)));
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
    saved = record_save(ledger.objects, old, bytes, ledger.saver(ledger.run));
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
