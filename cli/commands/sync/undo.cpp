
#include "commands/sync/commands.hpp"
#include "commands/sync/rollback.hpp"
#include "io/calendar.hpp"

namespace fugue::cli {
namespace {

int undo(Context& context, const Arguments& arguments) {
  const std::string name = arguments.get("PATH", ".");
  const SyncedPath synced = one_synced_path(context, name);
  const auto tell_result = [&](const Rollback& rollback) {
    const std::string when = exact_local_time(rollback.subject);
    if (!rollback.was_held_back && rollback.report.events.empty()) {
      context.say(text("nothing is left to take back of what came at {}", when));
    } else if (!arguments.has("--dry-run")) {
      context.say(
          rollback.was_held_back
              ? "the files are back"
              : text("took back what came at {}; the next sync does so on every device, and "
                     "`fugue restore FILE` reverses it",
                     when));
    }
    if (rollback.own_later) {
      context.say(text("your own later changes stay; if you meant the last of those, run {}",
                       restore_command_before(name, *rollback.own_later)));
    }
  };
  return run_rollback(
      context, arguments, synced, Cause::undone,
      [&](const SyncOptions& options, const SyncedPath::Tell& tell) {
        synced.undo(name, options, tell);
      },
      tell_result);
}

}  // namespace

Command undo_command() {
  return {"undo",
          "Take back what the last sync brought in, and keep later edits",
          {{"PATH", "A synced folder, or a part of one; the current folder by default",
            Operand::Count::optional}},
          {dry_run_option(), {"--allow-removals", "", "Even where that removes most files"}},
          "fugue undo notes",
          undo};
}

}  // namespace fugue::cli
