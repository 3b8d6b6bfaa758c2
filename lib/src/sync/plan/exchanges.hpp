#pragma once

// What to take from a carrier, and what to give it. A document is looked at only where its state or
// its files there have changed since the carrier last held all of it.

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sync/model/report.hpp"
#include "sync/store/ledger.hpp"

namespace fugue {

// A carrier as a plan sees it.
struct CarrierView {
  std::uint64_t number = 0;
  // Its files that are new to the store, each with its document. Their states are among the
  // objects.
  std::vector<std::pair<std::uint64_t, Carried>> arrivals;
  // Gives the state of a known file; nothing where that is gone or cannot be read.
  std::function<std::optional<State>(const std::string& name)> read;
  // The files that cannot be taken in, by name.
  std::map<std::string, Notice> unreadable;
  bool has_placeholders = false;  // For files that this device has not read.
};

// A state to write into a carrier.
struct Put {
  std::uint64_t document = 0;
  Digest state;
};

// Joins the arrivals.
void receive(Ledger& ledger, CarrierView& carrier, Report& report);
// What the carrier lacks of the loaded documents, and what keeps their files few. From then on the
// ledger counts on those, and has the files that they replace as spent.
std::vector<Put> plan_puts(Ledger& ledger, CarrierView& carrier, const Loads& loads,
                           Report& report);
// Takes out of the ledger the spent files that may go now, and gives their names.
std::vector<std::string> take_spent(Ledger& ledger, std::uint64_t carrier);
// Has the next pass read a document's files in a carrier as if they were new.
void forget_carried(Tracked& tracked, std::uint64_t carrier);

}  // namespace fugue
