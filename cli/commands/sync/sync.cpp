#include <algorithm>
#include <set>

#include "commands/sync/commands.hpp"
#include "commands/sync/encryption.hpp"
#include "commands/sync/notify.hpp"
#include "commands/sync/rollback.hpp"
#include "commands/sync/view.hpp"
#include "io/system.hpp"
#include "text/printable.hpp"

namespace fugue::cli {
namespace {

// Tells what is new in each sync of one path.
class Teller {
 public:
  Teller(Context& context, const Arguments& arguments, SyncedPath place)
      : context_(context),
        place_(std::move(place)),
        folder_(arguments.get("FOLDER")),
        notifier_(arguments.has("--dry-run") ? "" : arguments.get("--notify")),
        is_verbose_(arguments.has("--verbose")),
        is_dry_run_(arguments.has("--dry-run")) {}

  // Gives the exit status.
  int tell(const SyncReport& report) {
    told_before_ = std::exchange(told_, {});
    tell_folders(report);
    if (report.folders.empty() && !place_.is_carried())
      tell_once(place_.path() + ": it has no FOLDER now; run `fugue sync PATH FOLDER`");
    print_events(context_, report.events, report.folders.empty() ? "recorded" : "", is_verbose_);
    tell_new_overlaps(context_, place_, report);
    int status = done;
    for (const SyncNotice& notice : report.notices) {
      if (notice.is_news) told_before_.erase(notice_line(notice));
      if (!notice.is_old) tell_once(notice_line(notice));
      if (notice.kind == SyncNotice::Kind::held_removals) status = std::max(status, answer_is_no);
      if (notice.kind == SyncNotice::Kind::failed && !notice.is_old) status = failed;
    }
    notify(context_, notifier_, place_, report);
    tell_transfers(report.transfers);
    if (report.events.empty() && report.published > 0 && told_.empty() && !is_dry_run_)
      context_.say("sent what FOLDER lacked");
    is_idle_ = report.events.empty() && report.published == 0 && told_.empty();
    if (report.is_partial) told_.merge(told_before_);  // What it has not looked at still holds.
    return status;
  }

  // For an error that a watch outlasts.
  void tell(const Error& error) {
    const std::string line = text("fugue: {}", error.what());
    if (std::exchange(told_, {line}).contains(line)) return;
    notify_of(error);
    context_.say(line);
  }

  void notify_of(const Error& error) const {
    notify(context_, notifier_, place_, {SyncNotice::Kind::failed, place_.path(), error.what()});
  }

  bool is_idle() const { return is_idle_; }

 private:
  void tell_folders(const SyncReport& report) {
    if (!report.created_folder.empty()) {
      context_.say(text("created {}; name the same FOLDER on each other device",
                        folder_.empty() ? report.created_folder : folder_));
    }
    for (const std::string& folder : report.folders) {
      const bool is_missing = std::ranges::any_of(report.notices, [&](const SyncNotice& notice) {
        return notice.kind == SyncNotice::Kind::missing_folder && notice.path == folder;
      });
      if (is_missing) {
        missing_.insert(folder);
      } else if (missing_.erase(folder) > 0) {
        context_.say(folder + ": the folder is back");
      }
    }
  }

  void tell_transfers(const std::vector<Transfer>& transfers) {
    constexpr std::size_t most_lines = 5;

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
  SyncedPath place_;
  std::string folder_;  // As it was typed, so that a slip in it shows.
  std::string notifier_;
  bool is_verbose_;
  bool is_dry_run_;
  std::set<std::string> missing_;
  std::set<std::string> told_;
  std::set<std::string> told_before_;
  bool is_idle_ = true;
};

int sync_once(Context& context, const Arguments& arguments, const std::vector<SyncedPath>& paths,
              SyncOptions options) {
  ProgressLine progress(context);
  options.progress = progress.shower();
  int status = done;
  bool is_idle = true;
  for (const SyncedPath& path : paths) {
    Teller teller(context, arguments, path);
    SyncReport report;
    try {
      report = path.sync(options);
    } catch (const Error& error) {
      teller.notify_of(error);
      throw;
    }
    progress.wipe();
    status = std::max(status, teller.tell(report));
    is_idle = is_idle && teller.is_idle();
  }
  if (!options.device_to_forget.empty() && !options.dry_run)
    context.say(options.device_to_forget + ": forgotten; it is listed again if it ever syncs");
  if (is_idle || options.dry_run)
    context.say(is_idle ? "up to date" : "dry run: nothing was changed");
  return status;
}

int keep_syncing(Context& context, const Arguments& arguments, const std::vector<SyncedPath>& paths,
                 SyncOptions first) {
  std::vector<Teller> tellers;
  tellers.reserve(paths.size());
  for (const SyncedPath& path : paths) tellers.emplace_back(context, arguments, path);
  ProgressLine progress(context);
  first.progress = progress.shower();
  const auto on_report = [&](std::size_t at, const SyncReport& report) {
    progress.wipe();
    tellers[at].tell(report);
    return true;
  };
  const auto on_error = [&](std::size_t at, const Error& error) {
    progress.wipe();
    tellers[at].tell(error);
  };
  try {
    watch(paths, {std::move(first), arguments.has("--poll"), on_report, on_error,
                  [&] { context.say("watching for changes; Ctrl-C stops"); }});
  } catch (const Error& error) {
    tellers[0].notify_of(error);
    throw;
  }
  return done;
}

int sync_places(Context& context, const Arguments& arguments) {
  arguments.allow_one_of({"--watch", "--dry-run", "--forget"});
  arguments.allow_one_of({"--encrypt", "--forget"});
  arguments.allow_one_of({"--carried", "--forget"});
  arguments.allow_one_of({"--link-keys", "--forget"});
  if (arguments.has("--log")) detach(arguments.get("--log"));
  const std::string path = arguments.get("PATH", ".");
  SyncOptions options;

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
  if (arguments.has("--device")) options.device_name = arguments.get("--device");
  arguments.allow_one_of({"--report", "--no-report"});
  if (arguments.has("--report") || arguments.has("--no-report"))
    options.report_note = arguments.get("--report");
  options.device_to_forget = arguments.get("--forget-device");
  if (arguments.has("--poll") && !arguments.has("--watch")) refuse("--poll needs --watch");

  if (arguments.has("--forget")) {
    const std::string folder = arguments.get("FOLDER");
    if (folder.empty()) refuse("--forget needs both names: `fugue sync PATH FOLDER --forget`");
    for (const SyncedPath& synced : SyncedPath::find(path, &context.files))
      synced.forget_folder(folder);
    context.say(folder + ": forgotten; its files are left as they are");
    return done;
  }

  const std::vector<SyncedPath> paths = paths_to_sync(context, arguments);
  if (!paths[0].was_synced()) tell_dot_folders(context, paths[0]);
  if (!paths[0].was_synced() && paths[0].is_carried() && !options.dry_run)
    context.say(
        text("{}: each sync now merges its conflict copies; `fugue service install {}` keeps that "
             "running",
             path, typed(path)));
  return (arguments.has("--watch") ? keep_syncing : sync_once)(context, arguments, paths, options);
}

}  // namespace

Command sync_command() {
  return {
      "sync",
      "Keep a folder in step through a shared FOLDER",
      {{"PATH", "Your folder, or one file; the current folder by default",
        Operand::Count::optional},
       {"FOLDER", "What Dropbox or a stick carries, or a git URL; it is remembered",
        Operand::Count::optional}},
      {{"--carried", "", "Syncthing or Dropbox carries PATH itself: merge their conflict copies"},
       {"--watch", "", "Keep running, and sync whenever something changes"},
       {"--poll", "", "With --watch, look every two seconds, as network drives need"},
       dry_run_option(),
       {"--verbose", "", "Name every file, even where there are many", 'v'},
       {"--notify", "COMMAND",
        "Run this for each new thing that needs you, with JSON as its input; or desktop"},
       {"--log", "FILE", "Add all output to this file, and keep no window open"},
       {"--allow-removals", "", "Send the removals that are held back"},
       {"--device", "NAME", "Call this device so, from now on; at first it has the host's name"},
       {"--forget-device", "NAME", "Stop listing a device that is used no more"},
       {"--report", "NOTE", "From now on, list what needs you in PATH/NOTE"},
       {"--no-report", "", "Stop keeping that note"},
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
