#include "sync/plan/undo.hpp"

#include <algorithm>

#include "merge/merge.hpp"
#include "sync/plan/concerns.hpp"
#include "sync/plan/removals.hpp"

namespace fugue {
namespace {

class Undoer {
 public:
  Undoer(Ledger& ledger, TreeView& tree, const std::string& path, Report& report)
      : ledger_(ledger), tree_(tree), path_(path), report_(report), history_(ledger) {
    for (const auto& [id, tracked] : ledger.loaded) {
      if (tracked.file) occupants_[tracked.file.path] = id;
    }
  }

  std::optional<Undoing> plan() {
    std::optional<Time> run;
    std::optional<Time> own_run;
    // For each document, one revision for all that the run did to its file.
    std::map<std::uint64_t, Revision> changes;
    history_.scan([&](const Revision& revision) {
      if (can_be_undone(revision) && run.value_or(revision.run) == revision.run) {
        run = revision.run;
        changes.try_emplace(revision.document, revision).first->second.before = revision.before;
      } else if (!own_run && revision.cause == Cause::local && !can_be_undone(revision) &&
                 touches(revision, path_)) {
        own_run = revision.run;
      }
      return true;
    });
    if (!run) return {};
    targets.reserve(changes.size());
    for (const auto& [id, change] : changes) {
      plan(id, change);
      if (change.before && change.after &&
          change.before.is_executable != change.after.is_executable)
        old_modes.emplace(id, change.before.is_executable);
    }
    keep_names_apart();
    return Undoing{*run, own_run > run ? own_run : std::nullopt};
  }

  // A device's first sync brought in every file, and few people mean that one.
  void require_no_wipe(Time run) const {
    const auto removed = static_cast<std::size_t>(std::ranges::count(targets, "", &Target::path));
    if (removed == 0 || (removed < occupants_.size() && !are_many(removed, occupants_.size())))
      return;
    throw Error(Error::Code::bad_argument,
                "taking back the sync of " + local_time(run) + " would remove " +
                    std::to_string(removed) + " of " + std::to_string(occupants_.size()) +
                    " files, on every device; if that is meant, add --allow-removals");
  }

  std::vector<Target> targets;
  std::map<std::uint64_t, bool> old_modes;

 private:
  bool can_be_undone(const Revision& revision) const {
    return (revision.cause == Cause::received || revision.cause == Cause::restored ||
            revision.is_suspect) &&
           !revision.is_inherited && touches(revision, path_) &&
           std::ranges::none_of(ledger_.books.undone, [&](const Undone& undone) {
             return undone.run == revision.run && touches(revision, undone.path);
           });
  }

  void plan(std::uint64_t id, const Revision& change) {
    const Version& before = change.before;
    const Version& after = change.after;
    // A document that was folded into another lives on in the file at its path.
    const Tracked* tracked = ledger_.find(id);
    if (after && occupants_.contains(after.path) &&
        (tracked == nullptr || (!tracked->file && !tracked->removed)))
      tracked = ledger_.find(id = occupants_.at(after.path));
    const Version present = tracked == nullptr ? Version() : version_of(tracked->file);
    if (tree_.is_passed_over(present ? present.path : before.path)) return;
    if (present.blob && !ledger_.books.has_attachments()) return;
    const auto aim_at = [&](const std::string& path, const Version& version) {
      targets.push_back(target_for(ledger_.objects, history_, id, path, version));
    };
    if (!before) {
      if (present && present.content == after.content) {
        targets.push_back({id});
      } else if (present) {
        report_.tell(Notice::Kind::skipped, present.path, Reason::edited_since_arrival);
      }
    } else if (!after) {
      if (!present) aim_at(before.path, before);
    } else if (present) {
      const std::string& path = present.path == after.path ? before.path : present.path;
      if (present.content == after.content) {
        aim_at(path, before);
      } else if (before.content == after.content) {
        aim_at(path, present);
      } else if (!before.blob && !after.blob && !present.blob) {
        ledger_.objects.trim();
        targets.push_back(
            {id, path,
             ledger_.objects.put_text(take_back(history_, change, present, ledger_.run, report_))});
      } else {
        report_.tell(Notice::Kind::skipped, present.path, Reason::changed_since);
      }
    }
  }

  // A later file keeps its name, and the one that had it before stays as it is.
  void keep_names_apart() {
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      std::set<std::uint64_t> leaving;
      for (const Target& target : targets) {
        const auto occupant = occupants_.find(target.path);
        if (occupant == occupants_.end() || occupant->second != target.document)
          leaving.insert(target.document);
      }
      for (auto target = targets.begin(); target != targets.end(); ++target) {
        const auto occupant = occupants_.find(target->path);
        if (occupant == occupants_.end() || occupant->second == target->document ||
            leaving.contains(occupant->second))
          continue;
        report_.tell(Notice::Kind::skipped, target->path, Reason::name_taken);
        if (const Tracked* own = ledger_.find(target->document); own != nullptr && own->file) {
          target->path = own->file.path;
        } else {
          targets.erase(target);
        }
        has_changed = true;
        break;
      }
    }
  }

  Ledger& ledger_;
  TreeView& tree_;
  const std::string& path_;
  Report& report_;
  History history_;
  std::map<std::string_view, std::uint64_t> occupants_;
};

}  // namespace

std::string take_back(History& history, const Revision& change, const Version& present, Time now,
                      Report& report) {
  if (change.before.content == change.after.content) return history.bytes_of(present);
  if (present.content == change.after.content) return history.bytes_of(change.before);
  TextMerge merged = naming(present.path, [&] {
    return merge_files(history.bytes_of(change.after), history.bytes_of(present),
                       history.bytes_of(change.before), {&policy::kind_of_file(present.path)});
  });
  for (Overlap& overlap : merged.overlaps)
    report.overlaps.push_back({present.path, std::move(overlap), now});
  return file_bytes(std::move(merged.text));
}

std::optional<Undoing> undo_last(Ledger& ledger, TreeView& tree, const std::string& path,
                                 bool allows_removals, const IsAtHand& is_at_hand, Report& report) {
  Undoer undoer(ledger, tree, path, report);
  const std::optional<Undoing> undoing = undoer.plan();
  if (!undoing) return {};
  if (!allows_removals) undoer.require_no_wipe(undoing->run);
  reach_targets(ledger, tree, std::move(undoer.targets), is_at_hand, report);
  for (const auto& [id, was_executable] : undoer.old_modes) {
    const Tracked* tracked = ledger.find(id);
    if (tracked != nullptr && tracked->file && !tree.leaves_alone(*tracked, ledger.books) &&
        tracked->is_executable != was_executable)
      ledger.join(mark_executable(ledger.state_of(id), was_executable));
  }
  ledger.books.undone.push_back({undoing->run, path});
  dismiss_concerns(ledger.books, path);
  return undoing;
}

}  // namespace fugue
