
#include <algorithm>

#include "commands/sync/commands.hpp"
#include "commands/sync/rollback.hpp"
#include "commands/sync/view.hpp"
#include "commands/sync/way_out.hpp"
#include "io/calendar.hpp"
#include "io/paths.hpp"
#include "outputs.hpp"

namespace fugue::cli {
namespace {

std::string_view reason_for(const LoggedChange& change) {
  if (change.event.kind == FileEvent::Kind::removed) return "removed";
  if (change.is_suspect) return "stale save";
  if (change.cause == Cause::merged) return "conflict copy";
  if (change.cause == Cause::local) return "edited";
  return change.cause == Cause::received ? "replaced" : "restored over";
}

void list_versions(Context& context, const std::string& name) {
  std::optional<Time> latest;
  for (const SyncedPath& synced : SyncedPath::find(name, &context.files)) {
    Log log = synced.versions(name);
    std::ranges::reverse(log.changes);
    for (const LoggedChange& change : log.changes) {
      latest = std::max(latest.value_or(0), change.time);
      context.print(
          text("{:>5}  {}  {:<13}  {}", change.version, local_time(change.time), reason_for(change),
               change.event.old_path.empty() ? change.event.path : change.event.old_path));
    }
    tell_damage(context, synced, log);
  }
  if (!latest) {
    context.say("nothing is kept: no sync has replaced or removed text here lately");
    return;
  }
  context.say(
      "`fugue restore FILE` brings back its last version, and --id N another; -o - only shows it");
  context.say(restore_command_before(name, *latest) +
              " puts all back as it was before the last of these");
}

// Whether a path is a folder, or was one until its files were removed.
bool names_folder(Context& context, const std::string& resolved) {
  const FileKind kind = context.files.status(resolved).kind;
  return kind == FileKind::missing ? one_synced_path(context, resolved).was_folder(resolved)
                                   : kind == FileKind::folder;
}

// Of several files that are synced alone, a number picks one.
SyncedPath owner_of_version(Context& context, const std::string& resolved,
                            std::optional<std::uint64_t> number) {
  std::vector<SyncedPath> all = SyncedPath::find(resolved, &context.files);
  if (all.size() == 1 || !number) return one_synced_path(context, resolved);
  const SyncedPath first = all[0];
  std::erase_if(all, [&](const SyncedPath& it) {
    return std::ranges::count(it.versions(it.path()).changes, *number, &LoggedChange::version) == 0;
  });
  if (all.size() > 1) refuse("several files have a version {}; name one of them", *number);
  return all.empty() ? first : all[0];
}

void write_version(Context& context, const FileContent& content, const std::string& output) {
  if (content.is_attachment) return write_attachment(context, content.path, content, output);
  std::string bytes;
  content.read([&](std::string_view block) { bytes += block; });
  Outputs outputs(context, {output});
  outputs.write_text(output, std::move(bytes));
  outputs.commit();
}

int restore(Context& context, const Arguments& arguments) {
  arguments.allow_one_of({"--list", "--id", "--at"});
  arguments.allow_one_of({"--list", "--output", "--dry-run"});
  const std::string name = arguments.get("PATH", ".");
  const std::string resolved = context.files.resolve(name);
  const std::optional<Time> time = time_asked(context, arguments, "--at");
  std::optional<std::uint64_t> number;
  if (arguments.has("--id")) number = arguments.number("--id");

  const bool is_folder = !number && names_folder(context, resolved);
  if (is_folder && arguments.has("--output"))
    refuse("-o takes one version; name a file, or give --id N");
  if (arguments.has("--list") || (is_folder && !time)) {
    list_versions(context, name);
    return done;
  }

  const SyncedPath synced = owner_of_version(context, resolved, number);
  if (arguments.has("--output")) {
    write_version(context, synced.version(name, {number, time}), arguments.get("--output"));
    return done;
  }
  const auto tell_result = [&](const Rollback& rollback) {
    if (arguments.has("--dry-run")) return;
    const bool is_below = resolved != synced.root() && is_within(resolved, synced.root());
    std::string shown = is_below ? relative_path(resolved, synced.root()) : name;
    if (number && rollback.report.events.size() == 1) shown = rollback.report.events[0].path;
    context.say(
        time && rollback.report.events.empty()
            ? text("{}: nothing differs from {}; `fugue log` shows when it changed", shown,
                   exact_local_time(rollback.subject))
            : text("{}: restored from {}; the next sync sends it, and `fugue undo` takes it back",
                   shown, local_time(rollback.subject)));
  };
  return run_rollback(
      context, arguments, synced, Cause::restored,
      [&](const SyncOptions& options, const SyncedPath::Tell& tell) {
        synced.restore(name, {number, time}, options, tell);
      },
      tell_result);
}

}  // namespace

Command restore_command() {
  return {"restore",
          "List or bring back earlier versions of synced files",
          {{"PATH", "A file to bring back, or a synced folder to list", Operand::Count::optional}},
          {{"--list", "", "Only list the kept versions"},
           {"--id", "N", "Take this version instead of the last"},
           {"--at", "TIME", "A file or a whole folder as it was then: 2026-03-02 14:05, 17:00, 3d"},
           {"--output", "FILE", "Write the version here instead of into its file", 'o'},
           dry_run_option()},
          "fugue restore notes --at 2h",
          restore};
}

}  // namespace fugue::cli
