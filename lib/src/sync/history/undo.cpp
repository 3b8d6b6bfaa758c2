#include "sync/history/undo.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "io/calendar.hpp"
#include "merge/merge.hpp"
#include "merge/record/record.hpp"
#include "sync/concerns.hpp"
#include "sync/history/wishes.hpp"
#include "sync/local/removals.hpp"

namespace fugue {
namespace {

// All that one run did to a document's file.
struct Span {
  Version before;
  Version after;
};

class Undoer {
 public:
  Undoer(Device& device, const std::string& path)
      : device_(device), path_(path), history_(device.files, device.place, device.store) {
    for (const auto& [id, tracked] : device_.index().documents) {
      if (tracked.file) occupants_[tracked.file.path] = id;
    }
  }

  std::optional<Undoing> run() {
    std::optional<Time> run;
    std::optional<Time> own_run;
    for (const Revision& revision : history_.revisions()) {
      if (can_be_undone(revision)) {
        run = revision.run;
      } else if (revision.cause == Cause::local && touches(revision, path_)) {
        own_run = revision.run;
      }
    }
    if (!run) return {};
    for (const Revision& revision : history_.revisions()) {
      if (revision.run != *run || !can_be_undone(revision)) continue;
      spans_.try_emplace(revision.document, Span{revision.before, {}}).first->second.after =
          revision.after;
    }
    for (const auto& [id, span] : spans_) plan(id, span);
    keep_names_apart();
    require_no_wipe(*run);
    grant(device_, wishes_);
    for (const auto& [id, span] : spans_) take_back_mode(id, span);
    device_.index().undone.push_back({*run, path_});
    dismiss_concerns(device_.index(), path_);
    return Undoing{*run, own_run > run ? own_run : std::nullopt};
  }

 private:
  static bool touches(const Revision& revision, const std::string& path) {
    return lies_in(revision.before, path) || lies_in(revision.after, path);
  }

  bool can_be_undone(const Revision& revision) const {
    return (revision.cause == Cause::received || revision.cause == Cause::restored ||
            revision.is_suspect) &&
           !revision.is_inherited && touches(revision, path_) &&
           std::ranges::none_of(device_.index().undone, [&](const Undone& undone) {
             return undone.run == revision.run && touches(revision, undone.path);
           });
  }

  void plan(std::uint64_t id, const Span& span) {
    // A document that was folded into another lives on in the file at its path.
    const bool is_known = device_.index().documents.contains(id);
    if (span.after && occupants_.contains(span.after.path) &&
        (!is_known || (!device_.document(id).file && !device_.document(id).removed))) {
      id = occupants_.at(span.after.path);
    }
    Version present;
    if (device_.index().documents.contains(id)) present = version_of(device_.document(id).file);
    if (device_.is_passed_over(present ? present.path : span.before.path)) return;
    if (present.blob && !device_.has_attachments()) return;

    if (!span.before) {
      if (present && present.content == span.after.content) {
        wishes_.push_back({id, {}});
      } else if (present) {
        leave(present.path, "it was edited since it came, so it stays");
      }
    } else if (!span.after) {
      if (!present) wishes_.push_back(wish_for(history_, id, span.before.path, span.before));
    } else if (present) {
      const std::string& path = present.path == span.after.path ? span.before.path : present.path;
      if (!span.before.blob && !span.after.blob && !present.blob) {
        wishes_.push_back(
            {id, path, take_back(device_, history_, span.before, span.after, present)});
      } else if (present.content == span.after.content) {
        wishes_.push_back(wish_for(history_, id, path, span.before));
      } else if (span.before.content == span.after.content) {
        wishes_.push_back(wish_for(history_, id, path, present));
      } else {
        leave(present.path, "it was changed since, and cannot be merged, so it stays");
      }
    }
  }

  void take_back_mode(std::uint64_t id, const Span& span) {
    if (!span.before || !span.after || span.before.is_executable == span.after.is_executable ||
        !device_.index().documents.contains(id)) {
      return;
    }
    const Tracked& tracked = device_.document(id);
    if (tracked.file && !device_.is_passed_over(tracked) &&
        tracked.is_executable == span.after.is_executable)
      device_.absorb(mark_executable(device_.state_of(id), span.before.is_executable));
  }

  // A later file keeps its name, and the one that had it before stays as it is.
  void keep_names_apart() {
    for (bool is_settled = false; !std::exchange(is_settled, true);) {
      std::set<std::uint64_t> leaving;
      for (const Wish& wish : wishes_) {
        if (!has_path(wish.document, wish.path)) leaving.insert(wish.document);
      }
      for (auto wish = wishes_.begin(); wish != wishes_.end(); ++wish) {
        const auto occupant = occupants_.find(wish->path);
        if (occupant == occupants_.end() || occupant->second == wish->document ||
            leaving.contains(occupant->second)) {
          continue;
        }
        leave(wish->path, "another file has this name now; `fugue restore --list` has the old one");
        const auto own = device_.index().documents.find(wish->document);
        if (own != device_.index().documents.end() && own->second.file) {
          wish->path = own->second.file.path;
        } else {
          wishes_.erase(wish);
        }
        is_settled = false;
        break;
      }
    }
  }

  bool has_path(std::uint64_t id, const std::string& path) const {
    const auto occupant = occupants_.find(path);
    return occupant != occupants_.end() && occupant->second == id;
  }

  // A device's first sync brought in every file, and few people mean that one.
  void require_no_wipe(Time run) const {
    const auto removed = static_cast<std::size_t>(std::ranges::count(wishes_, "", &Wish::path));
    if (device_.options.allows_removals || removed == 0 ||
        (removed < occupants_.size() && !are_many(removed, occupants_.size()))) {
      return;
    }
    throw Error(Error::Code::bad_argument,
                "taking back the sync of " + local_time(run) + " would remove " +
                    std::to_string(removed) + " of " + std::to_string(occupants_.size()) +
                    " files, on every device; if that is meant, add --allow-removals");
  }

  void leave(const std::string& path, const char* reason) {
    device_.notice(Notice::Kind::skipped, path, reason);
  }

  Device& device_;
  const std::string& path_;
  History history_;
  std::map<std::string, std::uint64_t> occupants_;
  std::map<std::uint64_t, Span> spans_;
  std::vector<Wish> wishes_;
};

}  // namespace

std::string take_back(Device& device, History& history, const Version& before, const Version& after,
                      const Version& present) {
  if (before.content == after.content) return history.bytes_of(present);
  if (present.content == after.content) return history.bytes_of(before);
  TextMerge merged = naming(present.path, [&] {
    return merge_files(history.bytes_of(after), history.bytes_of(present), history.bytes_of(before),
                       {&policy::kind_of_file(present.path)});
  });
  for (Overlap& overlap : merged.overlaps)
    device.report.overlaps.push_back({present.path, std::move(overlap), device.run});
  return file_bytes(std::move(merged.text));
}

std::optional<Undoing> undo_last(Device& device, const std::string& path) {
  if (bring_back_withheld(device, path) > 0) return Undoing{device.run};
  return Undoer(device, path).run();
}

}  // namespace fugue
