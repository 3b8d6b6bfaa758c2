#include <algorithm>
#include <set>

#include "commands/sync/amend.hpp"
#include "commands/sync/commands.hpp"
#include "commands/sync/encryption.hpp"
#include "commands/sync/notify.hpp"
#include "commands/sync/view.hpp"
#include "io/paths.hpp"
#include "io/system.hpp"
#include "io/watcher.hpp"
#include "sync/sync.hpp"

namespace fugue::cli {
namespace {

// Syncs places, once or again and again, and tells what is new each time.
class Syncer {
 public:
  Syncer(Context& context, const Arguments& arguments, std::vector<Place> places,
         SyncOptions options)
      : context_(context),
        places_(std::move(places)),
        options_(std::move(options)),
        notifier_(arguments.get("--notify")),
        is_verbose_(arguments.has("--verbose")) {}

  int run() {
    told_before_ = std::exchange(told_, {});
    is_partial_ = false;
    std::vector<std::string> folders;
    is_idle_ = true;
    is_in_doubt_ = false;
    int status = done;
    for (std::size_t at = 0; at < places_.size(); ++at) {
      options_.doubts = doubts_.empty() ? nullptr : &doubts_[at];
      if (options_.doubts != nullptr)
        options_.on_interlude = [this, at](const SyncReport& report) { tell(places_[at], report); };
      const SyncReport report = sync_one(places_[at]);
      tell(places_[at], report);
      tell_transfers(report.transfers);
      is_partial_ = report.is_partial;
      folders.insert(folders.end(), report.watched.begin(), report.watched.end());
      is_in_doubt_ = is_in_doubt_ || report.is_in_doubt;
      for (const Notice& notice : report.notices) {
        if (notice.kind == Notice::Kind::held_removals) status = std::max(status, answer_is_no);
        if (notice.kind == Notice::Kind::failed && !notice.is_old) status = failed;
      }
    }
    if (is_partial_) {
      told_.merge(told_before_);  // What it has not looked at still holds.
    } else {
      folders_ = std::move(folders);
    }
    return status;
  }

  int watch(bool polls) {
    Watcher watcher(polls);
    // A FOLDER that is away now may come back, and the watch outlasts any later error too.
    options_.tolerates_absence = true;
    options_.is_told_to_stop = [&watcher] { return watcher.is_told_to_stop(); };
    doubts_.resize(places_.size());
    if (places_.size() == 1) options_.lookout = &lookout_;
    run();
    // These were given for this moment. A later command's word must stand against them.
    options_.folder.clear();
    options_.allows_removals = false;
    options_.history_days.reset();
    options_.has_attachments.reset();
    context_.say("watching for changes; Ctrl-C stops");
    is_watching_ = true;
    while ((!is_partial_ && watcher.watch(folders_)) ||
           watcher.wait(!missing_.empty() || is_in_doubt_)) {
      lookout_.changes = watcher.take_changes();
      try {
        run();
      } catch (const Error& error) {
        tell_once(text("fugue: {}", error.what()));
      }
    }
    return done;
  }

  bool is_idle() const { return is_idle_; }

 private:
  SyncReport sync_one(const Place& place) {
    try {
      // A sync would make the folder anew, on the mount point of a drive that is gone.
      if (is_watching_ && context_.files.status(place.store()).kind != FileKind::folder)
        refuse("{}: it is gone; the watch goes on when it is back", place.store());
      return sync_with_progress(context_, place, options_);
    } catch (const Error& error) {
      if (!options_.dry_run && !told_before_.contains(text("fugue: {}", error.what())))
        notify(context_, notifier_, place, {Notice::Kind::failed, place.path(), error.what()});
      throw;
    }
  }

  void tell_folders(const SyncReport& report) {
    if (!report.created_folder.empty()) {
      context_.say(text("created {}; name the same FOLDER on each other device",
                        name_of_path(report.created_folder)));
    }
    for (const std::string& folder : report.folders) {
      const bool is_missing = std::ranges::any_of(report.notices, [&](const Notice& notice) {
        return notice.kind == Notice::Kind::missing_folder && notice.path == folder;
      });
      if (is_missing) {
        missing_.insert(folder);
      } else if (missing_.erase(folder) > 0) {
        context_.say(folder + ": the folder is back");
      }
    }
  }

  void tell(const Place& place, const SyncReport& report) {
    tell_folders(report);
    if (is_watching_ && report.folders.empty())
      tell_once(place.path() + ": it has no FOLDER now; run `fugue sync PATH FOLDER`");
    print_events(context_, report.events, {}, is_verbose_);
    tell_new_overlaps(context_, place, report);
    for (const Notice& notice : report.news) told_before_.erase(notice_line(notice));
    for (const Notice& notice : report.notices) {
      if (!notice.is_old) tell_once(notice_line(notice));
    }
    is_idle_ = is_idle_ && report.events.empty() && report.published == 0 && told_.empty();
    if (!options_.dry_run) notify(context_, notifier_, place, report);
  }

  void tell_transfers(const std::vector<Transfer>& transfers) {
    constexpr std::size_t most_lines = 5;
    is_idle_ = is_idle_ && transfers.empty();
    if (transfers.size() <= most_lines || is_verbose_) {
      for (const Transfer& transfer : transfers) tell_once(transfer_line(transfer));
      return;
    }
    std::uint64_t size = 0;
    for (const Transfer& transfer : transfers) size += transfer.size;
    tell_once(text("on their way: {} attachments, {}; `fugue status` lists them", transfers.size(),
                   size_text(size)));
  }

  void tell_once(const std::string& line) {
    if (told_.insert(line).second && !told_before_.contains(line)) context_.say(line);
  }

  Context& context_;
  std::vector<Place> places_;
  SyncOptions options_;
  std::string notifier_;
  bool is_verbose_;
  std::vector<Doubts> doubts_;  // For each place, in a watch.
  Lookout lookout_;
  std::vector<std::string> folders_;
  std::set<std::string> missing_;
  std::set<std::string> told_;
  std::set<std::string> told_before_;
  bool is_idle_ = true;
  bool is_partial_ = false;
  bool is_in_doubt_ = false;
  bool is_watching_ = false;
};

int sync_places(Context& context, const Arguments& arguments) {
  arguments.allow_one_of({"--watch", "--dry-run", "--forget"});
  arguments.allow_one_of({"--encrypt", "--forget"});
  arguments.allow_one_of({"--link-keys", "--forget"});
  if (arguments.has("--log")) detach(arguments.get("--log"));
  const std::string path = arguments.get("PATH", ".");
  SyncOptions options;
  options.folder = arguments.get("FOLDER");
  options.dry_run = arguments.has("--dry-run");
  options.allows_removals = arguments.has("--allow-removals");
  if (arguments.has("--keep-days")) {
    constexpr std::uint64_t most_days = 36'500;
    options.history_days = arguments.number("--keep-days");
    if (options.history_days < 1U || options.history_days > most_days)
      refuse("--keep-days takes a number from 1 to {}", most_days);
  }
  arguments.allow_one_of({"--attachments", "--no-attachments"});
  if (arguments.has("--attachments") || arguments.has("--no-attachments"))
    options.has_attachments = arguments.has("--attachments");
  if (arguments.has("--poll") && !arguments.has("--watch")) refuse("--poll needs --watch");

  if (arguments.has("--forget")) {
    if (options.folder.empty())
      refuse("--forget needs both names: `fugue sync PATH FOLDER --forget`");
    for (const Place& place : find_places(context.files, path))
      forget_folder(context.files, place, options.folder);
    context.say(options.folder + ": forgotten; its files are left as they are");
    return done;
  }

  std::vector<Place> places = places_to_sync(context, arguments, options);
  if (!was_synced(context.files, places[0])) tell_dot_folders(context, places[0]);
  Syncer syncer(context, arguments, std::move(places), options);
  if (arguments.has("--watch")) return syncer.watch(arguments.has("--poll"));
  const int status = syncer.run();
  if (syncer.is_idle()) {
    context.say("up to date");
  } else if (options.dry_run) {
    context.say("dry run: nothing was changed");
  }
  return status;
}

}  // namespace

Command sync_command() {
  return {
      "sync",
      "Keep a folder in step through a shared FOLDER",
      {{"PATH", "Your folder, or one file; the current folder by default",
        Operand::Count::optional},
       {"FOLDER", "What Dropbox, a stick or git carries; it is remembered",
        Operand::Count::optional}},
      {{"--watch", "", "Keep running, and sync whenever something changes"},
       {"--poll", "", "With --watch, look every two seconds, as network drives need"},
       dry_run_option(),
       {"--verbose", "", "Name every file, even where there are many", 'v'},
       {"--notify", "COMMAND",
        "Run this for each new thing that needs you, with JSON as its input; or desktop"},
       {"--log", "FILE", "Add all output to this file, and keep no window open"},
       {"--allow-removals", "", "Send the removals that are held back"},
       {"--keep-days", "N", "Keep the history for so long, from now on; 90 at first"},
       {"--attachments", "", "Sync files that are not text too, from now on"},
       {"--no-attachments", "", "Leave those out on this device, from now on"},
       {"--encrypt", "", "Insist on an encrypted FOLDER, and start one where it is new or empty"},
       passphrase_option(),
       {"--link-keys", "", "Join the keys of devices that started one encrypted FOLDER at once"},
       {"--forget", "", "Stop using FOLDER"}},
      "fugue sync notes ~/Dropbox/notes-sync",
      sync_places};
}

}  // namespace fugue::cli
