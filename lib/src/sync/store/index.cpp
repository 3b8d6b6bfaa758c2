#include "sync/store/index.hpp"

#include <algorithm>

namespace fugue {

std::string slot_name(const Step& step) {
  return hex(step.document) + (step.serial == 0 ? "" : "-" + std::to_string(step.serial)) +
         (step.result ? ".in" : ".out");
}

std::vector<Digest> Index::states() const {
  std::vector<Digest> digests;
  const auto add = [&](const Digest& digest) {
    if (digest && (digests.empty() || digests.back() != digest)) digests.push_back(digest);
  };
  for (const auto& [id, document] : documents) {
    add(document.state);
    add(document.file.base);
    add(document.file.drawn);
    for (const Digest& part : document.file.trail) add(part);
  }
  for (const Step& step : steps) {
    add(step.result.base);
    add(step.result.drawn);
  }
  for (const Displaced& entry : displaced) {
    add(entry.file.base);
    add(entry.file.drawn);
  }
  for (const Kept& entry : kept) {
    add(entry.state);
    add(entry.before);
  }
  return digests;
}

void Index::forget(const Digest& state) {
  std::erase_if(documents, [&](const auto& entry) {
    return entry.second.state == state || entry.second.file.base == state;
  });
  for (auto& [id, document] : documents) {
    if (std::ranges::count(document.file.trail, state) > 0) document.file.trail.clear();
    if (document.file.drawn == state) document.file.drawn = {};
  }
  for (Step& step : steps) {
    if (step.result.drawn == state) step.result.drawn = {};
  }
  // Without its base, a displaced file's late writes are set aside.
  for (Displaced& entry : displaced) {
    if (entry.file.base == state || entry.file.drawn == state)
      entry.file.base = entry.file.drawn = {};
  }
  const auto is_gone = [&](const auto& item) { return !documents.contains(item.document); };
  for (Carrier& carrier : carriers) std::erase_if(carrier.files, is_gone);
  std::erase_if(steps, is_gone);
  std::erase_if(kept,
                [&](const Kept& entry) { return entry.state == state || entry.before == state; });
}

}  // namespace fugue
