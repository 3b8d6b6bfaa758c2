#include "sync/plan/checkout.hpp"

#include <algorithm>
#include <cassert>
#include <unordered_map>

#include "io/names.hpp"
#include "sync/store/file_bytes.hpp"
#include "text/encodings.hpp"

namespace fugue {
namespace {

class CheckoutPlanner {
 public:
  CheckoutPlanner(Ledger& ledger, TreeView& tree, const IsFetched& is_fetched, Cause cause,
                  Report& report)
      : ledger_(ledger), tree_(tree), is_fetched_(is_fetched), cause_(cause), report_(report) {}

  Ledger::Ids run() {
    Ledger::Ids ids;
    for (const auto& [id, tracked] : ledger_.loaded) ids.push_back(id);
    report_.files += ledger_.other_files();
    for (const std::uint64_t id : ids) look_at(id, ledger_.at(id));
    keep_for_awaited();
    ledger_.books.steps.reserve(moves_.size() + outdated_.size());
    for (const Move& move : moves_) {
      if (move.from_here) leaving_.insert(ledger_.at(move.document).file.path);
      if (move.from_here && !move.is_wanted) add_step(move.document, {});
    }
    Ledger::Ids writes;
    for (const Move& move : moves_) {
      if (!move.is_wanted || is_blocked(move.document)) continue;
      ++report_.files;
      if (move.is_rename) {
        rename(move.document);
        continue;
      }
      if (move.from_here) add_step(move.document, {});
      writes.push_back(move.document);
    }
    for (const std::uint64_t id : writes) add_step(id, checkout_for(id));
    for (const std::uint64_t id : outdated_) update(id);
    drop_blocked_fetches();
    return std::move(awaited_);
  }

 private:
  struct Move {
    std::uint64_t document;
    bool from_here;
    bool is_wanted;  // Otherwise it is a removal.
    bool is_rename = false;
  };

  void look_at(std::uint64_t id, Tracked& tracked) {
    const Checkout& file = tracked.file;
    const bool is_live = ledger_.is_live(id);
    if (is_live && (tracked.waiting > 0 || tracked.path.empty()))
      report_.tell(Notice::Kind::waiting,
                   tracked.path.empty() ? "document " + hex(id) : tracked.path,
                   Reason::edits_waiting);
    // The scan need not have looked at its file.
    if (file && (tree_.leaves_alone(tracked, ledger_.books) || tree_.is_in_use(file.path)))
      tracked.is_held = true;
    if (tracked.is_held || (tracked.blob && !ledger_.books.has_attachments())) return;
    if (file && is_live && tracked.path == file.path) {
      ++report_.files;
      if ((file.base == tracked.state && !file.is_outdated) || is_being_written(file.path)) return;
      (tracked.blob == file.blob || is_fetched_(id) ? outdated_ : awaited_).push_back(id);
      return;
    }
    if (is_live && !tracked.path.empty() && !is_safe_path(tracked.path)) {
      report_.tell(Notice::Kind::blocked, tracked.path, Reason::unsafe_path);
      return;
    }
    const bool is_wanted = is_live && !tracked.path.empty() && !tree_.is_passed_over(tracked.path);
    // An attachment that has yet to be hashed may turn out to be this one.
    if (is_wanted && (!innermost_around(tree_.missing_mounts, tracked.path).empty() ||
                      tree_.unhashed.contains(tracked.path) || tree_.is_in_use(tracked.path))) {
      return;
    }
    if (file && is_being_written(file.path)) return;
    if (is_wanted && can_be_renamed(tracked)) {
      moves_.push_back({id, true, true, true});
    } else if (is_wanted && tracked.blob && !is_fetched_(id)) {
      awaited_.push_back(id);
    } else if (file || is_wanted) {
      moves_.push_back({id, bool(file), is_wanted});
    }
  }

  bool is_being_written(const std::string& path) {
    if (!tree_.is_being_written(path)) return false;
    tree_.in_use.insert(path);
    report_.tell(Notice::Kind::waiting, path, Reason::being_written);
    return true;
  }

  std::string mount_above(const std::string& path) const {
    return innermost_around(ledger_.books.mounts, path);
  }

  // Otherwise it is copied, as where two swap their names.
  bool can_be_renamed(const Tracked& tracked) {
    const Checkout& file = tracked.file;
    try {
      return file.blob && file.blob == tracked.blob && tree_.objection(tracked.path).empty() &&
             mount_above(file.path) == mount_above(tracked.path) &&
             tree_.status(file.path).stamp == file.stamp &&
             tree_.obstacle_above(tracked.path).empty() &&
             tree_.status(tracked.path).kind == FileKind::missing;
    } catch (const Error&) {
      return false;  // `is_blocked` tells of it.
    }
  }

  // A file stays until the attachment that replaces it has come, and while one needs its bytes.
  void keep_for_awaited() {
    std::set<std::string> paths;
    std::set<Blob> blobs;
    for (const std::uint64_t id : awaited_) {
      paths.insert(ledger_.at(id).path);
      blobs.insert(ledger_.at(id).blob);
    }
    std::erase_if(outdated_, [&](std::uint64_t id) {
      const Tracked& tracked = ledger_.at(id);
      return tracked.blob != tracked.file.blob && blobs.contains(tracked.file.blob);
    });
    std::erase_if(moves_, [&](const Move& move) {
      return !move.is_wanted && paths.contains(ledger_.at(move.document).file.path);
    });
  }

  // Nothing is fetched for a path that will not be free.
  void drop_blocked_fetches() {
    if (awaited_.empty()) return;
    for (const auto& [id, it] : ledger_.loaded) {
      if (it.file && (it.removed || it.path != it.file.path)) leaving_.insert(it.file.path);
    }
    std::erase_if(awaited_, [&](std::uint64_t id) {
      return ledger_.at(id).file.path != ledger_.at(id).path && is_blocked(id);
    });
  }

  bool is_blocked(std::uint64_t id) {
    const Tracked& tracked = ledger_.at(id);
    const std::string& path = tracked.path;
    if (std::string why = tree_.objection(path); !why.empty()) {
      report_.tell(Notice::Kind::blocked, path, Reason::windows_name, {std::move(why)});
      return true;
    }
    std::string obstacle;
    try {
      obstacle = tree_.obstacle_above(path);
      if (obstacle.empty()) obstacle = tree_.twin_above(path);
      if (obstacle.empty() && !is_free(tracked)) obstacle = tree_.as_listed(path);
    } catch (const Error& error) {
      report_.quote(Notice::Kind::blocked, path, error.what());
      return true;
    }
    if (leaving_.contains(obstacle)) obstacle.clear();
    if (obstacle.empty() && !arriving_.insert(path).second) obstacle = path;
    if (obstacle.empty()) return false;
    report_.tell(Notice::Kind::blocked, path, Reason::in_the_way, {obstacle});
    // A folder that is in the way may be emptied by this very pass.
    report_.wants_another_pass = report_.wants_another_pass || !leaving_.empty();
    return true;
  }

  bool is_free(const Tracked& tracked) {
    const FileStatus there = tree_.status(tracked.path);
    // On a disk that ignores case, a file whose name only changes case is in its own way.
    return there.kind == FileKind::missing ||
           (tracked.file && folded_name(tracked.file.path) == folded_name(tracked.path) &&
            tree_.status(tracked.file.path).stamp == there.stamp);
  }

  Checkout checkout_for(std::uint64_t id) {
    Objects& objects = ledger_.objects;
    objects.trim();
    const Tracked& tracked = ledger_.at(id);
    Checkout result{tracked.path, tracked.state, digest_of(tracked.blob), {}};
    result.blob = tracked.blob;
    result.mode = {tracked.is_executable, tracked.is_executable};
    if (tracked.blob) return result;
    Text text = text_of(objects.state(tracked.state), objects.layout(tracked.state));
    if (!fits(text.content, text.form.encoding))
      report_.tell(Notice::Kind::reencoded, tracked.path, Reason::reencoded,
                   {std::string(name_of(text.form.encoding))});
    std::string bytes = file_bytes(std::move(text));
    set_bytes(objects, result, tracked.state, bytes);
    objects.remember_text(result.content, std::move(bytes));
    return result;
  }

  void update(std::uint64_t id) {
    Checkout result = checkout_for(id);
    Checkout& file = ledger_.at(id).file;
    if (result.content != file.content) {
      add_step(id, std::move(result));
      return;
    }
    file.base = result.base;
    file.drawn = result.drawn;
    file.is_outdated = false;
  }

  void rename(std::uint64_t id) {
    const Tracked& tracked = ledger_.at(id);
    Checkout result = tracked.file;
    result.path = tracked.path;
    result.base = tracked.state;
    result.stamp.changed = 0;
    add_step(id, std::move(result)).is_rename = true;
  }

  Step& add_step(std::uint64_t id, Checkout result) {
    assert(!result || is_safe_path(result.path));
    std::string mount = mount_above(result ? result.path : ledger_.at(id).file.path);
    Step step{id, std::move(result), std::move(mount), cause_};
    while (ledger_.books.is_displaced(step.slot())) ++step.serial;
    return ledger_.books.steps.emplace_back(std::move(step));
  }

  Ledger& ledger_;
  TreeView& tree_;
  const IsFetched& is_fetched_;
  Cause cause_;
  Report& report_;
  std::vector<Move> moves_;
  Ledger::Ids outdated_;
  Ledger::Ids awaited_;
  std::set<std::string> leaving_;
  std::set<std::string_view> arriving_;
};

}  // namespace

Ledger::Ids plan_checkout(Ledger& ledger, TreeView& tree, const IsFetched& is_fetched, Cause cause,
                          Report& report) {
  assert(ledger.books.steps.empty());
  return CheckoutPlanner(ledger, tree, is_fetched, cause, report).run();
}

void tell_name_clashes(Ledger& ledger, Report& report) {
  std::unordered_map<std::uint64_t, const std::string*> first;
  for (const auto& [id, tracked] : ledger.loaded) {
    if (tracked.path.empty() || !ledger.is_live(id)) continue;
    const std::string& other = *first.emplace(name_hash(tracked.path), &tracked.path).first->second;
    if (other != tracked.path)
      report.tell(Notice::Kind::name_clash, std::max(other, tracked.path), Reason::name_clash,
                  {std::min(other, tracked.path)});
  }
}

}  // namespace fugue
