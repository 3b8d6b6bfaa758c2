#pragma once

// One pass's exchange of states with one carrier. A document is looked at only where its state or
// its files there have changed since the carrier last held all of it.

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sync/carrier/pieces.hpp"
#include "sync/device.hpp"

namespace fugue {

class Exchange {
 public:
  Exchange(Device& device, Carrier& carrier, std::unique_ptr<CarrierFiles> files);

  // Lists the carrier. It touches nothing of the device, so it can run on another thread.
  void scan() { take_listing(files_->scan()); }
  void take_listing(Listing listing);
  // Joins the files that are new.
  void receive();
  // Writes what the carrier lacks, and compacts. The device's states must be committed first, or a
  // crash would have the same edits recorded again in another way.
  void publish();
  // Tells what could not be read, and gives whether that is nothing.
  bool finish();

  // After `receive`: the documents of which a new file has this path.
  std::vector<std::uint64_t> documents_once_at(std::string_view path) const;

  Carrier& carrier() const { return carrier_; }
  // Once it has received.
  const std::shared_ptr<Pieces>& pieces() const { return pieces_; }

 private:
  struct HeldFile {
    Carried file;
    std::optional<State> state;  // Once it is read.
  };
  // A document's files in the carrier.
  struct Holding {
    std::vector<HeldFile> files;
    std::vector<std::string> superseded;  // Damaged files whose content the device has.
  };

  std::optional<State> read(const std::string& path);
  std::vector<const FolderEntry*> sort_out(std::vector<Carried>& changed);
  void take_in(std::uint64_t document, Holding& holding);
  void open_unsettled();
  void publish(std::uint64_t document, Holding& holding);
  void write(const State& state, Holding& holding);
  void clear_spent();

  Device& device_;
  Carrier& carrier_;
  std::shared_ptr<CarrierFiles> files_;
  std::shared_ptr<Pieces> pieces_;
  Listing listing_;
  std::map<std::uint64_t, Holding> open_;
  std::map<std::string, std::string> unreadable_;  // Path, then cause.
  std::vector<std::string> obsolete_;
};

}  // namespace fugue
