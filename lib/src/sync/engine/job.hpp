#pragma once

// What a caller asks of the engine, and what it gets back.

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "io/events.hpp"
#include "sync/plan/removals.hpp"
#include "sync/plan/requests.hpp"
#include "sync/sealed/keyring.hpp"

namespace fugue {

// The remotes that cannot be used for now, by name, each with the error that says why.
using Offline = std::map<std::string, std::string>;

struct SyncJob : SyncOptions {
  std::string folder;  // A FOLDER to use beside the remembered ones, and to remember.
  std::string url;     // Where that is a git remote, its name with any password.
  std::shared_ptr<void> named_clone;  // As `pull_named` gives it.
  bool pulls = true;
  Offline still_offline;                // These are not tried.
  std::map<std::string, Keyring> keys;  // What a passphrase gave, by resolved FOLDER.
  std::optional<Request> request;
  bool tolerates_absence = false;  // With no FOLDER at hand, only record, instead of throwing.
  bool only_receives = false;      // Every file, dot names too, and no FOLDER is written to.

  // The rest is a watch's.
  Changes scope;                          // Nothing for everything.
  std::optional<MissingSince> missing;    // With it, a file counts as gone only after a while.
  std::function<bool()> is_told_to_stop;  // Long work asks between its parts.
  // Where it has this, the notes are synced now and then during long work, and it gets the report
  // of each such time, which the last one does not repeat.
  std::function<void(const Report&)> on_interlude;
};

struct SyncResult : Report {
  MissingSince missing;
  std::optional<Answer> answer;
  Offline offline;
  bool has_forgotten = false;  // A pass has seen to the job's device to forget.
};

}  // namespace fugue
