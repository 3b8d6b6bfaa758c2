#include "commands/sync/way_out.hpp"

#include <algorithm>
#include <set>

#include "commands/sync/encryption.hpp"
#include "commands/sync/view.hpp"
#include "io/names.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "sync/carrier/exchange.hpp"
#include "sync/sealed/key_folder.hpp"
#include "sync/way_out.hpp"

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
  if (out.ends_with('/') || is_folder(out) || has_key_folder(context.files, sources[0]))
    return true;
  // The states of one text give that text, wherever they lie.
  std::set<std::string> documents;
  const Listing listing = CarrierFiles(context.files, sources[0]).scan();
  for (const FolderEntry& entry : listing.states) {
    const std::string_view name = name_of_path(entry.name);
    if (!is_published_name(name)) continue;
    if (!has_suffix(name, ".fst")) return true;
    documents.insert(original_name(name, 16));
  }
  return documents.size() > 1;
}

int export_folder(Context& context, const Arguments& arguments) {
  SyncOptions options;
  options.folder = arguments.all("STATE").at(0);
  if (has_key_folder(context.files, options.folder))
    add_keys_to_read(context, arguments, options.folder, options);
  const std::string target = arguments.get("--output");
  SyncReport report;
  {
    ProgressLine line(context);
    line.attach(options);
    report = export_tree(context.files, target, options);
  }
  int status = report.transfers.empty() && report.files > 0 ? done : answer_is_no;
  for (const Notice& notice : report.notices) {
    context.say(notice_line(notice));
    if (notice.kind == Notice::Kind::unreadable || notice.kind == Notice::Kind::waiting ||
        notice.kind == Notice::Kind::blocked) {
      status = std::max(status, answer_is_no);
    }
    if (notice.kind == Notice::Kind::failed) status = failed;
  }
  for (const Transfer& transfer : report.transfers) context.say(transfer_line(transfer));
  context.say(text("{}: {} written{}", target, counted(report.events.size(), "file"),
                   status == done || report.files == 0 ? "" : ", but something is missing"));
  return status;
}

void write_attachment(Context& context, const std::string& name, const Supply& supply,
                      const std::string& output) {
  if (!supply.is_at_hand()) {
    refuse("{}: {} of its {} are neither on this device nor in a FOLDER at hand", name,
           size_text(supply.missing), size_text(supply.blob.size));
  }
  FileSystem& files = context.files;
  const auto source = [&](const Sink& sink) { pour(files, supply, sink); };
  if (output == "-") {
    if (context.terminal.is_interactive(Terminal::Stream::output))
      refuse("{}: it is no text, and standard output is a terminal; name a file with -o", name);
    source([&](std::string_view bytes) { context.terminal.write_output(bytes); });
    return;
  }
  const std::string path = is_descriptor_name(output) ? "" : files.resolve(output);
  const FileKind kind = path.empty() ? FileKind::special : files.status(path).kind;
  if (kind != FileKind::missing && (kind != FileKind::file || !files.is_writable(path)))
    refuse("{}: it is no file that can be replaced; name another, or - for a pipe", output);
  const auto lock = lock_folder(files, parent_of(path));
  replace_with_stream(files, path,
                      kind == FileKind::file ? std::optional(files.access_of(path)) : std::nullopt,
                      source);
}

}  // namespace fugue::cli
