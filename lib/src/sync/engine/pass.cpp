#include "sync/engine/pass.hpp"

#include <algorithm>
#include <charconv>

#include "format/parallel.hpp"
#include "io/safe_write.hpp"
#include "sync/engine/devices.hpp"
#include "sync/engine/displaced.hpp"
#include "sync/engine/git_attributes.hpp"
#include "sync/engine/pairing.hpp"
#include "sync/engine/remotes.hpp"
#include "sync/engine/report_note.hpp"
#include "sync/plan/concerns.hpp"
#include "sync/plan/expiry.hpp"
#include "sync/plan/modes.hpp"
#include "sync/plan/redrawing.hpp"
#include "sync/plan/second_names.hpp"
#include "sync/tree/shelf.hpp"
#include "sync/tree/steps.hpp"

namespace fugue {
namespace {

Time marked_run(FileSystem& files, const std::string& mark) {
  constexpr std::size_t most_bytes = 4096;
  const std::string digits =
      files.status(mark).kind == FileKind::file ? files.read(mark, most_bytes) : "";
  Time run = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), run);
  return run;
}

}  // namespace

std::string rollback_mark(const Place& place) {
  return join_path(place.store(), "rolling-back");
}

Pass::Pass(FileSystem& files, const Place& place, const SyncJob& job, StoreFolder& store,
           Ledger& ledger, Transfers& transfers, Loads& loads, SyncResult& result)
    : job_(job),
      writes_(!job.dry_run),
      store_(store),
      ledger_(ledger),
      transfers_(transfers),
      loads_(loads),
      result_(result),
      tree_(files, place, ledger, writes_),
      carriers_(files, place, job, ledger.books, result) {}

void Pass::run_on_everything() {
  begin();
  recover();
  Candidates candidates;
  run_both(
      ledger_.books.files >= 200, [&] { candidates = list_everything(tree_, ledger_); },
      [&] {
        for (Exchange& exchange : exchanges_) exchange.list_everything();
      });
  ledger_.load_due();
  ledger_.load(key_for(KeyKind::attachment));
  Scan scan = read(std::move(candidates));
  if (!job_.request && !job_.only_receives)
    hint_at_carrier(tree_.files, tree_.place, scan.fresh, ledger_.books, result_);
  apply(plan(std::move(scan)), true);
}

bool Pass::run_on_paths(const std::set<std::string>& paths) {
  const Bookkeeping& books = ledger_.books;
  if (!tree_.place.only_file.empty() || !books.steps.empty() || !books.displaced.empty() ||
      !books.unsent.empty() || books.drawing != drawing_version || store_.was_rebuilt()) {
    return false;
  }
  begin();
  std::set<std::string> inner;
  for (const std::string& path : paths) inner.insert(tree_.place.inner_path(path));
  for (const auto& [id, since] : job_.missing.value_or(MissingSince())) {
    if (const Tracked* tracked = ledger_.find(id)) inner.insert(tracked->file.path);
  }
  inner.erase("");
  std::optional<Candidates> candidates = list_paths(tree_, ledger_, inner);
  if (!candidates ||
      !std::ranges::all_of(exchanges_, [&](Exchange& it) { return it.list_paths(paths); }))
    return false;
  Scan scan = read(std::move(*candidates));
  // Only a listing of everything tells a removal from a mount that is gone.
  for (const std::uint64_t id : scan.gone) {
    if (!innermost_around(books.mounts, ledger_.at(id).file.path).empty()) return false;
  }
  const Plan made = plan(std::move(scan));
  if (!is_about_notes_alone(made)) return false;
  apply(made, false);
  return true;
}

void Pass::begin() {
  Bookkeeping& books = ledger_.books;
  if (store_.was_rebuilt()) raise_concern(books, books.concerns.back(), result_);
  identify_device(tree_.files, tree_.place, job_, books);
  const std::string earlier_note = books.report_note;
  if (job_.report_note) choose_report_note(tree_, ledger_, *job_.report_note);
  if (!job_.request) {
    // None of the documents is published there.
    if (carriers_.add_named(result_.offline)) ledger_.load_all();
    for (KnownCarrier* known : carriers_.at_hand(result_.offline))
      exchanges_.emplace_back(*known, carriers_.open(*known), ledger_, loads_, result_);
  }
  books.history_days = job_.history_days.value_or(books.history_days);
  if (job_.has_attachments)
    books.attachments = *job_.has_attachments ? Attachments::on : Attachments::off;
  if (books.has_attachments())
    std::erase_if(books.skipped, [](const auto& it) { return it.second.is_no_text(); });
  forget_the_old(ledger_);
  for (const Load& load : loads_.left_out) {
    if (Tracked* tracked = ledger_.find(load.document)) tracked->is_held = true;
    result_.tell(Notice::Kind::failed, load.path, Reason::no_memory);
  }
  if (job_.only_receives) {
    tree_.ignored = IgnoreRules::none();
  } else if (tree_.place.only_file.empty()) {
    tree_.ignored = read_ignore_rules(tree_.files, tree_.place.root);
  }
  tree_.ignored.is_carried = tree_.place.is_carried();
  tree_.ignored.report_note = books.report_note;
  if (earlier_note == books.report_note || earlier_note.empty()) return;
  // The old note must not pass for a person's new one.
  if (writes_) {
    update_report_note(tree_, ledger_, earlier_note, false, result_);
  } else {
    tree_.ignored.report_note = earlier_note;
  }
}

// Sees to what a crashed run, an earlier release or a slow program has left.
void Pass::recover() {
  if (!ledger_.books.steps.empty()) {
    // The crashed run's renames must last before the store says that they happened.
    if (writes_) sync_stages(tree_, ledger_.books);
    finish_taken_steps();
  }
  redraw_after_upgrade(ledger_, tree_);
  // A new step may take the slot of a file that is let go of here.
  const std::size_t displaced = ledger_.books.displaced.size();
  take_in_displaced(tree_, ledger_, writes_, result_);
  if (ledger_.books.displaced.size() < displaced) store_.commit(ledger_);
}

Scan Pass::read(Candidates candidates) {
  Hashings& hashings = transfers_.hashings;
  Reader reader(tree_, ledger_, hashings, loads_, result_);
  Scan scan = read_changes(tree_, ledger_, std::move(candidates), reader, result_);
  if (writes_) hashings.wanted.merge(hashings.to_check);
  for (Exchange& exchange : exchanges_) exchange.read_news();
  if (!job_.device_to_forget.empty() && !result_.has_forgotten)
    require_known_device(ledger_.books, job_.device_to_forget);
  return scan;
}

Supplies Pass::supplies() {
  return {tree_, ledger_, [this]() -> const std::vector<std::shared_ptr<Pieces>>& {
            if (pieces_) return *pieces_;
            pieces_ =
                job_.request ? carriers_.pieces_at_hand() : std::vector<std::shared_ptr<Pieces>>();
            for (const Exchange& exchange : exchanges_) pieces_->push_back(exchange.pieces);
            return *pieces_;
          }};
}

Plan Pass::plan(Scan scan) {
  PlanInput input{std::move(scan), {}, {job_.allows_removals, job_.missing}};
  for (Exchange& exchange : exchanges_) input.carriers.push_back(&exchange.view);
  input.cause = cause();
  input.lists_standing = !writes_ && !job_.request;
  input.only_receives = job_.only_receives;
  input.loads = loads_;
  // A request waits until all local edits can be recorded.
  std::optional<Request> request =
      result_.answer || !transfers_.hashings.wanted.empty() ? std::nullopt : job_.request;
  if (request) {
    request->unfinished = marked_run(tree_.files, rollback_mark(tree_.place));
    input.request = &*request;
  }
  Supplies at_hand = supplies();
  input.is_at_hand = [&](const Blob& blob) { return at_hand.of(blob).is_at_hand(); };
  input.is_fetched = [&](std::uint64_t id) {
    const Tracked& tracked = ledger_.at(id);
    if (writes_) return transfers_.is_fetched(part_of(tree_.place, ledger_.books, id, tracked));
    // A dry run counts a blob as fetched where it could be.
    const Supply supply = at_hand.of(tracked.blob);
    if (supply.copies.empty() && supply.is_at_hand())
      result_.transfers.push_back({tracked.path, false, tracked.blob.size, 0});
    return supply.is_at_hand();
  };
  return make_plan(ledger_, tree_, std::move(input), result_);
}

bool Pass::is_about_notes_alone(const Plan& plan) {
  const auto is_note = [&](const auto& entry) {
    const Tracked& tracked = ledger_.at(entry.first);
    return !tracked.blob && tracked.path != attributes_file_name;
  };
  return plan.awaited.empty() && !transfers_.is_asked() &&
         std::ranges::all_of(ledger_.changed, is_note) &&
         std::ranges::all_of(result_.found, is_about_an_event) &&
         std::ranges::all_of(exchanges_,
                             [](const Exchange& it) { return it.view.unreadable.empty(); });
}

void Pass::apply(const Plan& plan, bool is_whole) {
  Bookkeeping& books = ledger_.books;
  result_.missing = plan.missing;
  if (plan.answer) result_.answer = plan.answer;
  const bool publishes = writes_ && !job_.only_receives;
  for (Exchange& exchange : exchanges_) {
    if (is_whole && !job_.only_receives)
      keep_git_from_converting(tree_.files, files_of(tree_.place, exchange.known), exchange.known,
                               writes_, result_);
  }
  change_files(plan, is_whole);
  // With no FOLDER, nothing is ever sent.
  const bool is_alone = books.carriers.empty() && tree_.place.is_carried();
  result_.has_forgotten = true;
  std::vector<bool> is_all_read;
  for (Exchange& exchange : exchanges_) {
    if (publishes) exchange.publish();
    is_all_read.push_back(exchange.finish());
  }
  if (is_whole) see_to_attachments(plan.awaited, is_all_read);

  if (job_.request) {
    if (result_.answer) end_request(*result_.answer);
  } else if (!writes_) {
    tell_unsent(books, result_);
    list_standing_concerns(books, result_);
    list_devices(tree_.files, tree_.place, books, result_);
    tell_unpushed(tree_.files, tree_.place, books, result_);
  } else {
    if (!exchanges_.empty()) {
      tell_unsent(books, result_);
    } else if (!result_.offline.empty()) {
      keep_unsent(books, result_.events);
      std::erase_if(result_.events, [](const FileEvent& it) { return it.is_local; });
    }
    if (is_whole) remember_conditions(books, result_);
  }
  if (is_alone) books.unsent.clear();
  store_.commit(ledger_);
  if (!writes_) return;
  remove_copies(plan.spent_copies);
  if (!books.report_note.empty())
    update_report_note(tree_, ledger_, books.report_note, true, result_);
  if (!job_.request)
    mark_sync(tree_.files, tree_.place, is_alone || !exchanges_.empty(), job_.missing.has_value());
  if (!is_whole) return;
  const std::set<std::string> needed = needed_parts(tree_.place, ledger_);
  sweep_stages(tree_, books, [&](const std::string& part) { return needed.contains(part); });
  sweep_shelf(tree_, books);
  store_.sweep();
}

// It ends with the plan committed, and with all that is to be published drafted.
void Pass::change_files(const Plan& plan, bool is_whole) {
  std::vector<Step>& steps = ledger_.books.steps;
  const std::size_t first_event = result_.events.size();
  const std::size_t files = ledger_.count_files();
  if (writes_) {
    if (plan.answer && job_.request->is_rollback() && !plan.answer->is_repeat) {
      replace_file(tree_.files, rollback_mark(tree_.place), std::to_string(ledger_.run));
      tree_.files.sync_folder(tree_.place.store());
    }
    stage_steps(tree_, ledger_, result_);
    if (!exchanges_.empty())
      update_own_card(ledger_, is_whole ? plan.awaited.empty() : ledger_.books.card.has_all_blobs);
    for (std::size_t at = 0; at < exchanges_.size() && !job_.only_receives; ++at)
      exchanges_[at].draft(plan.puts[at], job_.device_to_forget);
    if (!steps.empty() || !ledger_.changed.empty()) store_.commit(ledger_);
  }
  if (!writes_) {
    finish_steps(ledger_, std::vector(steps.size(), Fate::taken), result_);
  } else if (!steps.empty()) {
    const std::set<std::string> left = take_steps(tree_, ledger_, result_);
    finish_taken_steps();
    prune_folders(tree_, ledger_.books, left);
  }
  Ledger::Ids modes = outdated_modes(ledger_, tree_);
  std::erase_if(modes, [&](std::uint64_t id) {
    Tracked& tracked = ledger_.at(id);
    try {
      if (writes_)
        tracked.file.mode =
            set_mode(tree_.files, tree_.place.whole_path(tracked.file.path), tracked);
      return false;
    } catch (const Error& error) {
      result_.quote(Notice::Kind::failed, tracked.file.path, error.what());
      return true;
    }
  });
  tell_modes(ledger_, modes, cause(), result_);
  if (!job_.request)
    warn_of_received_removals(ledger_.books, tree_.place, first_event, files, result_);
}

void Pass::finish_taken_steps() {
  const std::vector<Fate> fates = judge_steps(tree_, ledger_, result_);
  // Blobs that were not put in place need not be fetched again.
  std::vector<std::pair<std::string, std::string>> unused;
  for (std::size_t at = 0; at < fates.size(); ++at) {
    const Step& step = ledger_.books.steps[at];
    if (fates[at] == Fate::not_taken && step.result.blob && !step.is_rename)
      unused.emplace_back(
          join_path(stage_on(tree_.place, step.mount), step.slot()),
          part_of(tree_.place, ledger_.books, step.document, ledger_.at(step.document)));
  }
  if (writes_) shelve_old_files(tree_, ledger_, fates, result_);
  finish_steps(ledger_, fates, result_);
  if (!writes_) return;
  store_.commit(ledger_);
  for (const auto& [slot, part] : unused) {
    if (tree_.files.status(slot).kind != FileKind::missing)
      tree_.files.move(slot, part, FileSystem::Move::replace);
  }
  sweep_stages(tree_, ledger_.books, [](const std::string&) { return true; });
}

// One that has changed since it was read is merged again.
void Pass::remove_copies(const std::vector<LocalFile>& copies) {
  for (const LocalFile& copy : copies) {
    try {
      const std::optional<std::string> bytes = tree_.bytes(copy.path);
      if (bytes && hash128(*bytes) == copy.content && !tree_.is_being_written(copy.path))
        tree_.files.remove(tree_.place.whole_path(copy.path));
    } catch (const Error& error) {
      result_.quote(Notice::Kind::failed, copy.path, error.what());
    }
  }
}

void Pass::see_to_attachments(Ledger::Ids awaited, const std::vector<bool>& is_all_read) {
  tidy_shelf(ledger_);
  // A request fetches only what it needs itself.
  if (job_.request) {
    std::erase_if(awaited, [&](std::uint64_t id) {
      return !job_.request->is_rollback() || !result_.answer ||
             !std::ranges::binary_search(ledger_.books.rollback.documents, id);
    });
  }
  Supplies at_hand = supplies();
  send_for(awaited, tree_.place, ledger_, at_hand, transfers_, result_);
  if (!job_.request) {
    tell_second_names(ledger_, result_);
    tell_left_out(tree_.place, ledger_, result_);
  }
  for (std::size_t at = 0; at < exchanges_.size() && !job_.only_receives; ++at)
    look_after_pieces(exchanges_[at], ledger_, at_hand, transfers_, writes_ && is_all_read[at],
                      result_);
  if (writes_) return;
  std::set<std::uint64_t>& sizes = transfers_.known_sizes.emplace();
  for (const auto& [id, tracked] : ledger_.loaded)
    sizes.insert({tracked.blob.size, tracked.file.blob.size});
}

void Pass::end_request(Answer& answer) {
  Ledger::Ids& documents = ledger_.books.rollback.documents;
  const bool is_rollback = job_.request->is_rollback();
  // An attachment gets its file in a later pass than its state.
  const auto is_attachment = [&](std::uint64_t id) {
    return ledger_.find(id) != nullptr && ledger_.at(id).blob;
  };
  if (!ledger_.changed.empty() || (is_rollback && std::ranges::any_of(documents, is_attachment)))
    keep_unsent(ledger_.books, result_.events);
  answer.is_pending = is_rollback && is_rollback_pending(ledger_, tree_);
  if (is_rollback && !answer.is_pending) documents.clear();
}

}  // namespace fugue
