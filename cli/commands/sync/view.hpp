#pragma once

// How the commands for synced folders put things.

#include <string>
#include <string_view>

#include "command.hpp"
#include "context.hpp"
#include "format/json.hpp"
#include "fugue/sync.hpp"

namespace fugue::cli {

// These names are also values in the JSON of `status`.
std::string_view name_of(FileEvent::Kind kind);
std::string_view name_of(SyncNotice::Kind kind);
std::string_view name_of(Cause cause);

Json::Members event_members(const FileEvent& event);
Json seconds_json(Time time);

// The time that an option gives; nothing without that option.
std::optional<Time> time_asked(const Context& context, const Arguments& arguments,
                               const std::string& option);

// As in "changed notes.md" and "renamed a.md -> b.md".
std::string event_line(const FileEvent& event);
std::string notice_line(const SyncNotice& notice);
std::string transfer_line(const Transfer& transfer);

// A line for each, after `label` or else "sent" or "received". On a terminal, many are only counted
// unless it `is_verbose`.
void print_events(const Context& context, const std::vector<FileEvent>& events,
                  std::string_view label, bool is_verbose);

// A place's file as a person would name it from the current folder.
std::string near_name(const Context& context, const SyncedPath& place, const std::string& path);

// Names the command that settles those that are open; empty where none is.
std::string resolve_hint(const Context& context, const SyncedPath& place,
                         const std::vector<FileOverlap>& overlaps);
void tell_new_overlaps(const Context& context, const SyncedPath& place, const SyncReport& report);

// Names those at the top of a place that a sync passes over, and how to ask for them.
void tell_dot_folders(const Context& context, const SyncedPath& place);

void tell_damage(const Context& context, const SyncedPath& place, const Log& log);

// A line on a terminal that tells how far long work has come, and is wiped at the end.
class ProgressLine {
 public:
  explicit ProgressLine(const Context& context);
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  // For a sync's options.
  std::function<void(const SyncProgress&)> shower();
  void wipe();

 private:
  void show(const std::string& line);

  const Context& context_;
  bool is_wanted_;
  bool is_shown_ = false;
  Time next_ = 0;  // When it may next be shown; 0 before the work has begun.
};

}  // namespace fugue::cli
