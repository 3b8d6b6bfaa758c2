#pragma once

// How attachments reach their files. A blob is fetched into a part on the stage, which outlasts an
// interrupted run, and a step puts that in place once it is whole. All this needs every attachment
// loaded.

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sync/engine/transfers.hpp"
#include "sync/tree/working_tree.hpp"

namespace fugue {

// Where blobs can be had. It looks at the device's files when it is first asked.
class Supplies {
 public:
  using Folders = std::function<const std::vector<std::shared_ptr<Pieces>>&()>;

  Supplies(WorkingTree& tree, Ledger& ledger, Folders folders)
      : tree_(tree), ledger_(ledger), folders_(std::move(folders)) {}

  // The device's own files with that content.
  std::vector<std::string> copies_of(const Blob& blob);
  Supply of(const Blob& blob);

 private:
  WorkingTree& tree_;
  Ledger& ledger_;
  Folders folders_;
  std::optional<std::multimap<Blob, std::string>> copies_;
};

// Asks for the blobs of these documents, and reports those that are not to be had yet.
void send_for(const Ledger::Ids& awaited, const Place& place, Ledger& ledger, Supplies& supplies,
              Transfers& transfers, Report& report);
std::set<std::string> needed_parts(const Place& place, const Ledger& ledger);
// Tells a device that has attachments off what it leaves out.
void tell_left_out(const Place& place, Ledger& ledger, Report& report);

}  // namespace fugue
