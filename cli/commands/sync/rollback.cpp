#include "commands/sync/rollback.hpp"

#include "commands/sync/view.hpp"
#include "io/calendar.hpp"

namespace fugue::cli {

int run_rollback(Context& context, const Arguments& arguments, const SyncedPath& synced,
                 Cause cause,
                 const std::function<void(const SyncOptions&, const SyncedPath::Tell&)>& call,
                 const SyncedPath::Tell& tell_result) {
  ProgressLine progress(context);
  const SyncOptions options{
      arguments.has("--dry-run"), arguments.has("--allow-removals"), {}, {}, progress.shower()};
  int status = done;
  call(options, [&](const Rollback& rollback) {
    progress.wipe();
    print_events(context, rollback.report.events, name_of(cause), false);
    tell_new_overlaps(context, synced, rollback.report);
    for (const SyncNotice& notice : rollback.report.notices) {
      if (!notice.is_old) context.say(notice_line(notice));
      if (notice.kind == SyncNotice::Kind::failed) status = failed;
    }
    const char* command = cause == Cause::undone ? "undo" : "restore";
    if (rollback.is_unfinished) {
      context.say(text("the {0} is not finished; the same command, or the next sync, finishes it",
                       command));
    } else if (rollback.is_repeat) {
      context.say(
          text("this only {} the last {}, which had been cut short; run it again to go further",
               options.dry_run ? "would finish" : "finished", command));
    } else {
      tell_result(rollback);
    }
    if (options.dry_run) context.say("dry run: nothing was changed");
  });
  return status;
}

SyncedPath one_synced_path(Context& context, const std::string& path) {
  const std::vector<SyncedPath> places = SyncedPath::find(path, &context.files);
  if (places.size() > 1) refuse("{}: several files here are synced alone; name one of them", path);
  return places[0];
}

std::string restore_command_before(const std::string& path, Time run) {
  return text("`fugue restore {} --at {}`", typed(path), typed(exact_local_time(run - one_second)));
}

Option dry_run_option() {
  return {"--dry-run", "", "Say what would happen, and change nothing"};
}

}  // namespace fugue::cli
