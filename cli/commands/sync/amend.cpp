#include "commands/sync/amend.hpp"

#include "commands/sync/view.hpp"
#include "io/calendar.hpp"
#include "sync/history/amendment.hpp"

namespace fugue::cli {

int amend_place(Context& context, const Arguments& arguments, const Place& place,
                const Request& request) {
  SyncOptions options;
  options.dry_run = arguments.has("--dry-run");
  options.allows_removals = arguments.has("--allow-removals");
  options.cause = request.cause;
  bool is_repeated = false;
  Time subject = 0;
  options.amend = [&](Device& device) {
    is_repeated = !amend_once(device, request.words, [&] { return request.job(device); });
    subject = device.index().amendment.subject;
  };
  const SyncReport report = sync_with_progress(context, place, options);
  print_events(context, report.events, name_of(request.cause), false);
  tell_new_overlaps(context, place, report);
  bool has_failed = false;
  for (const Notice& notice : report.notices) {
    if (!notice.is_old) context.say(notice_line(notice));
    has_failed = has_failed || notice.kind == Notice::Kind::failed;
  }
  const char* command = request.cause == Cause::undone ? "undo" : "restore";
  if (report.is_amendment_pending && !options.dry_run) {
    context.say(
        text("the {0} is not finished; the same command, or the next sync, finishes it", command));
  } else if (is_repeated) {
    context.say(
        text("this only {} the last {}, which had been cut short; run it again to go further",
             options.dry_run ? "would finish" : "finished", command));
  } else {
    request.tell(subject, !report.events.empty());
  }
  if (options.dry_run) {
    context.say("dry run: nothing was changed");
  } else if (!report.is_amendment_pending && !has_failed) {
    end_amendment(context.files, place);
  }
  return has_failed ? failed : done;
}

Place one_place(Context& context, const std::string& path) {
  const std::vector<Place> places = find_places(context.files, path);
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
