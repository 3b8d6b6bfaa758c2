#include "sync/plan/requests.hpp"

#include <algorithm>

#include "sync/plan/removals.hpp"
#include "sync/plan/restore.hpp"
#include "sync/plan/undo.hpp"

#include "sync/model/synced_document.hpp"
#include "sync/plan/conflict_copies.hpp"
#include "sync/plan/saves.hpp"

namespace fugue {
namespace {

// Empty where running it again does no harm: a named time or version gives the same files. An undo
// goes no further while an earlier one is unfinished, whatever its path.
std::string words_for(const Request& request) {
  if (request.kind == Request::Kind::undo) return "undo";
  return request.version.time || request.version.number ? "" : "restore " + request.path;
}

// Takes back what the sync that doubted a save has added to it, and keeps what has come since.
void take_as_saved(const Request& request, Ledger& ledger, TreeView& tree,
                   const IsAtHand& is_at_hand, Report& report) {
  const auto is_doubt = [&](const Notice& it) {
    return it.kind == Notice::Kind::stale_save && it.path == request.path;
  };
  if (std::ranges::none_of(ledger.books.concerns, is_doubt))
    throw Error(
        Error::Code::bad_argument,
        request.name + ": no save of this file is in doubt; `fugue status` names those that are");
  ledger.load_all();
  History history(ledger);
  std::optional<Revision> addition;
  history.scan_files(request.path, [&](const Revision& revision) {
    if (revision.cause == Cause::local && !revision.is_suspect) return false;
    addition = revision.is_suspect ? std::nullopt : std::optional(revision);
    return !revision.is_suspect;
  });
  if (addition && ledger.at(addition->document).file) {
    const Version present = version_of(ledger.at(addition->document).file);
    const Digest text =
        ledger.objects.put_text(take_back(history, *addition, present, ledger.run, report));
    reach_targets(ledger, tree, {{addition->document, present.path, text}}, is_at_hand, report);
  }
  std::erase_if(ledger.books.concerns, is_doubt);
}

// A copy that is a note itself goes as any removed note does.
Answer merge_named_copy(const Request& request, Ledger& ledger, Report& report) {
  const Ledger::Ids notes = ledger.live_claimants(request.path);
  if (notes.empty() || ledger.at(notes[0]).blob || ledger.at(notes[0]).is_held)
    throw Error(Error::Code::bad_argument,
                request.name + ": it is no synced note, or a program is writing to it");
  LocalFile copy = request.copy;
  copy.content = ledger.objects.put_text(request.copy_bytes);
  merge_copy(ledger, notes[0], copy, report, true);
  Answer answer;
  const Ledger::Ids own = ledger.live_claimants(copy.path);
  if (own.empty()) answer.spent_copies.push_back(copy);
  for (const std::uint64_t id : own) {
    if (ledger.at(id).file.content == copy.content)
      ledger.join(removal_of(ledger.state_of(id), ledger.books.card.tag));
  }
  const auto is_about_copy = [&](const Notice& it) {
    return it.path == copy.path && it.kind != Notice::Kind::merged_copy;
  };
  std::erase_if(ledger.books.concerns, is_about_copy);
  std::erase_if(report.found, is_about_copy);
  return answer;
}

Answer roll_back(const Request& request, Ledger& ledger, TreeView& tree, bool allows_removals,
                 const IsAtHand& is_at_hand, Report& report) {
  Answer answer;
  if (const std::optional<Time>& time = request.version.time) {
    restore_to_time(ledger, tree, request.path, answer.subject = *time, is_at_hand, report);
  } else if (request.kind == Request::Kind::restore) {
    const std::optional<Time> run =
        restore_version(ledger, tree, request.path, request.version.number, is_at_hand, report);
    if (!run) throw_no_such_version(request.name);
    answer.subject = *run;
  } else if (bring_back_withheld(ledger, tree, request.path, report) > 0) {
    answer.subject = ledger.run;
    answer.was_held_back = true;
  } else if (const auto undoing =
                 undo_last(ledger, tree, request.path, allows_removals, is_at_hand, report)) {
    answer.subject = undoing->run;
    answer.own_run = undoing->own_run;
  } else {
    throw Error(Error::Code::bad_argument,
                request.name +
                    ": no sync has changed it, as far as the history goes; `fugue restore` brings "
                    "back what you changed yourself");
  }
  return answer;
}

}  // namespace

Answer carry_out(const Request& request, Ledger& ledger, TreeView& tree, bool allows_removals,
                 const IsAtHand& is_at_hand, Report& report) {
  Answer answer;
  if (request.kind == Request::Kind::list_overlaps) {
    answer.with_overlaps = list_overlaps(ledger, tree, request.path);
    return answer;
  }
  if (request.kind == Request::Kind::merge_copy) return merge_named_copy(request, ledger, report);
  if (request.kind == Request::Kind::as_saved) {
    take_as_saved(request, ledger, tree, is_at_hand, report);
    return answer;
  }
  if (request.kind == Request::Kind::settle) {
    // Any edit would bring back a file that was removed meanwhile.
    const Tracked* tracked = ledger.find(request.delta.identity.document);
    if (tracked != nullptr && !tracked->removed)
      ledger.join(record_delta(ledger.objects, tracked->state,
                               difference(ledger.objects.state(tracked->state), request.delta),
                               ledger.saver(ledger.run)));
    return answer;
  }
  LastRollback& last = ledger.books.rollback;
  const std::string words = words_for(request);
  if (!words.empty() && last.request == words && last.run == request.unfinished) {
    answer.subject = last.subject;
    answer.is_repeat = true;
    return answer;
  }
  ledger.load_all();
  const auto mark_of = [](const Tracked& tracked) {
    return tracked.state.low + (tracked.file ? 1 : 0);
  };
  std::vector<std::pair<std::uint64_t, std::uint64_t>> before;
  for (const auto& [id, tracked] : ledger.loaded) before.emplace_back(id, mark_of(tracked));
  answer = roll_back(request, ledger, tree, allows_removals, is_at_hand, report);
  last = {ledger.run, words, answer.subject, {}};
  for (const auto& [id, tracked] : ledger.loaded) {
    if (!std::ranges::binary_search(before, std::pair(id, mark_of(tracked))))
      last.documents.push_back(id);
  }
  return answer;
}

bool is_rollback_pending(Ledger& ledger, TreeView& tree) {
  return std::ranges::any_of(ledger.books.rollback.documents, [&](std::uint64_t id) {
    const Tracked* tracked = ledger.find(id);
    if (tracked == nullptr || tree.is_passed_over(tracked->path)) return false;
    if (!ledger.is_live(id)) return bool(tracked->file);
    return tracked->file.path != tracked->path || tracked->file.base != tracked->state;
  });
}

}  // namespace fugue
