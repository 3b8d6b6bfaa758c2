#include "commands/sync/way_out.hpp"

#include <algorithm>
#include <set>

#include "commands/sync/encryption.hpp"
#include "commands/sync/view.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "io/streams.hpp"
#include "text/printable.hpp"

namespace fugue::cli {

bool asks_for_tree(Context& context, const Arguments& arguments) {
  const std::vector<std::string> sources = arguments.all("STATE");
  const std::string out = arguments.get("--output", "-");
  const auto is_folder = [&](const std::string& path) {
    return path != "-" && !is_descriptor_name(path) &&
           context.files.status(context.files.resolve(path)).kind == FileKind::folder;
  };
  for (const char* option :
       {"--path", "--text", "--markers", "--raw", "--json", "--dot", "--utf8"}) {
    if (arguments.has(option)) return false;
  }
  if (sources.size() != 1 || out == "-" || !is_folder(sources[0])) return false;
  // The states of one text give that text, wherever they lie.
  return out.ends_with('/') || is_folder(out) ||
         FolderReader(&context.files).has_several_files(sources[0]);
}

int export_folder(Context& context, const Arguments& arguments) {
  const std::string folder = arguments.all("STATE").at(0);
  FolderReader reader(&context.files);
  if (reader.is_encrypted(folder)) unlock_to_read(context, arguments, folder, reader);
  const std::string target = arguments.get("--output");
  ProgressLine progress(context);
  const SyncReport report = reader.export_all(folder, target, progress.shower());
  progress.wipe();
  int status = report.transfers.empty() && report.files > 0 ? done : answer_is_no;
  for (const SyncNotice& notice : report.notices) {
    context.say(notice_line(notice));
    if (notice.kind == SyncNotice::Kind::unreadable || notice.kind == SyncNotice::Kind::waiting ||
        notice.kind == SyncNotice::Kind::blocked) {
      status = std::max(status, answer_is_no);
    }
    if (notice.kind == SyncNotice::Kind::failed) status = failed;
  }
  for (const Transfer& transfer : report.transfers) context.say(transfer_line(transfer));
  context.say(text("{}: {} written{}", target, counted(report.events.size(), "file"),
                   status == done || report.files == 0 ? "" : ", but something is missing"));
  return status;
}

void write_attachment(Context& context, const std::string& name, const FileContent& content,
                      const std::string& output) {
  if (content.missing > 0) {
    refuse("{}: {} of its {} are neither on this device nor in a FOLDER at hand", name,
           size_text(content.missing), size_text(content.size));
  }
  FileSystem& files = context.files;

  if (output == "-") {
    if (context.terminal.is_interactive(Terminal::Stream::output))
      refuse("{}: it is no text, and standard output is a terminal; name a file with -o", name);
    content.read([&](std::string_view bytes) { context.terminal.write_output(bytes); });
    return;
  }
  const std::string path = is_descriptor_name(output) ? "" : files.resolve(output);
  const FileKind kind = path.empty() ? FileKind::special : files.status(path).kind;
  if (kind != FileKind::missing && (kind != FileKind::file || !files.is_writable(path)))
    refuse("{}: it is no file that can be replaced; name another, or - for a pipe", output);
  const auto lock = lock_folder(files, parent_of(path));
  replace_with_stream(files, path,
                      kind == FileKind::file ? std::optional(files.access_of(path)) : std::nullopt,
                      content.read);
}

}  // namespace fugue::cli
