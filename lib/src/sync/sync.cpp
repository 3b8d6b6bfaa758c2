#include "sync/sync.hpp"

#include <algorithm>
#include <deque>
#include <new>
#include <set>
#include <span>
#include <tuple>
#include <utility>

#include "format/parallel.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "sync/attachments/arrivals.hpp"
#include "sync/attachments/rivals.hpp"
#include "sync/attachments/shelf.hpp"
#include "sync/attachments/stock.hpp"
#include "sync/attachments/transfers.hpp"
#include "sync/carrier/exchange.hpp"
#include "sync/carrier/git_attributes.hpp"
#include "sync/carrier/open.hpp"
#include "sync/carrier/pairing.hpp"
#include "sync/claims.hpp"
#include "sync/concerns.hpp"
#include "sync/history/amendment.hpp"
#include "sync/history/keeping.hpp"
#include "sync/local/checkout.hpp"
#include "sync/local/displaced.hpp"
#include "sync/local/folder_moves.hpp"
#include "sync/local/in_use.hpp"
#include "sync/local/local_edits.hpp"
#include "sync/local/modes.hpp"
#include "sync/local/redrawing.hpp"
#include "sync/local/removals.hpp"
#include "sync/local/spelling.hpp"
#include "sync/local/steps.hpp"
#include "sync/overlaps.hpp"
#include "sync/quick_pass.hpp"

namespace fugue {
namespace {

constexpr int most_passes = 3;

IgnoreRules rules_for(const Device& device) {
  if (device.options.only_receives) return IgnoreRules::none();
  return device.place.only_file.empty() ? read_ignore_rules(device.files, device.place.root)
                                        : IgnoreRules();
}

// Where an event repeats, only its last time counts.
std::vector<FileEvent> in_turn(std::vector<FileEvent> earlier, std::span<const FileEvent> later) {
  std::set<std::pair<FileEvent::Kind, std::string_view>> repeated;
  for (const FileEvent& event : later) {
    if (event.is_local && !earlier.empty()) repeated.emplace(event.kind, event.path);
  }
  std::erase_if(earlier, [&](const FileEvent& it) {
    return repeated.contains({it.kind, it.path});
  });
  earlier.insert(earlier.end(), later.begin(), later.end());
  return earlier;
}

void keep_unsent(Index& index, std::span<const FileEvent> events) {
  index.unsent = in_turn(std::move(index.unsent), events);
  std::erase_if(index.unsent, [](const FileEvent& it) { return !it.is_local; });
}

// The report tells only of the amendment, and the history has it as a run of its own.
void amend(Device& device) {
  keep_unsent(device.index(), std::exchange(device.report.events, {}));
  device.run = std::max(device.run + 1, device.files.now());
  std::map<std::uint64_t, std::pair<Digest, bool>> before;
  for (const auto& [id, tracked] : device.index().documents) {
    if (tracked.blob) before[id] = {tracked.state, bool(tracked.file)};
  }
  device.options.amend(device);
  device.amended.emplace();
  // An amendment that is run again still needs the attachments of its first try.
  if (device.options.cause != Cause::local) {
    const std::vector<std::uint64_t>& earlier = device.index().amendment.documents;
    device.amended->insert(earlier.begin(), earlier.end());
  }
  for (const auto& [id, tracked] : device.index().documents) {
    if (tracked.blob && before[id] != std::pair(tracked.state, bool(tracked.file)))
      device.amended->insert(id);
  }
}

void keep_house(Device& device) {
  Index& index = device.index();
  index.history_days = device.options.history_days.value_or(index.history_days);
  if (const std::optional<bool> wanted = device.options.has_attachments) {
    index.attachments = *wanted ? Attachments::on : Attachments::off;
    if (*wanted)
      std::erase_if(index.skipped, [](const auto& it) { return is_for_being_no_text(it.second); });
  }
  if (!device.dry_run) inherit_kept_versions(device.store, device.run);
  forget_the_old(index, device.run);
}

void hold_left_out(Device& device) {
  for (const Load& load : device.left_out) {
    if (load.document != 0) device.held.insert(load.document);
    device.notice(Notice::Kind::failed, load.path,
                  "there is not enough memory to sync it; close other programs, split it into "
                  "parts, or name it in .fugueignore");
  }
}

// What to leave out of the next try, after a pass has run out of memory. Nothing where no text is
// large enough to be the cause.
std::optional<Load> load_to_leave_out(Device& device) {
  constexpr std::size_t least_size = std::size_t{1} << 20;
  Load load = device.largest_load;
  if (const auto [document, size] = device.store.largest_state(); size > load.size)
    load = {size, {}, document};
  if (load.size < least_size) return {};
  const auto found = device.index().documents.find(load.document);
  if (load.path.empty() && found != device.index().documents.end()) load.path = found->second.path;
  if (load.path.empty()) load.path = "document " + hex(load.document);
  if (device.admits(load)) return load;
  throw Error(Error::Code::system, load.path +
                                       ": there is not enough memory to finish its sync; close "
                                       "other programs, and try again");
}

void receive(Device& device, std::deque<Exchange>& exchanges) {
  if (!device.options.amend) device.folders.emplace();
  for (Exchange& exchange : exchanges) {
    exchange.receive();
    device.folders->push_back(exchange.pieces());
  }
}

// Attributes that have just arrived hold for this pass already, so a device that joins sends no
// file that they leave out.
void apply_attributes(Device& device, std::vector<LocalFile>& fresh) {
  if (!device.place.only_file.empty() || device.options.only_receives) return;
  const std::string name(attributes_file_name);
  Attributes& attributes = device.ignored.attributes;
  for (const std::uint64_t id : device.changed) {
    const Tracked& tracked = device.document(id);
    if (tracked.path == name && !tracked.removed && !device.is_passed_over(name) &&
        std::ranges::count(fresh, name, &LocalFile::path) == 0)
      attributes = Attributes(device.bytes_of(tracked.state));
  }
  std::erase_if(fresh, [&](const LocalFile& file) { return attributes.ignores(file.path); });
  if (!attributes.fault().empty()) device.notice(Notice::Kind::blocked, name, attributes.fault());
}

void check_out(Device& device) {
  const std::size_t first_written = device.report.events.size();
  const auto files = static_cast<std::size_t>(std::ranges::count_if(
      device.index().documents, [](const auto& entry) { return bool(entry.second.file); }));
  plan_checkout(device);
  take_steps(device);
  apply_modes(device);
  tidy_shelf(device);
  send_for_awaited(device);
  if (device.options.amend) return;
  warn_of_received_removals(device, first_written, files);
  tell_second_names(device);
  tell_left_out(device);
}

void publish(Device& device, std::deque<Exchange>& exchanges) {
  const bool writes = !device.options.only_receives;
  for (Exchange& exchange : exchanges) {
    if (writes) keep_git_from_converting(device, exchange.carrier());
    if (writes) exchange.publish();
    const bool knows_all = exchange.finish();
    if (writes) keep_stock(device, exchange.carrier(), exchange.pieces(), knows_all);
  }
}

void run_pass(Device& device) {
  const SyncOptions& options = device.options;
  std::deque<Exchange> exchanges;
  for (Carrier* carrier : options.amend ? std::vector<Carrier*>() : carriers_at_hand(device))
    exchanges.emplace_back(device, *carrier, open_carrier(device, *carrier));
  keep_house(device);
  hold_left_out(device);
  recover_steps(device);
  redraw_after_upgrade(device);
  take_in_displaced(device);
  device.ignored = rules_for(device);

  Tree local;
  run_both(
      device.index().documents.size() >= 200,
      [&] { local = scan_place(device.files, device.place, device.ignored); },
      [&] {
        for (Exchange& exchange : exchanges) exchange.scan();
      });
  respell(device, local);
  find_files_in_use(device, local);
  std::vector<LocalFile> fresh = record_local_edits(device, local);
  device.report.watched = std::move(local.folders);

  if (device.dry_run && !options.amend) list_standing_overlaps(device);
  receive(device, exchanges);
  apply_attributes(device, fresh);
  adopt_files(device, fresh);
  record_modes(device, local);
  if (options.amend && !device.amended && !device.transfers.is_asked_to_read()) amend(device);
  follow_folder_moves(device);
  unify_claims(device);
  note_opened_overlaps(device);
  note_close_merges(device);

  check_out(device);
  // What an amendment does is told as sent by the sync that does send it.
  if (options.amend && (!device.changed.empty() || (device.amended && !device.amended->empty()))) {
    keep_unsent(device.index(), device.report.events);
  } else if (!options.amend && (!exchanges.empty() || device.dry_run)) {
    device.report.events = in_turn(std::exchange(device.index().unsent, {}), device.report.events);
  }
  if (!device.changed.empty()) device.store.commit(options.progress);
  publish(device, exchanges);
  if (options.amend) {
    device.report.is_amendment_pending = is_amendment_pending(device);
  } else {
    review_concerns(device);
  }
  device.store.finish();
  if (options.doubts != nullptr) *options.doubts = std::move(device.doubts);
}

bool is_about_an_event(const Notice& notice) {
  return notice.kind == Notice::Kind::stale_save || notice.kind == Notice::Kind::reencoded ||
         notice.kind == Notice::Kind::skipped || notice.kind == Notice::Kind::name_clash ||
         notice.kind == Notice::Kind::many_removed || notice.kind == Notice::Kind::was_clear ||
         notice.kind == Notice::Kind::git_attributes ||
         notice.kind == Notice::Kind::attachments_off;
}

// Notices of events stay; those of conditions are found again by the next pass.
void start_over(SyncReport& report) {
  std::erase_if(report.notices, std::not_fn(is_about_an_event));
  report.folders.clear();
  report.encrypted.clear();
  report.transfers.clear();
  report.files = 0;
}

// The passes of one sync, and between them the long work that they ask for.
class Passes {
 public:
  Passes(FileSystem& files, const Place& place, const SyncOptions& options)
      : files_(files), place_(place), options_(options), transfers_(files, place.root, options) {}

  SyncReport run() {
    report_.is_partial = options_.lookout != nullptr && quick_pass(*options_.lookout);
    if (report_.is_partial) return finished_report();
    settle_files();
    for (bool goes_on = true; goes_on && transfers_.is_asked();) {
      goes_on = run_transfers();
      // A dry run has kept nothing of its last pass.
      if (options_.dry_run) report_ = {};
      settle_files();
    }
    return finished_report();
  }

 private:
  // True where it has done all that there is to do.
  bool quick_pass(Lookout& lookout) {
    std::unique_ptr<Catalogue> catalogue = std::move(lookout.catalogue);
    if (!catalogue || !lookout.changes || !place_.only_file.empty()) return false;
    const std::unique_ptr<Store> store = Store::open_excerpt(files_, place_.store(), *catalogue);
    if (!store) return false;
    SyncReport report;
    Device device{files_, place_, *store, report, options_, transfers_, false, files_.now()};
    try {
      if (!run_quick_pass(device, *catalogue, *lookout.changes)) return false;
    } catch (const LostState&) {
      return false;
    } catch (const std::bad_alloc&) {
      return false;
    }
    report_ = std::move(report);
    run_ = device.run;
    // A condition is for a whole pass to judge.
    if (device.wants_another_pass || !std::ranges::all_of(report_.notices, is_about_an_event))
      return false;
    lookout.catalogue = std::move(catalogue);
    return true;
  }

  bool run_transfers() {
    if (options_.dry_run) return transfers_.run([] {});
    // Another sync does its notes, and then waits here.
    make_folders(files_, stage_);
    const std::unique_ptr<Lock> lock = files_.lock(stage_);
    return transfers_.run([&] {
      if (!options_.on_interlude) return;
      settle_files();
      options_.on_interlude(finished_report());
      report_ = {};
      concerns_.reset();
      run_ = 0;
    });
  }

  void settle_files() {
    for (int count = 1; pass() && !options_.dry_run && count < most_passes; ++count) {
    }
  }

  // True where it wants another.
  bool pass() {
    start_over(report_);
    const SyncReport before = report_;
    for (std::vector<Digest> lost;;) {
      transfers_.begin_pass();
      Store store(files_, place_.store(), options_.dry_run);
      for (const Digest& state : lost) store.forget(state);
      if (!concerns_) concerns_ = store.index().concerns;
      if (run_ == 0) run_ = files_.now();
      stage_ = store.stage();
      Device device{files_, place_, store, report_, options_, transfers_, options_.dry_run, run_};
      if (!options_.dry_run) device.amended = amended_;
      device.left_out = left_out_;
      try {
        run_pass(device);
      } catch (const std::bad_alloc&) {
        const std::optional<Load> load = load_to_leave_out(device);
        if (!load) throw;
        left_out_.push_back(*load);
        report_ = before;
        continue;
      } catch (const LostState& error) {
        if (std::ranges::count(lost, error.state) > 0) throw;
        lost.push_back(error.state);
        report_ = before;
        continue;
      }
      run_ = device.run;
      amended_ = device.amended;
      if (options_.dry_run) spare_readings(store.index());
      if (options_.lookout != nullptr) options_.lookout->catalogue = store.take_catalogue();
      return device.wants_another_pass;
    }
  }

  void spare_readings(const Index& index) {
    std::set<std::uint64_t> sizes;
    for (const auto& [id, tracked] : index.documents) {
      if (tracked.blob) sizes.insert({tracked.blob.size, tracked.file.blob.size});
    }
    transfers_.allow_guesses(std::move(sizes));
  }

  SyncReport finished_report() {
    SyncReport report = std::move(report_);
    std::ranges::stable_sort(report.events, {}, &FileEvent::path);
    std::ranges::stable_sort(report.transfers, {}, &Transfer::path);
    std::ranges::stable_sort(report.notices, {},
                             [](const Notice& n) { return std::tie(n.kind, n.path); });
    const auto same = [](const Notice& a, const Notice& b) {
      return a.kind == b.kind && a.path == b.path;
    };
    report.notices.erase(std::unique(report.notices.begin(), report.notices.end(), same),
                         report.notices.end());
    find_news(report, concerns_.value_or(std::vector<Notice>()));
    return report;
  }

  FileSystem& files_;
  const Place& place_;
  const SyncOptions& options_;
  Transfers transfers_;
  SyncReport report_;
  std::string stage_;
  std::optional<std::vector<Notice>> concerns_;  // As they were before.
  std::optional<std::set<std::uint64_t>> amended_;
  std::vector<Load> left_out_;
  Time run_ = 0;
};

}  // namespace

SyncReport sync(FileSystem& files, const Place& place, const SyncOptions& options) {
  SyncOptions resolved = options;
  if (!options.folder.empty()) {
    resolved.folder = files.resolve(options.folder);
    // Before the store is opened, which would leave a .fugue behind.
    was_synced(files, place) ? require_apart(files, place, resolved.folder)
                             : require_sensible_pair(files, place, resolved.folder);
  }
  return Passes(files, place, resolved).run();
}

void dismiss(FileSystem& files, const Place& place, const std::string& path) {
  Store store(files, place.store(), false);
  dismiss_concerns(store.index(), path);
  std::erase_if(store.index().overlaps, [&](const FileOverlap& overlap) {
    return path.empty() || is_within(overlap.path, path);
  });
  std::erase_if(store.index().close_merges,
                [&](const FileCloseMerge& it) { return path.empty() || is_within(it.path, path); });
  store.finish();
}

void forget_folder(FileSystem& files, const Place& place, const std::string& folder) {
  Store store(files, place.store(), false);
  const std::string path = files.resolve(folder);
  if (std::erase_if(store.index().carriers, [&](const Carrier& it) { return it.path == path; }) ==
      0) {
    throw Error(Error::Code::bad_argument,
                folder + ": it is not remembered; `fugue status` lists the folders that are");
  }
  store.finish();
  remove_keyring(files, place.store(), path);
}

}  // namespace fugue
