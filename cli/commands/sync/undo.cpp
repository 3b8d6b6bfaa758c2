#include "sync/history/undo.hpp"

#include "commands/sync/amend.hpp"
#include "commands/sync/commands.hpp"
#include "io/calendar.hpp"

namespace fugue::cli {
namespace {

int undo(Context& context, const Arguments& arguments) {
  const std::string name = arguments.get("PATH", ".");
  const Place place = one_place(context, name);
  const std::string path = place.inner_path(context.files.resolve(name));
  std::optional<Undoing> undoing;
  bool was_held_back = false;
  const auto job = [&](Device& device) {
    undoing = undo_last(device, path);
    if (!undoing) {
      refuse(
          "{}: no sync has changed it, as far as the history goes; `fugue restore` brings back "
          "what you changed yourself",
          name);
    }
    was_held_back = undoing->run == device.run;
    return undoing->run;
  };
  const auto tell = [&](Time run, bool has_changed_files) {
    const std::string when = exact_local_time(run);
    if (!was_held_back && !has_changed_files) {
      context.say(text("nothing is left to take back of what came at {}", when));
    } else if (!arguments.has("--dry-run")) {
      context.say(was_held_back
                      ? "the files are back"
                      : text("took back what came at {}; the next sync sends that on, and "
                             "`fugue restore FILE` reverses it",
                             when));
    }
    if (undoing->own_run) {
      context.say(text("your own later changes stay; if you meant the last of those, run {}",
                       restore_command_before(name, *undoing->own_run)));
    }
  };
  // Whatever its path, an undo goes no further while an earlier one is unfinished.
  return amend_place(context, arguments, place, {Cause::undone, "undo", job, tell});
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
