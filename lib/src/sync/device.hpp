#pragma once

// What the stages of one pass of a sync share.

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "sync/local/ignore.hpp"
#include "sync/options.hpp"
#include "sync/place.hpp"
#include "sync/store/store.hpp"

namespace fugue {

class Pieces;
class Transfers;

// A text that a pass takes into memory, by whichever of these is known.
struct Load {
  std::size_t size = 0;
  std::string path{};  // From the place, or the whole path of a file in a carrier.
  std::uint64_t document = 0;
};

struct Device {
  FileSystem& files;
  const Place& place;
  Store& store;
  SyncReport& report;
  const SyncOptions& options;
  Transfers& transfers;
  bool dry_run = false;
  Time run = 0;  // When the sync began.
  IgnoreRules ignored{};
  std::set<std::uint64_t> changed{};      // Documents whose state grew in this pass.
  std::set<std::uint64_t> held{};         // Documents whose files could not be read, so must stay.
  std::set<std::string> touched_paths{};  // Those that changed documents have or had.
  // What changed documents were before this pass, where that had open overlaps.
  std::map<std::uint64_t, Digest> disputed_before{};
  std::map<std::uint64_t, std::vector<CloseMerge>> close_merges{};  // In changed documents.
  std::vector<std::string> missing_mounts{};
  std::set<std::string> in_use{};  // The paths that other programs have not let go of.
  Load largest_load{};
  std::vector<Load> left_out{};  // Those with which an earlier try ran out of memory.
  std::map<std::string, std::uint64_t> unread{};  // Attachments yet to be hashed, with their sizes.
  std::vector<std::uint64_t> awaited{};           // Documents whose blobs are yet to be fetched.
  std::optional<std::vector<std::shared_ptr<Pieces>>> folders{};  // The carriers' blobs.
  // Once an amendment is made: the attachments that it changed, which are all that it fetches.
  std::optional<std::set<std::uint64_t>> amended{};
  Doubts doubts{};
  bool has_new_path = false;
  bool wants_another_pass = false;

  Index& index() { return store.index(); }
  Tracked& document(std::uint64_t id) { return index().documents.at(id); }
  const State& state_of(std::uint64_t id) { return store.state(document(id).state); }
  std::string whole_path(const std::string& path) const;
  // Of the file that a state is written as; empty for an attachment, which no state holds.
  std::string bytes_of(const Digest& state);
  // Whether this device leaves the file of that path alone, whatever becomes of it elsewhere.
  bool is_passed_over(const std::string& path) const;
  bool is_passed_over(const Tracked& tracked) const;
  bool has_attachments() const { return store.index().attachments == Attachments::on; }
  // The innermost mount below the place that holds a path; empty where there is none.
  std::string mount_above(const std::string& path);
  std::string missing_mount_above(const std::string& path) const;

  // Joins a state into its document, which need not be known yet.
  Tracked& absorb(const State& state);
  // Notes what waits, overlaps or was merged closely in a document's state.
  void count_findings(std::uint64_t id);

  const std::vector<Predecessor>& predecessors_at(const std::string& path);
  // The documents that live on inside others.
  std::set<std::uint64_t> absorbed();

  // Whether a text may be taken into memory.
  bool admits(const Load& load);

  void notice(Notice::Kind kind, std::string path, std::string message);
  void show_progress(std::string_view work, std::size_t done, std::size_t total) const;
};

}  // namespace fugue
