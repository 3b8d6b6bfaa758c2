#include "sync/plan/targets.hpp"

#include <algorithm>

#include "sync/model/editions.hpp"
#include "sync/model/messages.hpp"
#include "sync/plan/claims.hpp"
#include "sync/plan/saves.hpp"

namespace fugue {
namespace {

void require_room(TreeView& tree, const std::string& path,
                  const std::set<std::string_view>& tracked) {
  const auto refuse = [&](const char* why) {
    throw Error(Error::Code::bad_argument, tree.place.whole_path(path) + ": " + why);
  };
  const std::string obstacle = tree.obstacle_above(path);
  const FileKind kind = tree.status(path).kind;
  if (tree.place.only_file.empty() && tree.ignored.ignores_file(path))
    refuse(".fugueignore passes over it; use -o to write the text elsewhere");
  if (tree.is_in_use(path))
    refuse("another program has not let go of it; `fugue status` says more");
  if (!is_safe_path(path) || (!obstacle.empty() && !tracked.contains(obstacle)) ||
      kind == FileKind::link ||
      (kind != FileKind::missing && kind != FileKind::folder && !tracked.contains(path))) {
    refuse("a link or a file is in the way; use -o to write the text elsewhere");
  }
}

void rewrite(Ledger& ledger, std::uint64_t id, const Target& target) {
  Objects& objects = ledger.objects;
  const Tracked& tracked = ledger.at(id);
  const Saver saver = ledger.saver(ledger.run);
  // What has arrived but is not in the file yet was not seen, so it stays.
  const Digest seen = tracked.file ? tracked.file.base : tracked.state;
  const State claim =
      tracked.removed || tracked.path != target.path
          ? claim_path(ledger.state_of(id), target.path, ledger.predecessors_at(target.path))
          : State();
  ledger.join(target.blob    ? record_delta(objects, seen,
                                            replace_blob(objects.state(seen), target.blob), saver)
              : tracked.file ? record_save(objects, tracked.file, objects.text(target.text), saver)
                             : record_bytes(objects, seen, objects.text(target.text), saver),
              seen);
  ledger.join(record_delta(objects, tracked.state, claim, saver), Digest(tracked.state));
}

// A state that names a lost blob would take the file from every device.
void drop_unavailable(const Bookkeeping& books, std::vector<Target>& targets,
                      const IsAtHand& is_at_hand, Report& report) {
  const bool is_lone = targets.size() == 1;
  std::erase_if(targets, [&](const Target& target) {
    if (!target.blob || (books.has_attachments() && is_at_hand(target.blob))) return false;
    const Notice notice{
        Notice::Kind::failed, target.path,
        books.has_attachments() ? Reason::version_not_at_hand : Reason::attachments_are_off};
    if (is_lone) throw Error(Error::Code::bad_argument, target.path + ": " + message_of(notice));
    report.found.push_back(notice);
    return true;
  });
}

}  // namespace

Target target_for(Objects& objects, History& history, std::uint64_t document, std::string path,
                  const Version& version) {
  objects.trim();
  return {document, std::move(path), objects.put_text(history.bytes_of(version)), version.blob};
}

void reach_targets(Ledger& ledger, TreeView& tree, std::vector<Target> targets,
                   const IsAtHand& is_at_hand, Report& report) {
  drop_unavailable(ledger.books, targets, is_at_hand, report);
  std::map<std::string, std::uint64_t> staying;
  std::set<std::string_view> tracked_paths;
  for (const auto& [id, tracked] : ledger.loaded) {
    if (tracked.file && !tracked.is_held) tracked_paths.insert(tracked.file.path);
    if (ledger.is_live(id)) staying.emplace(tracked.path, id);
  }
  for (const Target& target : targets) {
    if (!target.path.empty()) require_room(tree, target.path, tracked_paths);
  }

  const auto can_serve = [&](std::uint64_t id) {
    return ledger.find(id) != nullptr && !ledger.is_absorbed(id);
  };
  for (const Target& target : targets) {
    if (!can_serve(target.document)) continue;
    const auto here = staying.find(ledger.at(target.document).path);
    if (here == staying.end() || here->second != target.document) continue;
    staying.erase(here);
    ledger.objects.trim();
    if (target.path.empty())
      ledger.join(removal_of(ledger.state_of(target.document), ledger.books.card.tag));
  }
  std::size_t done = 0;
  for (const Target& target : targets) {
    report.show_progress("recording", done++, targets.size());
    if (target.path.empty()) continue;
    ledger.objects.trim();
    const auto suits = [&](std::uint64_t id) {
      return can_serve(id) && bool(ledger.at(id).blob) == bool(target.blob);
    };
    const auto occupant = staying.find(target.path);
    const std::uint64_t id = occupant != staying.end() ? occupant->second : target.document;
    if (can_serve(id) && !suits(id) && !ledger.at(id).removed)
      ledger.join(removal_of(ledger.state_of(id)));
    if (suits(id) || suits(target.document)) {
      rewrite(ledger, suits(id) ? id : target.document, target);
    } else {
      ledger.join(new_document(ledger, tree.ignored.attributes,
                               {target.path, target.text, {}, {0, 0, ledger.run}, target.blob}));
    }
  }
}

}  // namespace fugue
