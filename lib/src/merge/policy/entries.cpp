#include "merge/policy/entries.hpp"

#include <algorithm>
#include <deque>
#include <numeric>
#include <unordered_map>

#include "text/words.hpp"

namespace fugue::policy {
namespace {

using Indexes = std::vector<std::size_t>;
constexpr std::size_t unmatched = ~std::size_t{0};

class Liner {
 public:
  explicit Liner(const std::vector<std::vector<Entry>>& versions) : versions_(versions) {
    for (std::size_t version = 0; version < versions.size(); ++version) match(version);
  }

  LineUp finish() {
    // Who merges must not show, so the versions go by their own content.
    Indexes writers(versions_.size());
    std::iota(writers.begin(), writers.end(), std::size_t{0});
    std::vector<std::size_t> moved(versions_.size());
    for (const std::size_t writer : writers) moved[writer] = count_moved(writer);
    // Whoever kept most of the old entries knows most about their order.
    std::vector<std::pair<std::size_t, std::ptrdiff_t>> ranks;
    for (const std::size_t writer : writers)
      ranks.emplace_back(moved[writer],
                         std::ranges::count(versions_[writer], false, &Entry::is_fresh));
    std::ranges::sort(writers, [&](std::size_t a, std::size_t b) {
      return ranks[a] != ranks[b]
                 ? ranks[a] > ranks[b]
                 : std::ranges::lexicographical_compare(versions_[a], versions_[b], {},
                                                        &Entry::sort_key, &Entry::sort_key);
    });
    LineUp result;
    Indexes order;
    for (const std::size_t writer : writers) {
      const bool is_alike = add_to_order(order, writer);
      result.do_orders_overlap =
          result.do_orders_overlap || (!is_alike && (moved[writer] > 0 || moved[writers[0]] == 0));
    }
    keep_sorted(order);
    result.slots.reserve(order.size());
    for (const std::size_t slot : order) result.slots.push_back(std::move(slots_[slot]));
    return result;
  }

 private:
  const Entry& entry_of(std::size_t slot) const {
    const auto holder =
        std::ranges::find_if(slots_[slot], [](const auto& it) { return it.has_value(); });
    return versions_[static_cast<std::size_t>(holder - slots_[slot].begin())][**holder];
  }

  void match(std::size_t version) {
    const std::vector<Entry>& entries = versions_[version];
    Indexes& own = slots_of_.emplace_back(entries.size(), unmatched);
    const auto take = [&](std::size_t at, std::size_t slot) {
      if (own[at] != unmatched || slots_[slot][version]) return;
      own[at] = slot;
      slots_[slot][version] = at;
    };
    for (std::size_t at = 0; at < entries.size(); ++at) {
      for (const std::uint64_t origin : entries[at].origins) {
        if (const auto found = by_origin_.find(origin); found != by_origin_.end())
          take(at, found->second);
      }
    }
    for (std::size_t rank = 0; rank < 2; ++rank) {
      const auto name_of = [&](const Entry& it) {
        return rank < it.names.size() ? std::string_view(it.names[rank]) : "";
      };
      std::unordered_map<std::string_view, std::deque<std::size_t>> free;
      for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
        if (!slots_[slot][version] && !name_of(entry_of(slot)).empty())
          free[name_of(entry_of(slot))].push_back(slot);
      }
      for (std::size_t at = 0; at < entries.size() && !free.empty(); ++at) {
        const auto found = own[at] == unmatched ? free.find(name_of(entries[at])) : free.end();
        if (found == free.end() || found->second.empty()) continue;
        take(at, found->second.front());
        found->second.pop_front();
      }
    }
    for (std::size_t at = 0; at < entries.size(); ++at) {
      if (own[at] == unmatched) {
        slots_.emplace_back(versions_.size());
        take(at, slots_.size() - 1);
      }
      if (version + 1 == versions_.size()) continue;
      for (const std::uint64_t origin : entries[at].origins) by_origin_.emplace(origin, own[at]);
    }
  }

  // The entries that are fresh in one version, and old in another.
  std::size_t count_moved(std::size_t writer) const {
    return static_cast<std::size_t>(std::ranges::count_if(slots_, [&](const Slot& slot) {
      if (!slot[writer] || !versions_[writer][*slot[writer]].is_fresh) return false;
      for (std::size_t other = 0; other < slot.size(); ++other) {
        if (slot[other] && !versions_[other][*slot[other]].is_fresh) return true;
      }
      return false;
    }));
  }

  // Puts a writer's other entries after those that they follow. False where the entries that are
  // there already have another order.
  bool add_to_order(Indexes& order, std::size_t writer) const {
    Indexes places(slots_.size(), unmatched);
    for (std::size_t at = 0; at < order.size(); ++at) places[order[at]] = at;
    std::unordered_map<std::size_t, Indexes> passages;  // By the place before which they go.
    bool is_alike = true;
    std::size_t gap = 0;
    for (const std::size_t slot : slots_of_[writer]) {
      if (places[slot] == unmatched) {
        passages[gap].push_back(slot);
      } else {
        is_alike = is_alike && places[slot] >= gap;
        gap = places[slot] + 1;
      }
    }
    Indexes joined;
    Indexes waiting;
    for (std::size_t at = 0; at <= order.size(); ++at) {
      if (const auto found = passages.find(at); found != passages.end())
        waiting = std::move(found->second);
      if (!waiting.empty() && (at == order.size() || goes_before(waiting[0], order, at, writer))) {
        joined.insert(joined.end(), waiting.begin(), waiting.end());
        waiting.clear();
      }
      if (at < order.size()) joined.push_back(order[at]);
    }
    order = std::move(joined);
    return is_alike;
  }

  // A passage passes what its writer removed, and another writer's passage that sorts before it.
  bool goes_before(std::size_t slot, const Indexes& order, std::size_t at,
                   std::size_t writer) const {
    const auto is_foreign = [&](std::size_t place) {
      return !slots_[order[place]][writer] && entry_of(order[place]).is_fresh;
    };
    if (slots_[order[at]][writer]) return true;
    if (!is_foreign(at) || (at > 0 && is_foreign(at - 1))) return false;
    return precedes(slot, order[at]);
  }

  bool precedes(std::size_t a, std::size_t b) const {
    const std::weak_ordering order = compare_naturally(entry_of(a).sort_key, entry_of(b).sort_key);
    return std::is_eq(order) ? entry_of(a).sort_key < entry_of(b).sort_key : std::is_lt(order);
  }

  void keep_sorted(Indexes& order) const {
    // Fewer entries are sorted by chance too often.
    constexpr std::size_t least_sorted = 4;
    if (std::ranges::max(slots_of_, {}, &Indexes::size).size() < least_sorted) return;
    for (const bool descends : {false, true}) {
      const auto is_before = [&](std::size_t a, std::size_t b) {
        const std::weak_ordering by = compare_naturally(entry_of(a).sort_key, entry_of(b).sort_key);
        return descends ? std::is_gt(by) : std::is_lt(by);
      };
      if (std::ranges::all_of(slots_of_, [&](const Indexes& it) {
            return std::ranges::is_sorted(it, is_before);
          })) {
        std::ranges::stable_sort(order, is_before);
        return;
      }
    }
  }

  const std::vector<std::vector<Entry>>& versions_;
  std::vector<Slot> slots_;
  std::vector<Indexes> slots_of_;  // For each version's entries.
  std::unordered_map<std::uint64_t, std::size_t> by_origin_;
};

}  // namespace

LineUp line_up(const std::vector<std::vector<Entry>>& versions) {
  return Liner(versions).finish();
}

std::vector<std::size_t> standing_values(std::span<const std::optional<Value>> values) {
  const auto replaces = [&](std::size_t later, std::size_t earlier) {
    return values[later] && values[later]->text != values[earlier]->text &&
           (values[earlier]->knowers >> later & 1) != 0 &&
           (values[later]->knowers >> earlier & 1) == 0;
  };
  std::vector<std::size_t> standing;
  for (std::size_t at = 0; at < values.size(); ++at) {
    bool stands = values[at].has_value();
    for (std::size_t other = 0; other < values.size() && stands; ++other)
      stands = !replaces(other, at);
    if (stands && std::ranges::none_of(standing, [&](std::size_t it) {
          return values[it]->text == values[at]->text;
        }))
      standing.push_back(at);
  }
  // Senseless sources may have each value replace another.
  for (std::size_t at = 0; at < values.size() && standing.empty(); ++at) {
    if (values[at]) standing.push_back(at);
  }
  return standing;
}

}  // namespace fugue::policy
