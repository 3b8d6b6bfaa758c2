#include "sync/claims.hpp"

#include <algorithm>
#include <iterator>
#include <map>
#include <utility>

#include "io/paths.hpp"
#include "merge/record/fold.hpp"
#include "merge/record/record.hpp"
#include "merge/record/rules.hpp"
#include "sync/attachments/editions.hpp"
#include "sync/attachments/rivals.hpp"
#include "sync/history/keeping.hpp"
#include "sync/local/folder_moves.hpp"

namespace fugue {
namespace {

// For each of these paths, the ascending IDs of the documents that want to be there.
std::map<std::string, std::vector<std::uint64_t>> claims_of(Device& device,
                                                            const std::set<std::string>& paths) {
  const std::set<std::uint64_t> absorbed = device.absorbed();
  std::map<std::string, std::vector<std::uint64_t>> claims;
  for (const auto& [id, tracked] : device.index().documents) {
    if (!tracked.path.empty() && paths.contains(tracked.path) && !tracked.removed &&
        !absorbed.contains(id)) {
      claims[tracked.path].push_back(id);
    }
  }
  return claims;
}

State first_version(const Device& device, const LocalFile& file, const Text& text,
                    std::uint64_t id) {
  if (file.blob) return first_edition(id, file.path, file.blob);
  State state = first_state({id, Order::fuguemax, Payload::text}, text.content);
  state.registers = form_change({}, text.form);
  mark_start(state, file.path);
  state.registers.merge(
      rules_change(state.registers, device.ignored.attributes.rules_for(file.path, file.bytes)));
  return state;
}

// The state that a new file is a checkout of.
State base_for(Device& device, const LocalFile& file, const std::vector<std::uint64_t>& rivals) {
  const std::string& path = file.path;
  const Text text = read_text(file.bytes);
  std::uint64_t id = file.blob
                         ? identify(Order::fuguemax, Payload::items, hex(file.blob), path).document
                         : identify(Order::fuguemax, Payload::text, text.content, path).document;
  for (const std::uint64_t rival : rivals) {
    const Tracked& tracked = device.document(rival);
    if (tracked.file) continue;
    if (tracked.blob == file.blob && device.bytes_of(tracked.state) == file.bytes)
      return device.state_of(rival);
    if (rival == id) return first_version(device, file, text, id);
  }
  // A document that others already edit should win the path, so the new one gets a greater ID.
  const bool has_room = !rivals.empty() && ~rivals.front() >> 32 != 0;
  const std::uint64_t least = has_room ? rivals.front() : 0;
  for (std::uint64_t salt = 0; id <= least || device.index().documents.contains(id); ++salt) {
    id = least + 1 + hash64({id, salt}, {}) % ~least;
  }
  State state = first_version(device, file, text, id);
  const auto& predecessors = device.predecessors_at(path);
  return predecessors.empty() ? state : join(state, claim_path(state, path, predecessors));
}

// Adds the lines that have not been folded before. Lines deleted since stay deleted.
void fold(Device& device, std::uint64_t into, std::uint64_t from) {
  const State& winner = device.state_of(into);
  const std::string text = text_of(device.state_of(from)).content;
  const std::vector<std::uint64_t> settled = folded_lines(winner, from);
  std::vector<std::uint64_t> marks = line_marks(text);
  std::ranges::sort(marks);
  std::vector<std::uint64_t> all;
  std::ranges::set_union(settled, marks, std::back_inserter(all));
  if (all == settled && std::ranges::count(device.document(into).absorbed, from) > 0) return;
  device.absorb(join(fold_in(winner, text, settled), note_folded(winner, from, all)));
}

// Folding a part of a text would double the lines that are still on their way.
bool is_ready(Device& device, std::uint64_t id, const std::vector<std::uint64_t>& rivals) {
  return device.document(id).waiting == 0 && std::ranges::none_of(rivals, [&](std::uint64_t rival) {
           return awaits_departure(device.state_of(rival), device.state_of(id));
         });
}

// A document and all that it took in, however indirectly.
std::set<std::uint64_t> family_of(Device& device, std::uint64_t head) {
  std::set<std::uint64_t> family{head};
  // Only greater IDs are taken in, so each new member is still to come.
  for (auto member = family.begin(); member != family.end(); ++member) {
    for (const std::uint64_t id : device.document(*member).absorbed) {
      if (device.index().documents.contains(id)) family.insert(id);
    }
  }
  return family;
}

// A document that moves while it is folded in can end up in two others. The lesser ID keeps it.
void drop_double_folds(Device& device) {
  const std::set<std::uint64_t> absorbed = device.absorbed();
  std::map<std::uint64_t, std::vector<std::uint64_t>> holders;
  for (const auto& [id, tracked] : device.index().documents) {
    if (tracked.absorbed.empty() || tracked.removed || absorbed.contains(id)) continue;
    const std::set<std::uint64_t> family = family_of(device, id);
    for (const std::uint64_t source : family) {
      for (const std::uint64_t keeper : holders[source]) {
        std::set<std::uint64_t> marks;
        for (const std::uint64_t member : family) {
          for (const std::uint64_t mark : folded_lines(device.state_of(member), source))
            marks.insert(mark);
        }
        device.absorb(drop_folded_twice(device.state_of(id), marks, device.state_of(keeper)));
      }
      holders[source].push_back(id);
    }
  }
}

// A note keeps its path before any attachment. True where one of those gave way.
bool settle_rivals(Device& device) {
  bool has_moved = false;
  for (const auto& [path, rivals] : claims_of(device, device.touched_paths)) {
    if (rivals.size() < 2) continue;
    std::vector<std::uint64_t> ready;
    std::ranges::copy_if(rivals, std::back_inserter(ready), [&, &all = rivals](std::uint64_t id) {
      return is_ready(device, id, all);
    });
    std::stable_partition(ready.begin(), ready.end(),
                          [&](std::uint64_t id) { return !device.document(id).blob; });
    for (std::size_t at = 1; at < ready.size(); ++at) {
      has_moved = has_moved || device.document(ready[at]).blob;
      device.document(ready[at]).blob ? give_way(device, ready[at], ready[0])
                                      : fold(device, ready[0], ready[at]);
    }
  }
  return has_moved;
}

}  // namespace

void adopt_files(Device& device, const std::vector<LocalFile>& files) {
  if (files.empty()) return;
  std::set<std::string> paths;
  for (const LocalFile& file : files) paths.insert(file.path);
  auto claims = claims_of(device, paths);
  const auto neighbours = neighbours_by_folder(device.index());
  std::size_t done = 0;
  for (const LocalFile& file : files) {
    device.show_progress("recording", done++, files.size());
    State base = base_for(device, file, claims[file.path]);
    const std::uint64_t id = base.identity.document;
    if (!device.index().documents.contains(id)) {
      std::string folder = parent_of(file.path);
      while (folder != "." && !neighbours.contains(folder)) folder = parent_of(folder);
      if (folder != ".") mark_neighbour(base, {neighbours.at(folder), folder});
      device.report.events.push_back(
          {file.changes_kind ? FileEvent::Kind::changed : FileEvent::Kind::added,
           true,
           file.path,
           {}});
    }
    Checkout& checkout = device.absorb(base).file;
    checkout = {file.path, device.store.put(std::move(base)), file.content, file.stamp};
    checkout.blob = file.blob;
    note_change(device, id, {}, checkout, Cause::local);
  }
}

State new_document(Device& device, const std::string& path, std::string bytes, const Blob& blob) {
  return base_for(device, {path, std::move(bytes), {}, {}, {}, blob}, {});
}

void unify_claims(Device& device) {
  if (device.changed.empty()) return;
  part_editions(device);
  // Late edits to an absorbed document pass on. IDs descend, as a winner may be absorbed itself.
  auto& documents = device.index().documents;
  for (auto winner = documents.rbegin(); winner != documents.rend(); ++winner) {
    const std::uint64_t id = winner->first;
    for (const std::uint64_t loser : std::vector(winner->second.absorbed)) {
      const auto found = documents.find(loser);
      if (found == documents.end() || found->second.removed || winner->second.waiting > 0) continue;
      if (device.changed.contains(id) || device.changed.contains(loser)) fold(device, id, loser);
    }
    if (!winner->second.absorbed.empty() && !winner->second.removed &&
        device.changed.contains(id)) {
      device.absorb(drop_refolded(device.state_of(id)));
    }
  }

  // A second name may be taken too.
  constexpr int most_rounds = 4;
  for (int round = 1; settle_rivals(device) && round < most_rounds; ++round) {
  }
  drop_double_folds(device);
}

}  // namespace fugue
