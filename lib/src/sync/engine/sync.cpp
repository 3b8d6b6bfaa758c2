#include "sync/engine/sync.hpp"

#include <algorithm>

#include "crdt/limits.hpp"
#include "io/safe_write.hpp"
#include "sync/engine/pairing.hpp"
#include "sync/engine/pass.hpp"
#include "sync/engine/remotes.hpp"
#include "sync/engine/report_note.hpp"
#include "sync/plan/concerns.hpp"
#include "sync/plan/redrawing.hpp"
#include "sync/store/location.hpp"
#include "sync/tree/shelf.hpp"
#include "sync/tree/steps.hpp"

namespace fugue {
namespace {

// What to leave out of the next try, after a pass has run out of memory. Nothing where no text is
// large enough to be the cause.
std::optional<Load> load_to_leave_out(Ledger& ledger, Loads& loads) {
  constexpr std::size_t least_size = std::size_t{1} << 20;
  Load load = std::max(loads.largest, ledger.objects.largest(),
                       [](const Load& a, const Load& b) { return a.size < b.size; });
  for (const auto& [id, tracked] : ledger.loaded) {
    const Digest& loading = ledger.objects.loading();
    if (loading && (tracked.state == loading || tracked.file.base == loading))
      load = {max_value_bytes, {}, id};
  }
  if (load.size < least_size) return {};
  if (load.path.empty() && ledger.loaded.contains(load.document))
    load.path = ledger.at(load.document).path;
  if (load.path.empty()) load.path = "document " + hex(load.document);
  if (loads.admits(load)) return load;
  throw Error(
      Error::Code::system,
      load.path +
          ": there is not enough memory to finish its sync; close other programs, and try again");
}

class Passes {
 public:
  Passes(FileSystem& files, const Place& place, const SyncJob& job)
      : files_(files), place_(place), job_(job), transfers_(files, place.root, job) {}

  SyncResult run() {
    Remotes remotes(files_, place_, job_, result_.offline);
    result_.offline = job_.still_offline;
    const bool has_pulled = job_.pulls && remotes.pull();
    // A condition is for a pass over everything to judge.
    result_.is_partial = job_.scope && !has_pulled && pass(job_.scope) &&
                         !result_.wants_another_pass &&
                         std::ranges::all_of(result_.found, is_about_an_event);
    if (!result_.is_partial) sync_everything();
    const bool has_news = job_.pulls || result_.published > 0;
    while (!job_.dry_run && has_news && remotes.push()) {
      result_.is_partial = false;
      sync_everything();
    }
    return finished_result();
  }

 private:
  void sync_everything() {
    sync_files();
    for (bool goes_on = true; goes_on && transfers_.is_asked();) {
      goes_on = run_transfers();
      // A dry run has kept nothing of its last pass.
      if (job_.dry_run) take_result();
      sync_files();
    }
  }
  bool run_transfers() {
    if (job_.dry_run) return transfers_.run([] {});
    // Another sync does its notes, and then waits here.
    const std::string stage = stage_on(place_, {});
    make_folders(files_, stage);
    const std::unique_ptr<Lock> lock = files_.lock(stage);
    return transfers_.run([&] {
      if (!job_.on_interlude) return;
      sync_files();
      job_.on_interlude(finished_result());
      concerns_.reset();
      run_ = 0;
    });
  }

  void sync_files() {
    constexpr int most_passes = 3;
    int count = 0;
    do {
      pass({});
    } while (result_.wants_another_pass && !job_.dry_run && ++count < most_passes);
  }

  // False where the scope was too small.
  bool pass(const Changes& scope) {
    // Notices of events stay; those of conditions are found again.
    std::erase_if(result_.found, std::not_fn(is_about_an_event));
    result_.folders.clear();
    result_.encrypted.clear();
    result_.transfers.clear();
    result_.files = 0;
    result_.wants_another_pass = false;
    result_.progress = job_.progress;
    const SyncResult before = result_;
    std::optional<bool> has_run;
    while (!has_run) {
      with_store(files_, place_.store(), !job_.dry_run, [&](StoreFolder& store) {
        result_ = before;
        has_run = try_pass(store, scope);
      });
    }
    if (!*has_run) result_ = before;
    return *has_run;
  }

  // Nothing where it has run out of memory, and is to be tried again without one text.
  std::optional<bool> try_pass(StoreFolder& store, const Changes& scope) {
    transfers_.begin_pass();
    loads_.largest = {};
    if (run_ == 0) run_ = files_.now();
    Ledger ledger(store.store(), run_);
    if (!concerns_) concerns_ = ledger.books.concerns;
    try {
      Pass pass(files_, place_, job_, store, ledger, transfers_, loads_, result_);
      if (scope) return pass.run_on_paths(*scope);
      pass.run_on_everything();
      run_ = ledger.run;
      return true;
    } catch (const std::bad_alloc&) {
      const std::optional<Load> load = load_to_leave_out(ledger, loads_);
      if (!load) throw;
      loads_.left_out.push_back(*load);
      return {};
    }
  }

  SyncResult finished_result() {
    finish_report(result_, concerns_.value_or(std::vector<Notice>()));
    return take_result();
  }

  SyncResult take_result() {
    SyncResult taken = std::exchange(result_, {});
    result_.offline = taken.offline;
    return taken;
  }

  FileSystem& files_;
  const Place& place_;
  const SyncJob& job_;
  Transfers transfers_;
  Loads loads_;
  SyncResult result_;
  std::optional<std::vector<Notice>> concerns_;  // As they were before.
  Time run_ = 0;
};

void change_store(FileSystem& files, const Place& place,
                  const std::function<void(Ledger&)>& change) {
  with_store(files, place.store(), true, [&](StoreFolder& store) {
    Ledger ledger(store.store(), files.now());
    change(ledger);
    store.commit(ledger);
  });
}

}  // namespace

SyncResult sync(FileSystem& files, const Place& place, SyncJob job) {
  if (!job.folder.empty() && job.url.empty()) {
    job.folder = files.resolve(job.folder);
    // Before the store is opened, which would leave a .fugue behind.
    was_synced(files, place) ? require_apart(files, place, job.folder)
                             : require_sensible_pair(files, place, job.folder);
  }
  if (!place.is_carried()) return Passes(files, place, job).run();
  if (files.status(place.root).kind != FileKind::folder)
    throw Error(Error::Code::bad_argument, place.root +
                                               ": it is missing; if it was moved, run `fugue sync "
                                               "PATH --carried` in its new place, with "
                                               "any FOLDER after PATH");
  if (job.dry_run) return Passes(files, before_move(files, place), job).run();
  move_store_out(files, place);
  return Passes(files, place, job).run();
}

void end_rollback(FileSystem& files, const Place& place) {
  files.remove(rollback_mark(place));
}

void dismiss(FileSystem& files, const Place& place, const std::string& path) {
  change_store(files, place, [&](Ledger& ledger) {
    dismiss_concerns(ledger.books, path);
    std::erase_if(ledger.books.overlaps,
                  [&](const FileOverlap& it) { return path.empty() || lies_in(it.path, path); });
    std::erase_if(ledger.books.close_merges,
                  [&](const FileCloseMerge& it) { return lies_in(it.path, path); });
    WorkingTree tree(files, place, ledger, true);
    Report unread;
    if (!ledger.books.report_note.empty())
      update_report_note(tree, ledger, ledger.books.report_note, true, unread);
  });
}

void forget_folder(FileSystem& files, const Place& place, const std::string& folder) {
  const std::string path = folder_name(files, folder);
  change_store(files, place, [&](Ledger& ledger) {
    std::vector<KnownCarrier>& carriers = ledger.books.carriers;
    const auto carrier = std::ranges::find(carriers, path, &KnownCarrier::path);
    if (carrier == carriers.end())
      throw Error(Error::Code::bad_argument,
                  path + ": it is not remembered; `fugue status` lists the folders that are");
    ledger.load_all();
    for (auto& [id, tracked] : ledger.loaded) forget_carried(tracked, carrier->number);
    std::erase_if(ledger.books.cards,
                  [&](const KnownCard& it) { return it.carrier == carrier->number; });
    carriers.erase(carrier);
    std::erase_if(ledger.books.concerns,
                  [&](const Notice& it) { return it.path == path && is_condition(it); });
  });
  const std::unique_ptr<Lock> lock = lock_folder(files, place.store());
  remove_keyring(files, place.store(), path);
  remove_tree(files, clone_of(place, path));
}

void read_history(FileSystem& files, const Place& place,
                  const std::function<void(Ledger&, History&)>& job) {
  with_store(files, place.store(), false, [&](StoreFolder& store) {
    Ledger ledger(store.store(), files.now());
    WorkingTree tree(files, place, ledger, false);
    redraw_after_upgrade(ledger, tree);
    History history(ledger);
    job(ledger, history);
  });
}

Supply find_supply(FileSystem& files, const Place& place, const Blob& blob) {
  Supply supply;
  with_store(files, place.store(), false, [&](StoreFolder& store) {
    Ledger ledger(store.store(), files.now());
    WorkingTree tree(files, place, ledger, false);
    for (const std::uint64_t id : ledger.load(key_for(KeyKind::attachment))) {
      Tracked& tracked = ledger.at(id);
      tracked.is_held = tracked.file.blob != blob ||
                        !holds_blob(files, place.whole_path(tracked.file.path), tracked.file);
    }
    SyncJob job;
    job.dry_run = true;
    Report unread;
    const auto folders = Carriers(files, place, job, ledger.books, unread).pieces_at_hand();
    supply = Supplies(
                 tree, ledger, [&]() -> const auto& { return folders; })
                 .of(blob);
  });
  return supply;
}

}  // namespace fugue
