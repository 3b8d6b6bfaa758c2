#pragma once

// Which of a device's carriers can be used in this pass, and the way to each one's files.

#include <memory>
#include <vector>

#include "sync/carrier/pieces.hpp"
#include "sync/engine/job.hpp"

namespace fugue {

class Carriers {
 public:
  Carriers(FileSystem& files, const Place& place, const SyncJob& job, Bookkeeping& books,
           Report& report)
      : files_(files), place_(place), job_(job), books_(books), report_(report) {}

  // Remembers the one that the job names, and makes its folder. False where it was known.
  bool add_named(const Offline& offline);
  // Tells of those that are missing.
  std::vector<KnownCarrier*> at_hand(const Offline& offline);
  // Throws for an encrypted one whose key neither the device nor the job has.
  std::unique_ptr<Carrier> open(KnownCarrier& carrier);
  // For a pass without an exchange: those that are there and can be opened.
  std::vector<std::shared_ptr<Pieces>> pieces_at_hand();

 private:
  void prepare_folder(KnownCarrier& carrier);
  void update_keys(const KnownCarrier& carrier, Keyring& ring);

  FileSystem& files_;
  const Place& place_;
  const SyncJob& job_;
  Bookkeeping& books_;
  Report& report_;
  bool has_added_ = false;
};

}  // namespace fugue
