#include "sync/engine/transfers.hpp"

#include <algorithm>
#include <utility>

#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "sync/tree/stamps.hpp"

namespace fugue {
namespace {

constexpr Time between_interludes = 2 * one_second;

// Both are no Error, so that no job takes them for its own failure.
struct Stopped {};
struct FailedInterlude {
  Error error;
};

template <class Map>
const Transfers::Outcome* outcome_in(const Map& outcomes, const typename Map::key_type& key) {
  const auto found = outcomes.find(key);
  return found == outcomes.end() ? nullptr : &found->second;
}

Notice quoting(Notice::Kind kind, std::string path, std::string words) {
  return {kind, std::move(path), Reason::quoted, {std::move(words)}};
}

}  // namespace

// One run through the jobs that a pass asked for. Small ones come first.
class Transfers::Round {
 public:
  Round(Transfers& transfers, const std::function<void()>& interlude)
      : transfers_(transfers),
        files_(transfers.files_),
        jobs_{std::exchange(transfers.hashings.wanted, {}), std::exchange(transfers.fetches_, {}),
              std::exchange(transfers.deliveries_, {})},
        interlude_(interlude),
        next_interlude_(files_.now() + between_interludes) {}

  bool run() {
    std::ranges::stable_sort(jobs_.fetches, {},
                             [](const Fetch& it) { return it.supply.blob.size; });
    std::ranges::stable_sort(jobs_.deliveries, {}, [](const Delivery& it) { return it.blob.size; });
    bool is_done = true;
    try {
      begin("reading", jobs_.readings, [](const auto& it) { return it.second.size; });
      for (const auto& [path, stamp] : jobs_.readings) read(path);
      begin("sending", jobs_.deliveries, [](const Delivery& it) { return it.blob.size; });
      for (const Delivery& delivery : jobs_.deliveries) deliver(delivery);
      begin("receiving", jobs_.fetches, [](const Fetch& it) { return it.supply.blob.size; });
      for (const Fetch& job : jobs_.fetches) fetch(job);
    } catch (const Stopped&) {
      is_done = false;
    } catch (const FailedInterlude& failed) {
      throw Error(failed.error);
    }
    flush();
    return is_done;
  }

 private:
  struct Jobs {
    std::map<std::string, Stamp> readings;
    std::vector<Fetch> fetches;
    std::vector<Delivery> deliveries;
  };

  template <class Range, class Size>
  void begin(std::string_view work, const Range& jobs, Size size_of) {
    flush();
    work_ = work;
    done_ = 0;
    total_ = 0;
    for (const auto& job : jobs) total_ += size_of(job);
  }

  Tick ticker(const std::string& path) {
    return [this, &path](std::uint64_t bytes) {
      const SyncJob& job = transfers_.job_;
      done_ = std::min(done_ + bytes, total_);
      if (job.progress) job.progress({work_, done_, total_, path});
      if (job.is_told_to_stop && job.is_told_to_stop()) throw Stopped();
      const Time start = files_.now();
      if (start < next_interlude_) return;
      flush();
      try {
        interlude_();
      } catch (const Error& error) {
        throw FailedInterlude{error};
      }
      // Most of the time goes to the transfer, however long a pass takes.
      next_interlude_ = files_.now() + std::max(between_interludes, 3 * (files_.now() - start));
    };
  }

  void read(const std::string& path) {
    const std::string whole = join_path(transfers_.root_, path);
    Hashings::Result reading{jobs_.readings.at(path)};
    if (transfers_.known_sizes && !transfers_.known_sizes->contains(reading.stamp.size)) {
      transfers_.hashings.done[path] = {reading.stamp, {reading.stamp.size, blob_of(path).hash}};
      return;
    }
    try {
      reading.is_racy = !outwait_tick(files_, reading.stamp);
      if (files_.status(whole).stamp == reading.stamp) {
        const Tick tick = ticker(path);
        const Blob blob = hash_file(files_, whole, [&](std::string_view it) { tick(it.size()); });
        if (files_.status(whole).stamp == reading.stamp && blob.size == reading.stamp.size)
          reading.blob = blob;
      }
    } catch (const Error& error) {
      reading.failure = error.what();
    }
    transfers_.hashings.done[path] = std::move(reading);
  }

  void deliver(const Delivery& job) {
    Outcome outcome;
    open_folders_.insert(job.folder.get());
    current_ = &job;
    try {
      deliver_blob(files_, job.source, job.blob, *job.folder, job.checks, ticker(job.path));
    } catch (const Error& error) {
      const bool is_about_folder =
          std::string_view(error.what()).starts_with(job.folder->top() + "/");
      outcome = quoting(Notice::Kind::failed, is_about_folder ? job.folder->top() : job.path,
                        error.what());
    }
    current_ = nullptr;
    uncommitted_.push_back(&job);
    transfers_.delivery_outcomes_.emplace(std::pair(job.folder->top(), job.blob), outcome);
  }

  void fetch(const Fetch& job) {
    try {
      make_folders(files_, parent_of(job.part));
      fetch_blob(files_, job.supply, job.part, job.is_private, ticker(job.path));
      unsynced_.push_back(&job);
    } catch (const Error& error) {
      fail(job, error);
    }
  }

  void fail(const Fetch& job, const Error& error) {
    const bool is_local = error.code() == Error::Code::system;
    // The disk may be full, and notes need room too.
    if (is_local) try_remove(files_, job.part);
    std::string message = error.what();
    if (message.starts_with(job.part)) message.replace(0, job.part.size(), job.path);
    transfers_.fetch_outcomes_[job.part] = quoting(
        is_local ? Notice::Kind::failed : Notice::Kind::unreadable, job.path, std::move(message));
  }

  void flush() {
    commit_deliveries();
    std::map<std::string, std::vector<const Fetch*>> by_stage;
    for (const Fetch* job : std::exchange(unsynced_, {}))
      by_stage[parent_of(job->part)].push_back(job);
    for (const auto& [stage, jobs] : by_stage) {
      try {
        sync_parts(jobs);
      } catch (const Error& error) {
        for (const Fetch* job : jobs) fail(*job, error);
      }
    }
  }

  void commit_deliveries() {
    if (current_ != nullptr) uncommitted_.push_back(current_);
    for (Pieces* folder : open_folders_) {
      try {
        folder->commit();
      } catch (const Error& error) {
        for (const Delivery* job : uncommitted_) {
          if (job->folder.get() != folder) continue;
          transfers_.delivery_outcomes_[{folder->top(), job->blob}] =
              quoting(Notice::Kind::failed, folder->top(), error.what());
        }
      }
    }
    uncommitted_.clear();
  }

  void sync_parts(const std::vector<const Fetch*>& jobs) {
    std::vector<std::string> parts;
    parts.reserve(jobs.size());
    for (const Fetch* job : jobs) parts.push_back(job->part);
    files_.sync_files(parts);
    for (const std::string& part : parts) {
      const Stamp stamp = files_.status(part).stamp;
      // So that the file need not be read again once it is in place.
      outwait_tick(files_, stamp);
      transfers_.fetched_[part] = stamp;
      transfers_.fetch_outcomes_[part] = {};
    }
  }

  Transfers& transfers_;
  FileSystem& files_;
  Jobs jobs_;
  const std::function<void()>& interlude_;
  Time next_interlude_;
  std::string_view work_;
  std::uint64_t done_ = 0;
  std::uint64_t total_ = 0;
  std::set<Pieces*> open_folders_;
  const Delivery* current_ = nullptr;
  std::vector<const Delivery*> uncommitted_;
  std::vector<const Fetch*> unsynced_;
};

void Transfers::begin_pass() {
  hashings.wanted.clear();
  hashings.to_check.clear();
  fetches_.clear();
  deliveries_.clear();
}

void Transfers::ask(Fetch fetch) {
  if (!job_.dry_run) fetches_.push_back(std::move(fetch));
}

void Transfers::ask(Delivery delivery) {
  if (!job_.dry_run) deliveries_.push_back(std::move(delivery));
}

const Transfers::Outcome* Transfers::fetch_outcome(const std::string& part) const {
  return outcome_in(fetch_outcomes_, part);
}

const Transfers::Outcome* Transfers::delivery_outcome(const Pieces& folder,
                                                      const Blob& blob) const {
  return outcome_in(delivery_outcomes_, {folder.top(), blob});
}

bool Transfers::is_fetched(const std::string& part) const {
  const auto found = fetched_.find(part);
  return found != fetched_.end() && is_same_writing(files_.status(part).stamp, found->second);
}

bool Transfers::run(const std::function<void()>& interlude) {
  return Round(*this, interlude).run();
}

}  // namespace fugue
