#include "sync/plan/exchanges.hpp"

#include <algorithm>
#include <cassert>
#include <deque>
#include <span>

#include "sync/model/carrier_names.hpp"
#include "sync/plan/guesses.hpp"
#include "sync/plan/overlaps.hpp"
#include "sync/plan/tiers.hpp"

namespace fugue {
namespace {

using Arrival = std::pair<std::uint64_t, Carried>;

void remember_arrival(Tracked& tracked, Carried file) {
  std::erase_if(tracked.carried, [&](const Carried& it) {
    return it.carrier == file.carrier && it.name == file.name;
  });
  std::erase(tracked.published, file.carrier);
  tracked.carried.push_back(std::move(file));
}

void take_in(Ledger& ledger, std::span<Arrival> arrivals, CarrierView& carrier, Report& report) {
  Objects& objects = ledger.objects;
  const std::uint64_t id = arrivals[0].first;
  const Digest before = ledger.find(id) == nullptr ? Digest{} : ledger.at(id).state;
  Digest theirs = arrivals[0].second.arrived;
  try {
    if (arrivals.size() > 1) {
      std::vector<State> states;
      for (const Arrival& arrival : arrivals)
        states.push_back(objects.state(arrival.second.arrived));
      theirs = objects.put(join_all(std::move(states)));
    }
    ledger.join(theirs);
  } catch (const Error& error) {
    // One by one, so that a file which does not fit the rest stops only itself.
    if (arrivals.size() == 1)
      carrier.unreadable[arrivals[0].second.name] = {{}, {}, Reason::quoted, {error.what()}};
    for (std::size_t at = 0; arrivals.size() > 1 && at < arrivals.size(); ++at)
      take_in(ledger, arrivals.subspan(at, 1), carrier, report);
    return;
  }
  for (Arrival& arrival : arrivals) remember_arrival(ledger.at(id), std::move(arrival.second));
  if (!before || before == ledger.at(id).state) return;
  note_unsighted_overlaps(ledger, objects.state(before), objects.state(theirs), report);
  note_guesses(ledger, objects.state(before), objects.state(theirs));
}

bool counts_in(const Carried& file, std::uint64_t carrier) {
  return file.carrier == carrier && file.spent == 0 && is_usual_place(file.name);
}

// The state that the carrier needs in order to hold all of a document, if any.
std::optional<State> next_state(Ledger& ledger, Tracked& tracked, CarrierView& carrier) {
  std::vector<Carried>& files = tracked.carried;
  // Every device keeps the same one of equal files, and no conflicted copy.
  std::ranges::sort(files, {}, [](const Carried& it) {
    return std::pair(it.name.size(), std::string_view(it.name));
  });
  std::deque<State> read;
  std::vector<Tier> tiers;
  std::erase_if(files, [&](const Carried& file) {
    if (!counts_in(file, carrier.number)) return false;
    std::optional<State> state = file.arrived ? std::nullopt : carrier.read(file.name);
    if (!file.arrived && !state) return true;
    tiers.push_back(
        {state ? &read.emplace_back(std::move(*state)) : &ledger.objects.state(file.arrived),
         file.size, bool(file.arrived)});
    return false;
  });
  std::optional<State> next = next_tier(ledger.objects.state(tracked.state), tiers);
  auto tier = tiers.begin();
  for (Carried& file : files) {
    if (counts_in(file, carrier.number) && (tier++)->is_spent) file.spent = ledger.run;
  }
  return next;
}

}  // namespace

void receive(Ledger& ledger, CarrierView& carrier, Report& report) {
  std::vector<Arrival> arrivals = std::move(carrier.arrivals);
  std::ranges::stable_sort(arrivals, {}, &Arrival::first);
  for (auto first = arrivals.begin(); first != arrivals.end();) {
    report.show_progress("joining", static_cast<std::size_t>(first - arrivals.begin()),
                         arrivals.size());
    ledger.objects.trim();
    const auto end =
        std::ranges::upper_bound(first, arrivals.end(), first->first, {}, &Arrival::first);
    take_in(ledger, {first, end}, carrier, report);
    first = end;
  }
}

std::vector<Put> plan_puts(Ledger& ledger, CarrierView& carrier, const Loads& loads,
                           Report& report) {
  std::vector<Put> puts;
  std::size_t done = 0;
  for (auto& [id, tracked] : ledger.loaded) {
    report.show_progress("comparing", done++, ledger.loaded.size());
    if (std::ranges::count(loads.left_out, id, &Load::document) > 0) continue;
    ledger.objects.trim();
    if (!is_published(tracked, carrier.number)) {
      tracked.published.push_back(carrier.number);
      const std::vector<Carried>& files = tracked.carried;
      if (files.size() == 1 && files[0].arrived == tracked.state &&
          counts_in(files[0], carrier.number))
        continue;
      if (std::optional<State> next = next_state(ledger, tracked, carrier)) {
        puts.push_back({id, ledger.objects.put(std::move(*next))});
        ++report.published;
        continue;
      }
    }
    const Time time = join_time(tracked, carrier.number);
    if (time == 0 || time > ledger.run) continue;
    for (Carried& file : tracked.carried) {
      if (counts_in(file, carrier.number)) file.spent = ledger.run;
    }
    puts.push_back({id, tracked.state});
  }
  return puts;
}

std::vector<std::string> take_spent(Ledger& ledger, std::uint64_t carrier) {
  // A carrier complains of a file that goes while it is still sending it. So a spent file stays for
  // a while, as long as its document has few of them.
  constexpr Time grace = 2 * one_minute;
  constexpr std::size_t most_staying = 32;
  std::vector<std::string> names;
  for (auto& entry : ledger.loaded) {
    std::vector<Carried>& files = entry.second.carried;
    if (!is_published(entry.second, carrier) || std::ranges::none_of(files, &Carried::spent))
      continue;
    std::ranges::stable_sort(files, std::greater(), &Carried::spent);
    std::size_t staying = 0;
    std::erase_if(files, [&](const Carried& file) {
      if (file.carrier != carrier || file.spent == 0) return false;
      const bool is_fresh =
          file.spent <= ledger.run && ledger.run - std::min(file.spent, file.modified) < grace;
      if (is_fresh && ++staying <= most_staying) return false;
      names.push_back(file.name);
      return true;
    });
  }
  return names;
}

void forget_carried(Tracked& tracked, std::uint64_t carrier) {
  std::erase_if(tracked.carried, [&](const Carried& it) { return it.carrier == carrier; });
  std::erase(tracked.published, carrier);
}

}  // namespace fugue
