#include <algorithm>
#include <span>

#include "commands/sync/commands.hpp"
#include "commands/sync/view.hpp"
#include "format/json.hpp"
#include "io/calendar.hpp"
#include "text/printable.hpp"

namespace fugue::cli {
namespace {

// The changes of one sync.
using Run = std::span<const LoggedChange>;

Json run_json(Run run, bool has_words) {
  std::vector<Json> changes;
  for (const LoggedChange& change : run) {
    Json::Members members = event_members(change.event);
    members.emplace_back("how", Json::string(name_of(change.cause)));
    members.emplace_back("version",
                         change.version > 0 ? Json::number(change.version) : Json::null());
    members.emplace_back("combined", Json::boolean(change.is_combined));
    std::vector<Json> devices;
    for (const std::string& name : change.devices) devices.push_back(Json::string(name));
    members.emplace_back("devices", Json::array(devices));
    std::vector<Json> lines;
    for (const std::string& line : change.taken_out) lines.push_back(Json::string(line));
    if (!lines.empty()) members.emplace_back("taken_out", Json::array(lines));
    if (has_words) members.emplace_back("words", Json::string(change.words));
    changes.push_back(Json::object(members));
  }
  return Json::object({{"time", seconds_json(run[0].time)}, {"changes", Json::array(changes)}});
}

// A carried PATH may have no FOLDER, so its own changes are only recorded.
std::string run_lines(Run run, bool is_carried) {
  std::string lines = exact_local_time(run[0].time) + "\n";
  for (const LoggedChange& change : run) {
    if (change.cause == Cause::merged) {
      lines += text("  merged:   {} into {} (kept as version {})\n",
                    printable(change.event.old_path), printable(change.event.path), change.version);
      continue;
    }
    const bool is_from_copy =
        is_carried && change.cause == Cause::received &&
        std::ranges::any_of(run, [&](const LoggedChange& it) {
          return it.cause == Cause::merged && it.event.path == change.event.path;
        });
    std::string from;
    for (const std::string& name :
         is_from_copy ? std::vector<std::string>{"its conflict copy"} : change.devices)
      from += (from.empty() ? ", from " : " and ") + printable(name);
    lines += text("  {:<9} {}{}{}{}\n",
                  text("{}:", is_carried && change.cause == Cause::local ? "recorded"
                                                                         : name_of(change.cause)),
                  printable(event_line(change.event)),
                  change.version > 0 ? text(" (was version {})", change.version) : "",
                  change.cause == Cause::received ? from : "",
                  change.is_combined ? ", with two edits combined in a sentence" : "");
    for (const std::string& line : change.taken_out)
      lines += text("    taken out: {}\n", printable(line));
    lines += change.words;
  }
  return lines;
}

int show_log(Context& context, const Arguments& arguments) {
  const std::string resolved = context.files.resolve(arguments.get("PATH", "."));
  const std::size_t most = arguments.size("--last", ~std::size_t{0});
  const bool has_words = arguments.has("--patch");
  const bool is_json = arguments.has("--json");
  const Time since = time_asked(context, arguments, "--since").value_or(0);
  std::string output;
  for (const SyncedPath& synced : SyncedPath::find(resolved, &context.files)) {
    Log log = synced.log(resolved, {most, has_words, !is_json && context.has_colour(), since});
    for (auto first = log.changes.begin(); first != log.changes.end();) {
      const auto end = std::find_if(first, log.changes.end(),
                                    [&](const LoggedChange& it) { return it.time != first->time; });
      std::reverse(first, end);
      output += is_json ? printable(run_json({first, end}, has_words).text()) + "\n"
                        : run_lines({first, end}, synced.is_carried());
      first = end;
    }
    tell_damage(context, synced, log);
  }
  context.terminal.write_output(output);
  if (output.empty() && most > 0)
    context.say("no sync has changed anything here, as far as the history goes");
  return done;
}

}  // namespace

Command log_command() {
  return {"log",
          "Show what each sync sent and received, newest first",
          {{"PATH", "A synced folder or file; the current folder by default",
            Operand::Count::optional}},
          {{"--patch", "", "Show the changed words", 'p'},
           {"--last", "N", "Only so many syncs", 'n'},
           {"--since", "TIME", "Only the syncs since then: yesterday, 17:00, 2026-03-02, 3d"},
           {"--json", "", "Print one JSON object for each sync"}},
          "fugue log -p notes/plan.md",
          show_log};
}

}  // namespace fugue::cli
