#include "commands/sync/notify.hpp"

#include "commands/sync/view.hpp"
#include "io/process.hpp"
#include "notices.hpp"
#include "service/desktop.hpp"

namespace fugue::cli {
namespace {

constexpr Time notify_patience = 30 * one_second;

void run_notifier(const Context& context, const std::string& command, const SyncedPath& place,
                  std::string_view kind, const std::string& path, const std::string& message) {
  if (command.empty()) return;
  const Json details = Json::object({{"kind", Json::string(kind)},
                                     {"root", Json::string(place.path())},
                                     {"path", Json::string(path)},
                                     {"message", Json::string(message)},
                                     {"time", seconds_json(context.files.now())}});
  try {
    const std::string line = message.starts_with(path) ? message : path + ": " + message;
    const auto [program, input] = command == desktop_notifier
                                      ? popup_for(this_system(), line)
                                      : Popup{command, details.text() + "\n"};
    const int status = run_command(program, input, notify_patience);
    if (status != 0) context.say(text("warning: the --notify command exited with {}", status));
  } catch (const Error& error) {
    context.say(text("warning: the --notify command did not run: {}", error.what()));
  }
}

}  // namespace

void notify(const Context& context, const std::string& command, const SyncedPath& place,
            const SyncNotice& notice) {
  run_notifier(context, command, place, name_of(notice.kind), notice.path, notice.message);
}

void notify(const Context& context, const std::string& command, const SyncedPath& place,
            const SyncReport& report) {
  for (const SyncNotice& notice : report.notices) {
    if (notice.is_news) notify(context, command, place, notice);
  }
  for (const FileOverlap& found : report.overlaps) {
    run_notifier(context, command, place, "overlap", found.path,
                 overlap_line(found.path, found.overlap));
  }
}

}  // namespace fugue::cli
