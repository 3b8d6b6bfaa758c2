#include "commands/sync/view.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "io/calendar.hpp"
#include "io/paths.hpp"
#include "notices.hpp"
#include "text/printable.hpp"

namespace fugue::cli {

std::string_view name_of(FileEvent::Kind kind) {
  constexpr std::array names{"added", "changed", "renamed", "removed"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string_view name_of(SyncNotice::Kind kind) {
  constexpr std::array names{
      "skipped",        "unreadable",      "waiting",       "blocked",       "missing_folder",
      "name_clash",     "stale_save",      "reencoded",     "failed",        "held_removals",
      "many_removed",   "attachments_off", "two_versions",  "was_clear",     "git_attributes",
      "other_key",      "rebuilt",         "lost",          "joined",        "revived",
      "two_names",      "merged_copy",     "conflict_copy", "possible_copy", "carried",
      "bare_repository"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string_view name_of(Cause cause) {
  constexpr std::array names{"sent", "received", "restored", "undone", "merged"};
  return names.at(static_cast<std::size_t>(cause));
}

Json::Members event_members(const FileEvent& event) {
  return {{"change", Json::string(name_of(event.kind))},
          {"path", Json::string(event.path)},
          {"old_path", event.old_path.empty() ? Json::null() : Json::string(event.old_path)}};
}

Json seconds_json(Time time) {
  return Json::number(static_cast<std::uint64_t>(time / one_second));
}

std::optional<Time> time_asked(const Context& context, const Arguments& arguments,
                               const std::string& option) {
  if (!arguments.has(option)) return {};
  const std::optional<Time> time = parse_time(arguments.get(option), context.files.now());
  if (!time)
    refuse(
        "{} takes a time such as 2026-03-02, '2026-03-02 14:05', yesterday, 17:00, 2h or 3d, not "
        "'{}'",
        option, arguments.get(option));
  return time;
}

std::string event_line(const FileEvent& event) {
  const bool moved = event.kind == FileEvent::Kind::renamed;
  return text("{} {}{}", name_of(event.kind), moved ? event.old_path + " -> " : "", event.path);
}

std::string notice_line(const SyncNotice& notice) {
  if (notice.kind == SyncNotice::Kind::merged_copy)
    return text("conflict copy: {} goes {}", notice.path, notice.message);
  const bool is_event =
      notice.kind == SyncNotice::Kind::skipped || notice.kind == SyncNotice::Kind::waiting ||
      notice.kind == SyncNotice::Kind::unreadable || notice.kind == SyncNotice::Kind::failed;
  // The system's own messages start with the path.
  const bool has_path = notice.message.find(notice.path + ": ") != std::string::npos;
  return text("{}: {}{}", is_event ? name_of(notice.kind) : "warning",
              has_path ? "" : notice.path + ": ", notice.message);
}

std::string transfer_line(const Transfer& transfer) {
  const bool is_partly = transfer.missing > 0 && transfer.missing < transfer.size;
  const std::string lack = is_partly
                               ? text(", of which FOLDER lacks {}", size_text(transfer.missing))
                           : transfer.missing > 0 && !transfer.is_outgoing ? ", not yet in FOLDER"
                                                                           : "";
  return text("{} {}, {}{}", transfer.is_outgoing ? "to send:   " : "on its way:", transfer.path,
              size_text(transfer.size), lack);
}

void print_events(const Context& context, const std::vector<FileEvent>& events,
                  std::string_view label, bool is_verbose) {
  constexpr std::size_t most_lines = 20;
  const auto print = [&](bool is_local, const std::string& line) {
    const std::string_view usual = name_of(is_local ? Cause::local : Cause::received);
    context.print(text("{:<9} {}", text("{}:", label.empty() ? usual : label), line));
  };
  if (is_verbose || events.size() <= most_lines ||
      !context.terminal.is_interactive(Terminal::Stream::output)) {
    for (const FileEvent& event : events) print(event.is_local, event_line(event));
    return;
  }
  for (const bool is_local : {true, false}) {
    std::map<FileEvent::Kind, std::size_t> counts;
    for (const FileEvent& event : events) {
      if (event.is_local == is_local) ++counts[event.kind];
    }
    std::string line;
    for (const auto& [kind, count] : counts)
      line += text("{}{} {}", line.empty() ? "" : ", ", name_of(kind), counted(count, "file"));
    if (!line.empty()) print(is_local, line);
  }
}

std::string near_name(const Context& context, const SyncedPath& place, const std::string& path) {
  const std::string whole = path.empty() ? place.path() : join_path(place.root(), path);
  const std::string here = context.files.resolve(".");
  return whole == here ? "." : is_within(whole, here) ? relative_path(whole, here) : whole;
}

std::string resolve_hint(const Context& context, const SyncedPath& place,
                         const std::vector<FileOverlap>& overlaps) {
  const auto open = std::ranges::count(overlaps, true, &FileOverlap::is_open);
  if (open == 0) return {};
  return text("{} open; edit those lines, or run `fugue resolve {}`",
              counted(static_cast<std::uint64_t>(open), "overlap"),
              typed(near_name(context, place, {})));
}

void tell_new_overlaps(const Context& context, const SyncedPath& place, const SyncReport& report) {
  for (const FileOverlap& found : report.overlaps)
    context.say(overlap_line(found.path, found.overlap));
  if (const std::string hint = resolve_hint(context, place, report.overlaps); !hint.empty())
    context.say(hint);
}

void tell_dot_folders(const Context& context, const SyncedPath& place) {
  for (const SyncNotice& folder : place.skipped_dot_folders())
    context.say(text("note: {}/ is left out; {}", folder.path, folder.message));
}

void tell_damage(const Context& context, const SyncedPath& place, const Log& log) {
  if (!log.is_damaged) return;
  context.say(text("warning: {}: a part of its history is damaged, and is left out", place.path()));
}

ProgressLine::ProgressLine(const Context& context)
    : context_(context), is_wanted_(context.terminal.is_interactive(Terminal::Stream::messages)) {}

ProgressLine::~ProgressLine() {
  wipe();
}

void ProgressLine::wipe() {
  next_ = 0;
  if (std::exchange(is_shown_, false)) context_.terminal.write_message("\r\x1B[K");
}

std::function<void(const SyncProgress&)> ProgressLine::shower() {
  if (!is_wanted_) return {};
  return [this](const SyncProgress& it) {
    if (next_ == 0) next_ = context_.files.now() + one_second / 2;
    if (context_.files.now() < next_) return;
    if (it.attachment.empty()) return show(text("{} {} of {}", it.work, it.done + 1, it.total));
    // A line that wraps cannot be wiped.
    constexpr std::size_t longest_name = 40;
    const std::string_view name = name_of_path(it.attachment);
    show(text("{} {} of {}{}", it.work, size_text(it.done), size_text(it.total),
              name.size() > longest_name ? "" : ": " + printable(name)));
  };
}

void ProgressLine::show(const std::string& line) {
  next_ = context_.files.now() + one_second / 10;
  is_shown_ = true;
  context_.terminal.write_message("\r" + line + "\x1B[K");
}

}  // namespace fugue::cli
