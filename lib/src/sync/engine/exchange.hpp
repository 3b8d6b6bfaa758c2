#pragma once

// One pass's reading and writing of the states in one carrier.

#include <memory>
#include <set>
#include <string>
#include <vector>

#include "sync/carrier/pieces.hpp"
#include "sync/plan/exchanges.hpp"

namespace fugue {

class Exchange {
 public:
  Exchange(KnownCarrier& remembered, std::unique_ptr<Carrier> carrier, Ledger& ledger, Loads& loads,
           Report& report);
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;

  // It touches nothing but the carrier, so it can run on another thread.
  void list_everything();
  // Takes whole paths. False where only a listing of everything can tell what one of them means.
  bool list_paths(const std::set<std::string>& paths);
  // Forgets the files that are gone or changed, and reads the new ones into the view.
  void read_news();

  // Writes the files under temporary names, and has the ledger count on them. So one commit serves
  // for the states and for where they are. A crash then leaves a file that counts as lost.
  // The device's card goes with them, and those of a `forgotten` device are removed.
  void draft(const std::vector<Put>& puts, const std::string& forgotten);
  // After that commit: without it, a crash would have the same edits recorded again in another way.
  void publish();
  // Tells what could not be read, and gives whether that is nothing.
  bool finish();

  KnownCarrier& known;
  CarrierView view;
  std::shared_ptr<Pieces> pieces;  // Once the news of a whole listing are read.

 private:
  void drop_known_entries();
  std::optional<Decoded> read(const std::string& name, std::string& bytes);
  void draft(const Put& put);
  void fail(const Error& error);

  std::shared_ptr<Carrier> carrier_;
  Ledger& ledger_;
  Loads& loads_;
  Report& report_;
  Listing listing_;
  bool is_listed_ = false;
  std::vector<std::pair<std::uint64_t, std::string>>
      changed_;  // Known files, with their documents.
  Ledger::Ids drafted_;
  std::vector<std::string> obsolete_;
};

}  // namespace fugue
