#include <algorithm>
#include <iterator>

#include "commands/files/asking.hpp"
#include "commands/files/commands.hpp"
#include "commands/files/git_conflicts.hpp"
#include "commands/sync/rollback.hpp"
#include "commands/sync/view.hpp"
#include "format/describe.hpp"
#include "notices.hpp"
#include "text/tokens.hpp"

namespace fugue::cli {
namespace {

// One text's open overlaps, and the indexes of those that the command is about.
struct Agenda {
  Unsettled unsettled;
  std::vector<std::size_t> wanted;
};

std::vector<Unsettled> unsettled_texts(Context& context, const Arguments& arguments) {
  std::vector<Unsettled> all;
  for (const std::string& path :
       arguments.has("PATH") ? arguments.all("PATH") : std::vector<std::string>{"."}) {
    if (arguments.has("--text") || !names_synced(context, path)) {
      all.push_back(unsettled_state(context, path, arguments.get("--text")));
      if (auto unmerged = unmerged_state(context, path)) all.push_back(std::move(*unmerged));
    } else {
      std::ranges::move(
          unsettled_files(context, path, arguments.has("--list") || arguments.has("--json")),
          std::back_inserter(all));
    }
  }
  return all;
}

std::vector<Agenda> agendas_of(Context& context, const Arguments& arguments) {
  const std::size_t line = arguments.size("--line");
  std::vector<Agenda> agendas;
  for (Unsettled& unsettled : unsettled_texts(context, arguments)) {
    Agenda agenda{std::move(unsettled), {}};
    for (std::size_t at = 0; at < agenda.unsettled.overlaps.size(); ++at) {
      const OpenOverlap& overlap = agenda.unsettled.overlaps[at];
      const std::size_t size = std::max<std::size_t>(split_lines(overlap.shown).size(), 1);
      if (!arguments.has("--line") || (overlap.line <= line && line < overlap.line + size)) {
        agenda.wanted.push_back(at);
      }
    }
    std::erase_if(agenda.unsettled.side_by_side,
                  [&](const Overlap& it) { return arguments.has("--line") && it.line != line; });
    const bool has_advice = !agenda.unsettled.advice.empty() && !arguments.has("--line");
    if (has_advice) context.say(agenda.unsettled.name + ": " + agenda.unsettled.advice);
    if (!agenda.wanted.empty() || !agenda.unsettled.side_by_side.empty() || has_advice)
      agendas.push_back(std::move(agenda));
  }
  if (arguments.has("--line") && agendas.size() > 1) {
    refuse("{} and {} both have an overlap at line {}; name one file", agendas[0].unsettled.name,
           agendas[1].unsettled.name, line);
  }
  return agendas;
}

Json overlap_json(const std::string& name, const OpenOverlap& overlap,
                  const OverlapDetails& details) {
  std::vector<Json> writers;
  for (const OverlapDetails::Writer& it : details.writers) {
    writers.push_back(
        Json::object({{"device", it.device.empty() ? Json::null() : Json::string(it.device)},
                      {"time", it.time == 0 ? Json::null() : seconds_json(it.time)}}));
  }
  std::vector<Json> versions;
  versions.reserve(overlap.versions.size());
  for (const std::string& version : overlap.versions) versions.push_back(Json::string(version));
  return Json::object({{"path", Json::string(name)},
                       {"line", Json::number(overlap.line)},
                       {"kind", Json::string(name_of(overlap.kind))},
                       {"shown", Json::string(overlap.shown)},
                       {"versions", Json::array(versions)},
                       {"writers", Json::array(writers)},
                       {"before", details.before ? Json::string(*details.before) : Json::null()}});
}

// One whose words stand side by side has a single version: its line as it is.
OpenOverlap as_it_stands(const Unsettled& unsettled, const Overlap& overlap) {
  const std::vector<std::string_view> lines = split_lines(unsettled.text);
  const std::string line(overlap.line - 1 < lines.size() ? lines[overlap.line - 1] : "");
  return {overlap, line, {line}};
}

std::string side_by_side_line(const Unsettled& unsettled, const Overlap& overlap) {
  return text(
      "{}:{}: {}, and their words stand side by side: {}; edit that line, or run `fugue status "
      "--dismiss {}`",
      unsettled.name, overlap.line, cause_of(overlap), overlap.excerpt, typed(unsettled.name));
}

int list_overlaps(const Context& context, const std::vector<Agenda>& agendas, bool as_json) {
  std::vector<Json> all;
  for (const auto& [unsettled, wanted] : agendas) {
    const std::vector<OpenOverlap>& overlaps = unsettled.overlaps;
    for (const std::size_t at : wanted) {
      all.push_back(overlap_json(unsettled.name, overlaps[at], unsettled.details.at(at)));
      if (as_json) continue;
      context.print(text("{}:{}: {}", unsettled.name, overlaps[at].line, cause_of(overlaps[at])));
      show_versions(context, overlaps[at], unsettled.details.at(at));
    }
    for (const Overlap& overlap : unsettled.side_by_side) {
      all.push_back(overlap_json(unsettled.name, as_it_stands(unsettled, overlap), {{}, {{}}}));
      if (!as_json) context.print(side_by_side_line(unsettled, overlap));
    }
  }
  if (as_json) context.print(Json::object({{"overlaps", Json::array(all)}}).text());
  if (agendas.empty() && !as_json) context.say("nothing is open");
  return agendas.empty() ? done : answer_is_no;
}

Choice kept_choice(const std::vector<Agenda>& agendas, const Arguments& arguments) {
  const std::string given = arguments.get("--keep");
  if (given == "all") return {};
  const bool is_number =
      !given.empty() && given.find_first_not_of("0123456789") == std::string::npos;
  const std::size_t number = is_number ? arguments.size("--keep") : 0;
  if (number == 0) refuse("--keep is '{}'; give a version's number from --list, or all", given);
  for (const auto& [unsettled, wanted] : agendas) {
    const std::vector<OpenOverlap>& overlaps = unsettled.overlaps;
    for (const std::size_t at : wanted) {
      if (number <= overlaps[at].versions.size()) continue;
      refuse("{}: the overlap at line {} has {}, so there is no version {}; --list shows them",
             unsettled.name, overlaps[at].line, counted(overlaps[at].versions.size(), "version"),
             number);
    }
  }
  return {number - 1};
}

void apply_choices(const Context& context, const Agenda& agenda, const Choices& choices) {
  const std::size_t left =
      choices.empty() ? agenda.unsettled.overlaps.size() : agenda.unsettled.settle(choices);
  context.say(text("{}: {} settled{}", agenda.unsettled.name, counted(choices.size(), "overlap"),
                   left == 0 ? "" : text("; {} still open", left)));
}

// For --as-saved and --with, which change one synced file without asking.
int mend_synced_file(Context& context, const Arguments& arguments) {
  for (const char* option : {"--text", "--list", "--json", "--keep", "--line"})
    arguments.allow_one_of({"--as-saved", "--with", option});
  const std::string path = arguments.get("PATH", ".");
  const SyncedPath synced = one_synced_path(context, path);
  const bool is_merge = arguments.has("--with");
  const SyncReport report =
      is_merge ? synced.resolve_with(path, arguments.get("--with")) : synced.resolve_as_saved(path);
  for (const SyncNotice& notice : report.notices) {
    if (notice.kind == SyncNotice::Kind::failed) throw Error(Error::Code::system, notice.message);
    if (is_merge && !notice.is_old) context.say(notice_line(notice));
  }
  tell_new_overlaps(context, synced, report);
  const bool has_changed =
      std::ranges::count(report.events, FileEvent::Kind::changed, &FileEvent::kind) > 0;
  context.say(path + (!is_merge     ? ": it is as you saved it; the next sync sends that"
                      : has_changed ? ": merged; `fugue undo` takes that back"
                                    : ": it stays as it is, since the other file had nothing new"));
  return done;
}

int resolve_overlaps(Context& context, const Arguments& arguments) {
  if (arguments.all("PATH").size() > 1 &&
      (arguments.has("--text") || !(arguments.has("--list") || arguments.has("--json"))))
    refuse("only --list and --json take several paths, and no --text; name one");
  if (arguments.has("--as-saved") || arguments.has("--with"))
    return mend_synced_file(context, arguments);
  arguments.allow_one_of({"--list", "--keep"});
  arguments.allow_one_of({"--json", "--keep"});
  std::vector<Agenda> agendas = agendas_of(context, arguments);
  if (arguments.has("--list") || arguments.has("--json")) {
    return list_overlaps(context, agendas, arguments.has("--json"));
  }
  const bool has_any = !agendas.empty();
  const auto is_stuck = [](const Agenda& it) { return !it.unsettled.advice.empty(); };
  const int status = std::ranges::any_of(agendas, is_stuck) ? answer_is_no : done;
  std::erase_if(agendas, [&](const Agenda& agenda) {
    for (const Overlap& overlap : agenda.unsettled.side_by_side)
      context.say(side_by_side_line(agenda.unsettled, overlap));
    return agenda.wanted.empty();
  });
  if (has_any && agendas.empty()) return status;
  const Choice kept = arguments.has("--keep") ? kept_choice(agendas, arguments) : Choice{};
  if (agendas.empty()) {
    if (arguments.has("--line")) {
      refuse("no overlap is open at line {}; --list gives their lines", arguments.get("--line"));
    }
    context.say("nothing is open");
  } else if (!arguments.has("--keep") &&
             !(context.terminal.is_interactive(Terminal::Stream::input) &&
               context.terminal.is_interactive(Terminal::Stream::output))) {
    refuse(
        "there is no terminal to ask on; see the overlaps with --list, and settle them with "
        "--keep");
  }
  const auto interrupts = arguments.has("--keep") ? nullptr : context.terminal.defer_interrupts();
  for (const Agenda& agenda : agendas) {
    Answers answers;
    if (arguments.has("--keep")) {
      for (const std::size_t at : agenda.wanted) answers.choices.emplace(at, kept);
    } else {
      answers = ask_about(context, agenda.unsettled, agenda.wanted);
    }
    apply_choices(context, agenda, answers.choices);
    if (answers.has_quit) break;
  }
  return status;
}

}  // namespace

Command resolve_command() {
  return {
      "resolve",
      "Settle the overlaps where edits met",
      {{"PATH", "A state, or a file or folder that is synced or in git; else this folder",
        Operand::Count::any}},
      {{"--text", "FILE", "Record this file first, and rewrite it with the result"},
       {"--list", "", "List them with their versions, and exit with 1 where there are any"},
       {"--json", "", "List them as one JSON object"},
       {"--keep", "N|all", "Keep version N of each, or all versions, without asking"},
       {"--as-saved", "", "Make a synced file what was saved, where a sync doubted that save"},
       {"--with", "FILE", "Merge this file into a synced note as a conflict copy, and remove it"},
       {"--line", "L", "Only the overlap at this line"}},
      "fugue resolve notes.fst --text notes.txt",
      resolve_overlaps};
}

}  // namespace fugue::cli
