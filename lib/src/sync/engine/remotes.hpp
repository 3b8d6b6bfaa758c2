#pragma once

// Git remotes as FOLDERs. Each has a clone in the store, whose files are a carrier like any other.
// A sync pulls before its passes, and pushes after them. Where a push comes too late, the clone
// goes back to the remote's files, and another pass publishes what those lack.

#include <deque>
#include <memory>
#include <string>

#include "git/clone.hpp"
#include "sync/engine/job.hpp"
#include "sync/model/bookkeeping.hpp"
#include "sync/model/place.hpp"

namespace fugue {

// A FOLDER as it is remembered and shown: resolved, or a URL without its password.
std::string folder_name(FileSystem& files, const std::string& given);
// Where the clone of the remote of that name lies.
std::string clone_of(const Place& place, const std::string& name);
// The folder that holds a carrier's files.
std::string files_of(const Place& place, const KnownCarrier& carrier);

// Pulls a remote that is named for a sync, to be looked at before that. Where no sync has
// remembered the remote by the time that the result is dropped, all that this has made is removed.
std::shared_ptr<void> pull_named(FileSystem& files, const Place& place, const std::string& url);

// For a dry run: tells of the clones that hold more than their remotes.
void tell_unpushed(FileSystem& files, const Place& place, const Bookkeeping& books, Report& report);

// Those of one sync. One that cannot be reached is noted in `offline`, and passes leave it out.
class Remotes {
 public:
  Remotes(FileSystem& files, const Place& place, const SyncJob& job, Offline& offline);

  // Gives whether any files have changed, or a remote has failed.
  bool pull();
  // Gives whether another pass is needed.
  bool push();

 private:
  struct Remote {
    std::string name;
    Clone clone;
  };

  FileSystem& files_;
  Offline& offline_;
  std::deque<Remote> all_;
  int rejections_ = 0;
};

}  // namespace fugue
