#include "sync/engine/watch.hpp"

#include <algorithm>

#include "io/watcher.hpp"
#include "sync/engine/devices.hpp"
#include "sync/store/location.hpp"

namespace fugue {

Watched::Watched(FileSystem& files, Place place, SyncJob job)
    : files_(files), place_(std::move(place)), job_(std::move(job)) {
  // A FOLDER that is away now may come back.
  job_.tolerates_absence = true;
  job_.missing.emplace();
}

SyncResult Watched::sync(const Changes& changes) {
  job_.scope = std::exchange(needs_everything_, true) ? Changes() : changes;
  // `sync --carried` may have moved the store meanwhile.
  if (has_synced_ && place_.only_file.empty() && !place_.is_carried() &&
      files_.status(place_.store()).kind != FileKind::folder)
    place_ = tree_place(files_, place_.root);
  // A sync would make the folder anew, on the mount point of a drive that is gone.
  if (has_synced_ && files_.status(place_.store()).kind != FileKind::folder)
    throw Error(Error::Code::bad_argument,
                place_.store() + ": it is gone; the watch goes on when it is back");
  const Time now = files_.now();
  job_.pulls = schedule_.begin_round(now);
  job_.still_offline = offline_;
  std::erase_if(job_.still_offline,
                [&](const auto& it) { return job_.pulls && schedule_.is_due(it.first); });
  SyncResult result = fugue::sync(files_, place_, job_);
  for (const auto& [name, error] : offline_) {
    if (!result.offline.contains(name)) schedule_.note_answer(name);
  }
  for (const auto& [name, error] : result.offline) {
    if (!job_.still_offline.contains(name)) schedule_.note_failure(name);
  }
  offline_ = result.offline;
  has_synced_ = true;
  job_.folder.clear();
  job_.url.clear();
  static_cast<SyncOptions&>(job_) = {false, false, {}, {}, job_.progress};
  job_.missing = result.missing;
  needs_everything_ =
      std::ranges::count(result.found, Notice::Kind::missing_folder, &Notice::kind) > 0;
  is_impatient_ = needs_everything_ || result.wants_look_soon;
  if (!result.is_partial) folders_ = std::move(result.watched);
  return result;
}

void Watched::end() {
  mark_end_of_watch(files_, place_);
}

void watch(std::vector<Watched> places, bool polls, const WatchListener& listener) {
  Watcher watcher(polls);
  bool goes_on = true;
  for (std::size_t at = 0; at < places.size(); ++at) {
    SyncJob& job = places[at].job();
    job.is_told_to_stop = [&] { return !goes_on || watcher.is_told_to_stop(); };
    job.on_interlude = [&, at](const Report& report) {
      goes_on = listener.on_report(at, report) && goes_on;
    };
  }
  for (bool is_first = true; goes_on; is_first = false) {
    const Changes changes = watcher.take_changes();
    std::vector<std::string> folders;
    bool is_partial = true;
    for (std::size_t at = 0; at < places.size(); ++at) {
      try {
        const SyncResult result = places[at].sync(changes);
        is_partial = is_partial && result.is_partial;
        goes_on = listener.on_report(at, result) && goes_on;
      } catch (const Error& error) {
        if (is_first) throw;
        is_partial = false;
        listener.on_error(at, error);
      }
    }
    if (is_first) listener.on_ready();
    for (std::size_t at = 0; at < places.size() && !is_partial; ++at)
      folders.insert(folders.end(), places[at].folders().begin(), places[at].folders().end());
    goes_on = goes_on && ((!is_partial && watcher.watch(folders)) ||
                          watcher.wait(std::ranges::any_of(places, &Watched::is_impatient)));
  }
  for (Watched& place : places) place.end();
}

}  // namespace fugue
