#include "sync/plan/tiers.hpp"

#include <algorithm>
#include <cassert>
#include <span>

#include "merge/record/passages.hpp"
#include "sync/model/editions.hpp"
#include "sync/model/synced_document.hpp"

namespace fugue {
namespace {

constexpr std::size_t most_files = 8;

// Whether a passage would travel without the tombstones of what it replaces, because a concurrent
// edit's file has them. Whoever got only this file would see it inside the old word.
bool splits_a_replacement(const State& delta, const State& whole) {
  const Structure& part = delta.structure;
  return std::ranges::any_of(part.runs, [&](const Run& run) {
    if (run.parent == no_key || rank_of(part.id_of(run.key).replica) != Rank::replacement)
      return false;
    const Key parent = whole.structure.key_of(part.id_of(run.parent)).value();
    return membership(whole.structure.tombstones, parent).inside &&
           !membership(part.tombstones, run.parent).inside;
  });
}

// The files that no other contains, largest first.
std::vector<Tier*> needed_among(std::vector<Tier>& tiers) {
  std::vector<std::uint64_t> weights;
  weights.reserve(tiers.size());
  for (const Tier& tier : tiers) weights.push_back(weight_of(*tier.state));
  std::vector<Tier*> needed;
  for (std::size_t at = tiers.size(); at-- > 0;) {
    for (std::size_t other = 0; other < tiers.size() && !tiers[at].is_spent; ++other) {
      tiers[at].is_spent = other != at && (tiers[at].is_new || tiers[other].is_new) &&
                           !tiers[other].is_spent && weights[other] >= weights[at] &&
                           contains(*tiers[other].state, *tiers[at].state);
    }
    if (!tiers[at].is_spent) needed.push_back(&tiers[at]);
  }
  std::ranges::stable_sort(needed, std::greater(), &Tier::size);
  return needed;
}

State join_tiers(std::span<Tier* const> tiers, State last) {
  std::vector<State> states;
  for (const Tier* tier : tiers) states.push_back(*tier->state);
  states.push_back(std::move(last));
  return join_all(std::move(states));
}

// The first file of those to join: enough of them to leave room for their join.
std::size_t first_to_join(const std::vector<Tier*>& tiers) {
  std::size_t first = most_files - 1;
  std::uint64_t smaller = 0;
  for (std::size_t at = tiers.size(); at-- > 0; smaller += tiers[at]->size) {
    if (tiers[at]->size <= smaller) first = std::min(first, at);
  }
  return first;
}

// Whether most of the text in the files has been deleted since.
bool is_mostly_dead(const std::vector<Tier*>& tiers, const State& whole) {
  constexpr std::size_t negligible = 4096;
  std::size_t held = 0;
  for (const Tier* tier : tiers) held += tier->state->values.size();
  return held > 2 * whole.values.size() + negligible;
}

}  // namespace

std::optional<State> next_tier(const State& whole, std::vector<Tier>& tiers) {
  const std::vector<Tier*> needed = needed_among(tiers);
  if (needed.empty()) return whole;
  const State held = join_tiers(needed, bottom(whole.identity));
  assert(contains(whole, held));
  State lacking = difference(held, whole);
  const bool has_room = needed.size() + (lacking.empty() ? 0 : 1) <= most_files;
  if (has_room && lacking.empty()) return {};

  std::size_t first = has_room ? needed.size() : first_to_join(needed);
  if (is_attachment(whole) || splits_a_replacement(lacking, whole) || is_mostly_dead(needed, whole))
    first = 0;
  const auto joined = std::span(needed).subspan(first);
  for (Tier* tier : joined) tier->is_spent = true;
  return first == 0 ? whole : join_tiers(joined, std::move(lacking));
}

}  // namespace fugue
