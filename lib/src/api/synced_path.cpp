#include <algorithm>
#include <map>

#include "api/sync_values.hpp"
#include "crdt/limits.hpp"
#include "diff/show_diff.hpp"
#include "git/url.hpp"
#include "sync/engine/entry.hpp"
#include "sync/engine/pairing.hpp"
#include "sync/engine/watch.hpp"
#include "sync/model/conflict_names.hpp"
#include "sync/model/messages.hpp"
#include "sync/plan/restore.hpp"
#include "sync/plan/wording.hpp"
#include "text/printable.hpp"

namespace fugue {

struct SyncedPath::Parts {
  FileSystem& files;
  Place place;
  SyncJob named;  // The FOLDER and the keys.

  std::string inner(const std::string& path) const { return place.inner_path(files.resolve(path)); }

  SyncJob job(const SyncOptions& options, std::optional<Request> request = {}) const {
    SyncJob result = request ? SyncJob() : named;
    static_cast<SyncOptions&>(result) = options;
    result.request = std::move(request);
    return result;
  }

  Rollback roll_back(Request request, const SyncOptions& options, const Tell& tell) const {
    SyncResult result = fugue::sync(files, place, job(options, std::move(request)));
    if (!result.answer)
      throw Error(Error::Code::system, place.path() + ": its attachments keep changing; try again");
    const Answer answer = std::move(*result.answer);
    const bool has_failed =
        std::ranges::count(result.found, Notice::Kind::failed, &Notice::kind) > 0;
    Rollback rollback{
        worded(std::move(result)), answer.subject,   answer.own_run,
        answer.was_held_back,      answer.is_repeat, answer.is_pending && !options.dry_run};
    if (tell) tell(rollback);
    if (!options.dry_run && !answer.is_pending && !has_failed) end_rollback(files, place);
    return rollback;
  }
};

namespace {

std::string changed_words(History& history, const Revision& revision, bool colour) {
  if (revision.before.content == revision.after.content) return {};
  if (revision.before.blob || revision.after.blob) {
    const auto what = [](const Version& version) -> std::string {
      return version.blob ? "an attachment of " + size_text(version.blob.size)
             : version    ? "text"
                          : "nothing";
    };
    return what(revision.after) + " in place of " + what(revision.before) + "\n";
  }
  Text before;
  Text after;
  try {
    after = read_text(history.bytes_of(revision.after));
    before = read_text(history.bytes_of(revision.before));
  } catch (const Error& error) {
    return printable(error.what()) + "\n";
  }
  // Without its first lines, which have the names.
  const std::string view = word_diff_view({{}, before.content}, {{}, after.content}, colour);
  const std::size_t first_hunk = view.find("@@");
  return first_hunk == std::string::npos ? "" : view.substr(view.rfind('\n', first_hunk) + 1);
}

std::vector<std::string> lines_lost_in(History& history, const Revision& revision) {
  try {
    return lines_taken_out(read_text(history.bytes_of(revision.before)).content,
                           read_text(history.bytes_of(revision.after)).content);
  } catch (const Error&) {
    return {};  // With its words, the log tells of the damage.
  }
}

LoggedChange logged(const Revision& it, const Bookkeeping& books) {
  std::vector<std::string> devices;
  for (const Tag tag : it.devices) {
    if (books.names.contains(tag)) devices.push_back(books.names.at(tag));
  }
  std::ranges::sort(devices);
  FileEvent event = event_between(it.before.path, it.after.path, it.cause == Cause::local);
  // The old path is that of the conflict copy, and the note has kept its own.
  if (it.cause == Cause::merged) event.kind = FileEvent::Kind::changed;
  return {it.run,        std::move(event), it.cause, it.number,
          it.is_suspect, it.is_combined,   {},       std::move(devices)};
}

}  // namespace

std::vector<SyncedPath> SyncedPath::find(const std::string& path, FileSystem* files) {
  return open(path, {}, {}, files);
}

std::vector<SyncedPath> SyncedPath::open(const std::string& path, const std::string& folder,
                                         const Encryption& encryption, FileSystem* files) {
  return open(path, folder, encryption, files, false);
}

SyncedPath SyncedPath::open_carried(const std::string& path, const std::string& folder,
                                    const Encryption& encryption, FileSystem* files) {
  return open(path, folder, encryption, files, true).at(0);
}

std::vector<SyncedPath> SyncedPath::open(const std::string& path, const std::string& folder,
                                         const Encryption& encryption, FileSystem* files,
                                         bool is_carried) {
  FileSystem& disk = or_the_systems(files);
  if (is_url(disk, path) && (has_scheme(path) || names_user_and_host(path)))
    throw Error(
        Error::Code::bad_argument,
        shown_url(path) + ": it is a URL; name your notes first, as in `fugue sync notes URL`");
  if (!encryption.passphrase_file.empty())
    require_unshared(disk, encryption.passphrase_file, path, folder);
  SyncJob job;
  job.folder = folder;
  const Unlocking unlocking{encryption.mode, checked_asker(encryption.passphrase)};
  std::vector<SyncedPath> paths;
  for (Place& place : is_carried ? std::vector{enter_carried(disk, path, job, unlocking)}
                                 : enter_places(disk, path, job, unlocking)) {
    paths.push_back(SyncedPath(std::make_shared<Parts>(Parts{disk, std::move(place), job})));
  }
  return paths;
}

std::string SyncedPath::path() const {
  return parts_->place.path();
}

std::string SyncedPath::root() const {
  return parts_->place.root;
}

std::string SyncedPath::store() const {
  return parts_->place.store();
}

bool SyncedPath::was_synced() const {
  return fugue::was_synced(parts_->files, parts_->place);
}

bool SyncedPath::is_carried() const {
  return parts_->place.is_carried();
}

bool SyncedPath::is_first_clear_folder() const {
  return fugue::is_first_clear_folder(parts_->files, parts_->place, parts_->named);
}

std::vector<SyncNotice> SyncedPath::skipped_dot_folders() const {
  FileSystem& files = parts_->files;
  std::vector<SyncNotice> names;
  if (!parts_->place.only_file.empty() || files.status(root()).kind != FileKind::folder ||
      (is_carried() && parts_->named.folder.empty()))
    return names;
  const IgnoreRules rules = read_ignore_rules(files, root());
  for (const auto& [name, about] : files.list(root())) {
    if (about.kind == FileKind::folder && name.starts_with('.') && !is_reserved_name(name) &&
        !is_carriers_own(name) && rules.ignores_entry(name, true))
      names.push_back({SyncNotice::Kind::skipped, name, dot_folder_hint(name)});
  }
  return names;
}

SyncReport SyncedPath::sync(const SyncOptions& options) const {
  return worded(fugue::sync(parts_->files, parts_->place, parts_->job(options)));
}

SyncReport SyncedPath::status() const {
  SyncJob job = parts_->job({});
  job.dry_run = job.tolerates_absence = true;
  job.pulls = false;
  return worded(fugue::sync(parts_->files, parts_->place, std::move(job)));
}

void SyncedPath::dismiss(const std::string& path) const {
  fugue::dismiss(parts_->files, parts_->place, parts_->inner(path));
}

void SyncedPath::forget_folder(const std::string& folder) const {
  fugue::forget_folder(parts_->files, parts_->place, folder);
}

std::vector<FileWithOverlaps> SyncedPath::overlaps(const std::string& path, bool only_looks) const {
  SyncJob job = parts_->job({}, Request{Request::Kind::list_overlaps, parts_->inner(path)});
  job.dry_run = only_looks;
  const Answer answer =
      fugue::sync(parts_->files, parts_->place, std::move(job)).answer.value_or(Answer());
  std::vector<FileWithOverlaps> found;
  found.reserve(answer.with_overlaps.size());
  for (const ListedFile& it : answer.with_overlaps)
    found.push_back({it.path, Document::load(encode(it.state)), it.details, it.side_by_side});
  return found;
}

SyncReport SyncedPath::resolve(const Document& settled) const {
  return worded(fugue::sync(
      parts_->files, parts_->place,
      parts_->job({}, Request{Request::Kind::settle, {}, {}, {}, decode(settled.save()).state})));
}

SyncReport SyncedPath::resolve_as_saved(const std::string& path) const {
  return worded(
      fugue::sync(parts_->files, parts_->place,
                  parts_->job({}, Request{Request::Kind::as_saved, parts_->inner(path), path})));
}

SyncReport SyncedPath::resolve_with(const std::string& path, const std::string& copy) const {
  FileSystem& files = parts_->files;
  Request request{Request::Kind::merge_copy, parts_->inner(path), path};
  const std::string whole = files.resolve(copy);
  if (whole == files.resolve(path) || files.status(whole).kind != FileKind::file)
    throw Error(Error::Code::bad_argument, copy + ": name another file, to merge into " + path);
  request.copy.path = is_within(whole, root()) ? parts_->inner(copy) : whole;
  request.copy.seen = files.status(whole).stamp;
  request.copy_bytes = files.read(whole, max_value_bytes);
  naming(copy, [&] { return read_text(request.copy_bytes); });
  return worded(fugue::sync(files, parts_->place, parts_->job({}, std::move(request))));
}

Log SyncedPath::log(const std::string& path, const LogOptions& options) const {
  Log result;
  read_history(parts_->files, parts_->place, [&](Ledger& ledger, History& history) {
    result = {{}, history.is_damaged()};
    std::size_t syncs = 0;
    // For each document, its rewriting in the sync at hand, and the index of that change.
    std::map<std::uint64_t, std::pair<Revision, std::size_t>> rewritten;
    history.scan_files(parts_->inner(path), [&](const Revision& revision) {
      if (revision.is_inherited || revision.run < options.since) return true;
      if ((result.changes.empty() || result.changes.back().time != revision.run) &&
          syncs++ == options.most_syncs)
        return false;
      ledger.objects.trim();
      result.changes.push_back(logged(revision, ledger.books));
      if (revision.cause == Cause::merged) {
        const auto it = rewritten.find(revision.document);
        if (it != rewritten.end() && it->second.first.run == revision.run)
          result.changes[it->second.second].taken_out = lines_lost_in(history, it->second.first);
        return true;
      }
      if (revision.cause == Cause::received && revision.before && revision.after)
        rewritten[revision.document] = {revision, result.changes.size() - 1};
      if (options.has_words)
        result.changes.back().words = changed_words(history, revision, options.has_colour);
      return true;
    });
  });
  return result;
}

Log SyncedPath::versions(const std::string& path) const {
  Log result;
  read_history(parts_->files, parts_->place, [&](Ledger& ledger, History& history) {
    result = {{}, history.is_damaged()};
    history.scan_files(parts_->inner(path), [&](const Revision& revision) {
      if (revision.number > 0) result.changes.push_back(logged(revision, ledger.books));
      return true;
    });
  });
  return result;
}

bool SyncedPath::was_folder(const std::string& path) const {
  const std::string inner = parts_->inner(path);
  bool had_files = false;
  read_history(parts_->files, parts_->place, [&](Ledger&, History& history) {
    if (find_version(history, inner, {})) return;
    history.scan([&](const Revision& it) {
      return !(had_files = lies_in(it.before.path, inner) && it.before.path != inner);
    });
  });
  return had_files;
}

FileContent SyncedPath::version(const std::string& path, const WhichVersion& which) const {
  Version found;
  auto bytes = std::make_shared<std::string>();
  read_history(parts_->files, parts_->place, [&](Ledger& ledger, History& history) {
    if (which.time) {
      found = version_at(ledger, history, parts_->inner(path), *which.time);
    } else if (const std::optional<Revision> revision =
                   find_version(history, parts_->inner(path), which.number)) {
      found = revision->before;
    } else {
      throw_no_such_version(path);
    }
    *bytes = history.bytes_of(found);
  });
  if (found.blob)
    return attachment_content(parts_->files, found.path,
                              find_supply(parts_->files, parts_->place, found.blob));
  return {found.path, false, bytes->size(), 0, [bytes](const Sink& sink) { sink(*bytes); }};
}

Rollback SyncedPath::undo(const std::string& path, const SyncOptions& options,
                          const Tell& tell) const {
  return parts_->roll_back({Request::Kind::undo, parts_->inner(path), path}, options, tell);
}

Rollback SyncedPath::restore(const std::string& path, const WhichVersion& which,
                             const SyncOptions& options, const Tell& tell) const {
  return parts_->roll_back({Request::Kind::restore, parts_->inner(path), path, which}, options,
                           tell);
}

void watch(const std::vector<SyncedPath>& paths, const WatchOptions& options) {
  std::vector<Watched> places;
  places.reserve(paths.size());
  for (const SyncedPath& path : paths)
    places.emplace_back(path.parts_->files, path.parts_->place, path.parts_->job(options.first));
  watch(std::move(places), options.polls,
        {[&](std::size_t at, const Report& report) {
           return !options.on_report || options.on_report(at, worded(report));
         },
         [&](std::size_t at, const Error& error) {
           if (options.on_error) options.on_error(at, error);
         },
         [&] {
           if (options.on_ready) options.on_ready();
         }});
}

}  // namespace fugue
