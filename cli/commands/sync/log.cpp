#include <algorithm>

#include "commands/sync/commands.hpp"
#include "commands/sync/view.hpp"
#include "diff/show_diff.hpp"
#include "format/json.hpp"
#include "io/calendar.hpp"
#include "text/form.hpp"
#include "text/printable.hpp"

namespace fugue::cli {
namespace {

using Run = std::vector<const Revision*>;

// Newest first, and within each in the order of the changes.
std::vector<Run> runs_of(const std::vector<const Revision*>& revisions) {
  std::vector<Run> runs;
  for (const Revision* revision : revisions) {
    if (revision->is_inherited) continue;
    if (runs.empty() || runs.back()[0]->run != revision->run) runs.emplace_back();
    runs.back().push_back(revision);
  }
  std::ranges::reverse(runs);
  return runs;
}

FileEvent event_of(const Revision& revision) {
  return event_between(revision.before.path, revision.after.path, revision.cause == Cause::local);
}

std::string changed_words(History& history, const Revision& revision, bool colour) {
  if (revision.before.content == revision.after.content) return {};
  if (revision.before.blob || revision.after.blob) {
    const auto what = [](const Version& version) {
      return version.blob ? "an attachment of " + size_text(version.blob.size)
             : version    ? "text"
                          : "nothing";
    };
    return text("{} in place of {}\n", what(revision.after), what(revision.before));
  }
  Text before;
  Text after;
  try {
    after = read_text(history.bytes_of(revision.after));
    before = read_text(history.bytes_of(revision.before));
  } catch (const Error& error) {
    return printable(error.what()) + "\n";
  }
  const std::string view = word_diff_view({{}, before.content}, {{}, after.content}, colour);
  // The line above it has the names.
  const std::size_t first_hunk = view.find("@@");
  return first_hunk == std::string::npos ? "" : view.substr(view.rfind('\n', first_hunk) + 1);
}

Json run_json(History& history, const Run& run, bool has_words) {
  std::vector<Json> changes;
  for (const Revision* revision : run) {
    Json::Members members = event_members(event_of(*revision));
    members.emplace_back("how", Json::string(name_of(revision->cause)));
    members.emplace_back("version",
                         revision->number > 0 ? Json::number(revision->number) : Json::null());
    members.emplace_back("combined", Json::boolean(revision->is_combined));
    if (has_words)
      members.emplace_back("words", Json::string(changed_words(history, *revision, false)));
    changes.push_back(Json::object(members));
  }
  return Json::object({{"time", seconds_json(run[0]->run)}, {"changes", Json::array(changes)}});
}

std::string run_lines(History& history, const Run& run, bool has_words, bool colour) {
  std::string lines = exact_local_time(run[0]->run) + "\n";
  for (const Revision* revision : run) {
    lines += text("  {:<9} {}{}{}\n", text("{}:", name_of(revision->cause)),
                  printable(event_line(event_of(*revision))),
                  revision->number > 0 ? text(" (was version {})", revision->number) : "",
                  revision->is_combined ? ", with two edits combined in a sentence" : "");
    if (has_words) lines += changed_words(history, *revision, colour);
  }
  return lines;
}

int show_log(Context& context, const Arguments& arguments) {
  const std::string resolved = context.files.resolve(arguments.get("PATH", "."));
  const std::size_t most = arguments.size("--last", ~std::size_t{0});
  const bool has_words = arguments.has("--patch");
  const bool colour = context.has_colour();
  // It is written after the lock is given up, since a pager may hold it for long.
  std::string output;
  for (const Place& place : find_places(context.files, resolved)) {
    Store store(context.files, place.store(), true);
    History history(context.files, place, store);
    std::vector<Run> runs = runs_of(history.revisions_of(place.inner_path(resolved)));
    runs.resize(std::min(runs.size(), most));
    for (const Run& run : runs) {
      output += arguments.has("--json") ? printable(run_json(history, run, has_words).text()) + "\n"
                                        : run_lines(history, run, has_words, colour);
    }
    tell_damage(context, place, history);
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
           {"--json", "", "Print one JSON object for each sync"}},
          "fugue log -p notes/plan.md",
          show_log};
}

}  // namespace fugue::cli
