#include "sync/local/checkout.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

#include "io/names.hpp"
#include "merge/record/record.hpp"
#include "sync/attachments/arrivals.hpp"
#include "sync/attachments/transfers.hpp"
#include "sync/local/file_bytes.hpp"
#include "sync/local/in_use.hpp"
#include "sync/local/spelling.hpp"
#include "sync/local/steps.hpp"

namespace fugue {
namespace {

class Planner {
 public:
  explicit Planner(Device& device) : device_(device), absorbed_(device.absorbed()) {}

  void run() {
    for (auto& [id, tracked] : device_.index().documents) look_at(id, tracked);
    keep_for_awaited();
    for (const Move& move : moves_) {
      if (move.from_here) leaving_.insert(device_.document(move.document).file.path);
    }
    for (const Move& move : moves_) {
      if (move.from_here && move.to.empty()) plan_removal(device_, move.document);
    }
    std::vector<std::pair<const Move*, std::string>> writes;
    for (const Move& move : moves_) {
      if (move.to.empty() || is_blocked(move)) continue;
      if (move.is_rename) {
        plan_rename(device_, move.document);
        continue;
      }
      std::string bytes = bytes_of(move.document);
      if (move.from_here) plan_removal(device_, move.document);
      writes.emplace_back(&move, std::move(bytes));
    }
    for (std::size_t at = 0; at < writes.size(); ++at) {
      device_.show_progress("writing", at, writes.size());
      write(writes[at].first->document, writes[at].first->to, writes[at].second);
    }
    for (const std::uint64_t id : stale_) update(id);
    for (const std::uint64_t id : awaited_) await(id);
    if (device_.dry_run || device_.has_new_path) report_name_clashes();
  }

 private:
  struct Move {
    std::uint64_t document;
    bool from_here;
    std::string to;  // Empty for a removal.
    bool is_rename = false;
  };

  void look_at(std::uint64_t id, const Tracked& tracked) {
    const bool is_live = !tracked.removed && !absorbed_.contains(id);
    if (is_live && (tracked.waiting > 0 || tracked.path.empty())) {
      device_.notice(Notice::Kind::waiting,
                     tracked.path.empty() ? "document " + hex(id) : tracked.path,
                     "some edits are waiting for others that have not arrived yet");
    }
    if (device_.held.contains(id)) return;
    if ((tracked.blob || tracked.file.blob) && !device_.has_attachments()) return;
    if (tracked.file && is_live && tracked.path == tracked.file.path) {
      ++device_.report.files;
      if (tracked.file.base == tracked.state && !tracked.file.is_outdated) return;
      if (is_being_written(device_, tracked.file.path)) return;
      (tracked.blob == tracked.file.blob || is_ready(id) ? stale_ : awaited_).push_back(id);
      return;
    }
    if (is_live && !tracked.path.empty() && !is_safe_path(tracked.path)) {
      device_.notice(Notice::Kind::blocked, tracked.path,
                     "the path leads outside the synced folder or to a reserved name, so it is not "
                     "written; `fugue export` on its files in FOLDER shows the text");
      return;
    }
    const bool is_wanted =
        is_live && !tracked.path.empty() && !device_.is_passed_over(tracked.path);
    if (is_wanted && !device_.missing_mount_above(tracked.path).empty()) return;
    // The file that is there may turn out to be this one.
    if (is_wanted && device_.unread.contains(tracked.path)) return;
    if (is_wanted && is_in_use(device_, tracked.path)) return;
    if (tracked.file && is_being_written(device_, tracked.file.path)) return;
    if (is_wanted && can_be_renamed(tracked)) {
      moves_.push_back({id, true, tracked.path, true});
    } else if (is_wanted && tracked.blob && !is_ready(id)) {
      awaited_.push_back(id);
    } else if (tracked.file || is_wanted) {
      moves_.push_back({id, bool(tracked.file), is_wanted ? tracked.path : ""});
    }
  }

  // Whether an attachment's blob can be put in place now; in a dry run, whether it could be
  // fetched.
  bool is_ready(std::uint64_t id) {
    if (!device_.dry_run) return device_.transfers.is_fetched(part_of(device_, id));
    const Tracked& tracked = device_.document(id);
    if (!supplies_) supplies_.emplace(device_);
    const Supply supply = supplies_->of(tracked.blob);
    if (supply.copies.empty() && supply.is_at_hand())
      device_.report.transfers.push_back({tracked.path, false, tracked.blob.size, 0});
    return supply.is_at_hand();
  }

  // Otherwise it is copied, as where two swap their names.
  bool can_be_renamed(const Tracked& tracked) {
    const Checkout& file = tracked.file;
    try {
      return file.blob && file.blob == tracked.blob && spellings_.objection(tracked.path).empty() &&
             device_.mount_above(file.path) == device_.mount_above(tracked.path) &&
             device_.files.status(device_.whole_path(file.path)).stamp == file.stamp &&
             obstacle_above(device_.files, device_.place.root, tracked.path).empty() &&
             device_.files.status(device_.whole_path(tracked.path)).kind == FileKind::missing;
    } catch (const Error&) {
      return false;  // `is_blocked` tells of it.
    }
  }

  // A file stays until the attachment that replaces it has come, and while one needs its bytes.
  void keep_for_awaited() {
    std::set<std::string> paths;
    std::set<Blob> blobs;
    for (const std::uint64_t id : awaited_) {
      paths.insert(device_.document(id).path);
      blobs.insert(device_.document(id).blob);
    }
    if (awaited_.empty()) return;
    std::erase_if(stale_, [&](std::uint64_t id) {
      const Tracked& tracked = device_.document(id);
      return tracked.blob != tracked.file.blob && blobs.contains(tracked.file.blob);
    });
    std::erase_if(moves_, [&](const Move& move) {
      const Checkout& file = device_.document(move.document).file;
      return move.to.empty() && paths.contains(file.path);
    });
  }

  // Nothing is fetched for a path that will not be free.
  void await(std::uint64_t id) {
    const Tracked& tracked = device_.document(id);
    if (device_.options.amend && !(device_.amended && device_.amended->contains(id))) return;
    if (!has_foreseen_) {
      for (const auto& [other, it] : device_.index().documents) {
        if (it.file && (it.removed || it.path != it.file.path)) leaving_.insert(it.file.path);
      }
    }
    has_foreseen_ = true;
    const std::size_t files = device_.report.files;
    if (tracked.file.path == tracked.path || !is_blocked({id, bool(tracked.file), tracked.path}))
      device_.awaited.push_back(id);
    device_.report.files = files;
  }

  bool is_blocked(const Move& move) {
    if (const std::string why = spellings_.objection(move.to); !why.empty()) {
      device_.notice(Notice::Kind::blocked, move.to,
                     "Windows cannot hold this name, as " + why + "; rename it on another device");
      return true;
    }
    std::string obstacle;
    try {
      obstacle = obstacle_above(device_.files, device_.place.root, move.to);
      if (obstacle.empty()) obstacle = spellings_.twin_above(move.to);
      if (obstacle.empty() && !is_free(move)) obstacle = spellings_.as_listed(move.to);
    } catch (const Error& error) {
      device_.notice(Notice::Kind::blocked, move.to, error.what());
      return true;
    }
    if (leaving_.contains(obstacle)) obstacle.clear();
    if (obstacle.empty() && !arriving_.insert(move.to).second) obstacle = move.to;
    if (obstacle.empty()) {
      ++device_.report.files;
      return false;
    }
    device_.notice(Notice::Kind::blocked, move.to,
                   "it cannot be written while " + obstacle +
                       " is in the way; if that stays so, rename one of them");
    // A folder that is in the way may be emptied by this very pass.
    device_.wants_another_pass = device_.wants_another_pass || !leaving_.empty();
    return true;
  }

  bool is_free(const Move& move) {
    if (device_.files.status(device_.whole_path(move.to)).kind == FileKind::missing) return true;
    // On a disk that ignores case, a file whose name only changes case is in its own way.
    const std::string& from = device_.document(move.document).file.path;
    return move.from_here && folded_name(from) == folded_name(move.to) &&
           device_.files.status(device_.whole_path(from)).stamp ==
               device_.files.status(device_.whole_path(move.to)).stamp;
  }

  std::string bytes_of(std::uint64_t id) {
    if (device_.document(id).blob) return {};
    Text text = text_of(device_.state_of(id));
    if (!fits(text.content, text.form.encoding)) {
      device_.notice(Notice::Kind::reencoded, device_.document(id).path,
                     "the merged text does not fit " + std::string(name_of(text.form.encoding)) +
                         ", so it is written as UTF-8");
    }
    return file_bytes(std::move(text));
  }

  void write(std::uint64_t id, const std::string& path, std::string_view bytes) {
    try {
      plan_write(device_, id, path, bytes);
    } catch (const Error& error) {
      device_.notice(Notice::Kind::failed, path, error.what());
      std::erase_if(device_.index().steps, [&](const Step& step) { return step.document == id; });
    }
  }

  void update(std::uint64_t id) {
    Tracked& tracked = device_.document(id);
    const std::string bytes = bytes_of(id);
    if (tracked.blob ? tracked.blob == tracked.file.blob : hash128(bytes) == tracked.file.content) {
      tracked.file.base = tracked.state;
      if (!tracked.blob) set_bytes(device_.store, tracked.file, tracked.state, bytes);
    } else {
      write(id, tracked.path, bytes);
    }
  }

  void report_name_clashes() {
    std::vector<std::pair<std::string, const std::string*>> names;
    for (const auto& [id, tracked] : device_.index().documents) {
      if (!tracked.removed && !tracked.path.empty() && !absorbed_.contains(id)) {
        names.emplace_back(folded_name(tracked.path), &tracked.path);
      }
    }
    std::unordered_map<std::string_view, const std::string*> first(2 * names.size());
    for (const auto& [folded, path] : names) {
      const std::string& other = *first.emplace(folded, path).first->second;
      if (other == *path) continue;
      device_.notice(Notice::Kind::name_clash, std::max(other, *path),
                     "its name would collide with " + std::min(other, *path) +
                         " on a disk that ignores case; rename one of them");
    }
  }

  Device& device_;
  Spellings spellings_{device_};
  std::set<std::uint64_t> absorbed_;
  std::vector<Move> moves_;
  std::vector<std::uint64_t> stale_;
  std::vector<std::uint64_t> awaited_;
  std::optional<Supplies> supplies_;
  bool has_foreseen_ = false;
  std::set<std::string> leaving_;
  std::set<std::string> arriving_;
};

}  // namespace

void plan_checkout(Device& device) {
  Planner(device).run();
}

}  // namespace fugue
