#include "sync/plan/restore.hpp"

#include <algorithm>

#include "sync/plan/concerns.hpp"
#include "sync/plan/removals.hpp"
#include "sync/plan/undo.hpp"

namespace fugue {
namespace {

void require_known_time(const History& history, Time time) {
  if (history.is_damaged()) {
    throw Error(Error::Code::damaged,
                "a part of the history is damaged, so what was there at a time is not known; "
                "`fugue restore --list` shows the versions that are left");
  }
  if (time >= history.start()) return;
  throw Error(Error::Code::bad_argument, "the history on this device starts at " +
                                             exact_local_time(history.start()) +
                                             "; name that time or a later one");
}

Version present_version(Ledger& ledger, std::uint64_t document) {
  return ledger.find(document) == nullptr ? Version() : version_of(ledger.at(document).file);
}

// What makes the files at or below a path those of `then`.
std::vector<Target> targets_for(Ledger& ledger, TreeView& tree, History& history,
                                const std::string& path,
                                const std::map<std::string, PastFile>& then) {
  const auto is_meant = [&](const Version& version) {
    return lies_in(version.path, path) && !tree.is_passed_over(version.path) &&
           (!version.blob || ledger.books.has_attachments());
  };
  // Each document serves one path.
  std::set<std::uint64_t> taken;
  std::map<std::string, std::uint64_t> to_change;
  std::set<std::string_view> unchanged;
  for (const auto& [id, tracked] : ledger.loaded) {
    if (ledger.is_absorbed(id)) taken.insert(id);
    if (!tracked.file) continue;
    const auto past = then.find(tracked.file.path);
    if (past != then.end() && past->second.version.content == tracked.file.content) {
      unchanged.insert(past->first);
    } else if (is_meant(version_of(tracked.file))) {
      to_change.emplace(tracked.file.path, id);
      continue;
    }
    taken.insert(id);
  }
  std::vector<Target> targets;
  std::map<std::uint64_t, const Version*> outside;
  for (const auto& [name, past] : then) {
    if (!lies_in(name, path)) outside.emplace(past.document, &past.version);
    if (!is_meant(past.version) || unchanged.contains(name)) continue;
    const bool serves = taken.insert(past.document).second;
    targets.push_back(
        target_for(ledger.objects, history, serves ? past.document : 0, name, past.version));
  }
  for (const auto& [name, id] : to_change) {
    if (taken.contains(id)) continue;
    // A file that has come from elsewhere stays if it can, since it would be nowhere otherwise.
    const bool stays = outside.contains(id) && !then.contains(name);
    targets.push_back(stays ? target_for(ledger.objects, history, id, name, *outside.at(id))
                            : Target{id});
  }
  return targets;
}

}  // namespace

std::optional<Revision> find_version(History& history, const std::string& path,
                                     std::optional<std::uint64_t> number) {
  std::optional<Revision> found;
  history.scan_files(path, [&](const Revision& it) {
    if (it.number == 0 || (number ? it.number != *number : it.before.path != path)) return true;
    const bool is_plain_edit = !number && it.cause == Cause::local && !it.is_suspect && it.after;
    if (!found || !is_plain_edit) found = it;
    return is_plain_edit;
  });
  return found;
}

Version version_at(Ledger& ledger, History& history, const std::string& path, Time time) {
  require_known_time(history, time);
  const std::map<std::string, PastFile> files = history.files_at(time);
  if (files.contains(path)) return files.at(path).version;
  for (const auto& [name, past] : files) {
    if (present_version(ledger, past.document).path == path) return past.version;
  }
  throw Error(Error::Code::bad_argument, path + ": there was no such file at " +
                                             exact_local_time(time) +
                                             "; `fugue log` shows when there was");
}

void throw_no_such_version(const std::string& name) {
  throw Error(Error::Code::bad_argument,
              name +
                  ": no such version is kept; `fugue restore --list` shows those that are, --id N "
                  "picks one, and "
                  "`fugue export FOLDER --path` gets a file's last text");
}

std::optional<Time> restore_version(Ledger& ledger, TreeView& tree, const std::string& path,
                                    std::optional<std::uint64_t> number, const IsAtHand& is_at_hand,
                                    Report& report) {
  if (!number) bring_back_withheld(ledger, tree, path, report);
  History history(ledger);
  const std::optional<Revision> revision = find_version(history, path, number);
  if (!revision) return {};
  // A version goes to its file under the name that this has now.
  const Version present = present_version(ledger, revision->document);
  const bool follows = present && (present.path == path || revision->before.path != path ||
                                   revision->cause == Cause::merged);
  const std::string name = follows ? present.path : revision->before.path;
  const Digest text =
      ledger.objects.put_text(follows && revision->is_suspect && revision->after
                                  ? take_back(history, *revision, present, ledger.run, report)
                                  : history.bytes_of(revision->before));
  if (number) bring_back_withheld(ledger, tree, name, report);
  reach_targets(ledger, tree,
                {{present && !follows ? 0 : revision->document, name, text, revision->before.blob}},
                is_at_hand, report);
  dismiss_concerns(ledger.books, name);
  return revision->run;
}

void restore_to_time(Ledger& ledger, TreeView& tree, const std::string& path, Time time,
                     const IsAtHand& is_at_hand, Report& report) {
  bring_back_withheld(ledger, tree, path, report);
  History history(ledger);
  require_known_time(history, time);
  const auto is_at_path = [&](const auto& entry) { return entry.second.file.path == path; };
  std::vector<Target> targets =
      !path.empty() && std::ranges::any_of(ledger.loaded, is_at_path)
          ? std::vector{target_for(ledger.objects, history, 0, path,
                                   version_at(ledger, history, path, time))}
          : targets_for(ledger, tree, history, path, history.files_at(time));
  reach_targets(ledger, tree, std::move(targets), is_at_hand, report);
  dismiss_concerns(ledger.books, path);
}

}  // namespace fugue
