#include "sync/history/restore.hpp"

#include <algorithm>

#include "commands/sync/amend.hpp"
#include "commands/sync/commands.hpp"
#include "commands/sync/view.hpp"
#include "commands/sync/way_out.hpp"
#include "io/calendar.hpp"
#include "io/paths.hpp"
#include "outputs.hpp"
#include "sync/device.hpp"
#include "sync/way_out.hpp"

namespace fugue::cli {
namespace {

std::string_view reason_for(const Revision& revision) {
  if (!revision.after) return "removed";
  if (revision.is_suspect) return "stale save";
  if (revision.cause == Cause::local) return "edited";
  return revision.cause == Cause::received ? "replaced" : "restored over";
}

void list_versions(Context& context, const std::string& name, const std::string& resolved) {
  std::optional<Time> latest;
  for (const Place& place : find_places(context.files, resolved)) {
    Store store(context.files, place.store(), true);
    const History history(context.files, place, store);
    for (const Revision* revision : history.revisions_of(place.inner_path(resolved))) {
      if (revision->number == 0) continue;
      latest = std::max(latest.value_or(0), revision->run);
      context.print(text("{:>5}  {}  {:<13}  {}", revision->number, local_time(revision->run),
                         reason_for(*revision), revision->before.path));
    }
    tell_damage(context, place, history);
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
  if (kind != FileKind::missing) return kind == FileKind::folder;
  const Place place = one_place(context, resolved);
  const std::string path = place.inner_path(resolved);
  Store store(context.files, place.store(), true);
  const History history(context.files, place, store);
  return find_version(history, path, {}) == nullptr &&
         std::ranges::any_of(history.revisions(), [&](const Revision& revision) {
           return lies_in(revision.before, path) && revision.before.path != path;
         });
}

// Of several files that are synced alone, a number picks one.
Place place_of_version(Context& context, const std::string& resolved,
                       std::optional<std::uint64_t> number) {
  std::vector<Place> places = find_places(context.files, resolved);
  if (places.size() == 1 || !number) return one_place(context, resolved);
  const Place first = places[0];
  std::erase_if(places, [&](const Place& place) {
    Store store(context.files, place.store(), true);
    return find_version(History(context.files, place, store), {}, number) == nullptr;
  });
  if (places.size() > 1) refuse("several files have a version {}; name one of them", *number);
  return places.empty() ? first : places[0];
}

[[noreturn]] void refuse_version(const std::string& name) {
  refuse(
      "{}: no such version is kept; `fugue restore --list` shows those that are, and `fugue export "
      "FOLDER --path` gets a file's last text",
      name);
}

std::optional<Time> time_asked(const Context& context, const Arguments& arguments) {
  if (!arguments.has("--at")) return {};
  const std::optional<Time> time = parse_time(arguments.get("--at"), context.files.now());
  if (!time) {
    refuse("--at takes a time such as 2026-03-02, '2026-03-02 14:05', 2h or 3d, not '{}'",
           arguments.get("--at"));
  }
  return time;
}

void write_version(Context& context, const Place& place, const std::string& output,
                   const std::function<Version(History&, const Index&)>& pick) {
  Version version;
  std::string bytes;
  {
    Store store(context.files, place.store(), true);
    History history(context.files, place, store);
    version = pick(history, store.index());
    bytes = history.bytes_of(version);
  }
  if (version.blob) {
    write_attachment(context, version.path, find_supply(context.files, place, version.blob),
                     output);
    return;
  }
  Outputs outputs(context, {output});
  outputs.write_text(output, std::move(bytes));
  outputs.commit();
}

int restore(Context& context, const Arguments& arguments) {
  arguments.allow_one_of({"--list", "--id", "--at"});
  arguments.allow_one_of({"--list", "--output", "--dry-run"});
  const std::string name = arguments.get("PATH", ".");
  const std::string resolved = context.files.resolve(name);
  const std::optional<Time> time = time_asked(context, arguments);
  std::optional<std::uint64_t> number;
  if (arguments.has("--id")) number = arguments.number("--id");

  const bool is_folder = !number && names_folder(context, resolved);
  if (is_folder && arguments.has("--output"))
    refuse("-o takes one version; name a file, or give --id N");
  if (arguments.has("--list") || (is_folder && !time)) {
    list_versions(context, name, resolved);
    return done;
  }

  const Place place = place_of_version(context, resolved, number);
  const std::string path = place.inner_path(resolved);
  if (arguments.has("--output")) {
    write_version(context, place, arguments.get("--output"),
                  [&](History& history, const Index& index) {
                    if (time) return version_at(history, index, path, *time);
                    const Revision* revision = find_version(history, path, number);
                    if (revision == nullptr) refuse_version(name);
                    return revision->before;
                  });
    return done;
  }

  const auto job = [&](Device& device) {
    if (time) restore_to_time(device, path, *time);
    const std::optional<Time> from = time ? time : restore_version(device, path, number);
    if (!from) refuse_version(name);
    return *from;
  };
  const auto tell = [&](Time from, bool has_changed_files) {
    const std::string& shown = path.empty() ? name : path;
    if (arguments.has("--dry-run")) return;
    context.say(
        time && !has_changed_files
            ? text("{}: nothing differs from {}; `fugue log` shows when it changed", shown,
                   exact_local_time(from))
            : text("{}: restored from {}; the next sync sends it, and `fugue undo` takes it back",
                   shown, local_time(from)));
  };
  // A named time or version gives the same files however often it is restored.
  const std::string words = time || number ? "" : "restore " + path;
  return amend_place(context, arguments, place, {Cause::restored, words, job, tell});
}

}  // namespace

Command restore_command() {
  return {"restore",
          "List or bring back earlier versions of synced files",
          {{"PATH", "A file to bring back, or a synced folder to list", Operand::Count::optional}},
          {{"--list", "", "Only list the kept versions"},
           {"--id", "N", "Take this version instead of the last"},
           {"--at", "TIME", "A file or a whole folder as it was then: 2026-03-02 14:05, 2h, 3d"},
           {"--output", "FILE", "Write the version here instead of into its file", 'o'},
           dry_run_option()},
          "fugue restore notes --at 2h",
          restore};
}

}  // namespace fugue::cli
