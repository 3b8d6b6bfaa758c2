#include "sync/local/local_edits.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <unordered_map>
#include <utility>

#include "io/names.hpp"
#include "io/paths.hpp"
#include "merge/record/record.hpp"
#include "sync/attachments/editions.hpp"
#include "sync/concerns.hpp"
#include "sync/history/keeping.hpp"
#include "sync/litter.hpp"
#include "sync/local/file_bytes.hpp"
#include "sync/local/in_use.hpp"
#include "sync/local/removals.hpp"
#include "sync/local/renames.hpp"
#include "sync/local/spelling.hpp"
#include "sync/local/stale_saves.hpp"

namespace fugue {
namespace {

using Kind = FileEvent::Kind;

class Recorder {
 public:
  explicit Recorder(Device& device) : device_(device) {}

  std::vector<LocalFile> run(const Tree& tree) {
    for (const Tree::Failure& failure : tree.failures) {
      device_.notice(Notice::Kind::skipped, failure.path, failure.message);
    }
    look_at_files(tree);
    reader_.finish();
    std::ranges::sort(fresh_, {}, &LocalFile::path);
    std::set<std::uint64_t> lost;
    for (const std::uint64_t id : gone_) {
      if (is_lost_to_the_disk(id)) lost.insert(id);
    }
    std::erase_if(gone_, [&](std::uint64_t id) { return lost.contains(id); });
    find_displaced();

    const Renames targets = match_renames(device_, gone_, fresh_);
    std::vector<std::uint64_t> removed;
    for (std::size_t at = 0; at < gone_.size(); ++at) {
      targets[at] ? move(gone_[at], std::exchange(fresh_[*targets[at]], {}), Kind::renamed)
                  : removed.push_back(gone_[at]);
    }
    record_removals(device_, tree, std::move(removed), files_);
    for (std::size_t at = 0; at < edited_.size(); ++at) {
      device_.show_progress("recording", at, edited_.size());
      const auto& [id, file] = edited_[at];
      if (record(id, file, Checkout(device_.document(id).file)))
        add_event(Kind::changed, file.path);
    }
    for (auto& [id, file] : converted_) convert(id, std::move(file));
    revive();
    std::erase_if(fresh_, [](const LocalFile& file) { return file.path.empty(); });
    return std::move(fresh_);
  }

 private:
  void look_at_files(const Tree& tree) {
    std::unordered_map<std::string_view, const FolderEntry*> unclaimed(2 * tree.entries.size());
    for (const FolderEntry& entry : tree.entries) unclaimed.emplace(entry.name, &entry);
    for (auto& [id, tracked] : device_.index().documents) {
      if (!tracked.file) continue;
      ++files_;
      const auto found = unclaimed.find(tracked.file.path);
      if (found == unclaimed.end()) {
        gone_.push_back(id);
      } else {
        tracked.file.is_withheld = false;
        look_at_tracked(id, tracked.file, *std::exchange(found->second, nullptr));
      }
    }
    // A file that the scan passed over has not been removed.
    std::erase_if(gone_, [&](std::uint64_t id) {
      const std::string& path = device_.document(id).file.path;
      bool is_hidden = device_.is_passed_over(device_.document(id)) || device_.held.contains(id) ||
                       is_in_use(device_, path);
      for (std::string above = parent_of(path); !is_top(above); above = parent_of(above)) {
        const auto entry = unclaimed.find(above);
        is_hidden = is_hidden ||
                    std::ranges::count(tree.failures, above, &Tree::Failure::path) > 0 ||
                    (entry != unclaimed.end() && entry->second != nullptr &&
                     entry->second->status.kind == FileKind::link);
      }
      if (is_hidden) device_.held.insert(id);
      return is_hidden;
    });
    for (const std::uint64_t id : gone_) reader_.expect_move(device_.document(id).file);
    std::size_t done = 0;
    for (const auto& [path, entry] : unclaimed) {
      if (entry == nullptr) continue;
      device_.show_progress("reading", done++, unclaimed.size());
      if (auto file = reader_.read(*entry, {})) fresh_.push_back(std::move(*file));
    }
    hold_for_unread();
  }

  // A file that is gone may be one of those that have yet to be hashed, or that cannot be read now.
  void hold_for_unread() {
    std::set<std::uint64_t> sizes;
    for (const auto& [path, size] : device_.unread) sizes.insert(size);
    std::erase_if(gone_, [&](std::uint64_t id) {
      const Checkout& file = device_.document(id).file;
      return (sizes.contains(file.blob.size) || may_have_moved_into_use(device_, file)) &&
             device_.held.insert(id).second;
    });
  }

  void look_at_tracked(std::uint64_t id, Checkout& checkout, const FolderEntry& entry) {
    if (entry.status.kind == FileKind::file && entry.status.stamp == checkout.stamp) return;
    if (device_.held.contains(id)) return;
    auto file = reader_.read(entry, checkout.content);
    if (!file) {
      device_.held.insert(id);
    } else if (file->content == checkout.content) {
      checkout.stamp = file->stamp;
    } else if (file->blob || !file->bytes.empty() || !is_too_soon(device_, {id})) {
      (bool(file->blob) == bool(checkout.blob) ? edited_ : converted_)
          .emplace_back(id, std::move(*file));
    }
  }

  // A PATH that was copied here lacks the files whose names this disk cannot hold, or takes for
  // another's. They are no longer checked out, and nobody has removed them.
  bool is_lost_to_the_disk(std::uint64_t id) {
    Checkout& file = device_.document(id).file;
    if (!spellings_.objection(file.path).empty()) {
      file = {};
      return true;
    }
    if (device_.files.status(device_.whole_path(file.path)).kind != FileKind::file) return false;
    if (staying_.empty()) {
      const std::set<std::uint64_t> gone(gone_.begin(), gone_.end());
      for (const auto& [other, tracked] : device_.index().documents) {
        if (tracked.file && !gone.contains(other)) staying_[folded_name(tracked.file.path)] = other;
      }
    }
    const auto twin = staying_.find(folded_name(file.path));
    if (twin == staying_.end()) return false;
    // The copy may have put this file's bytes under its twin's name.
    const bool has_overwritten =
        std::erase_if(edited_, [&](const auto& edit) {
          return edit.first == twin->second && edit.second.content == file.content;
        }) > 0;
    if (has_overwritten) {
      file.path = std::exchange(device_.document(twin->second).file, {}).path;
    } else {
      file = {};
    }
    return true;
  }

  // A file may have been moved away and another put in its place, as when a log is rotated.
  void find_displaced() {
    if (edited_.empty()) return;
    std::map<Digest, std::size_t> moved;
    for (std::size_t at = 0; at < fresh_.size(); ++at) moved[fresh_[at].content] = at;
    std::erase_if(edited_, [&](std::pair<std::uint64_t, LocalFile>& edit) {
      const auto old = moved.find(device_.document(edit.first).file.content);
      // A backup or a template looks the same, but then the new file continues the old text.
      if (old == moved.end() || continues(fresh_[old->second].bytes, edit.second.bytes))
        return false;
      gone_.push_back(edit.first);
      fresh_.push_back(std::move(edit.second));
      return true;
    });
  }

  // A document is a note or an attachment for good, so another one takes its place.
  void convert(std::uint64_t id, LocalFile file) {
    const Checkout old = std::exchange(device_.document(id).file, {});
    device_.absorb(removal_of(device_.store.state(old.base)));
    note_change(device_, id, old, {}, Cause::local);
    file.changes_kind = true;
    fresh_.push_back(std::move(file));
  }

  bool shows(const Tracked& tracked, const LocalFile& file) {
    return file.blob ? tracked.blob == file.blob : device_.bytes_of(tracked.state) == file.bytes;
  }

  // Makes the file the document's, as an edit of its base. True where the text or form changed.
  bool record(std::uint64_t id, const LocalFile& file, const Checkout& old) {
    Tracked& tracked = device_.document(id);
    Checkout next{file.path, tracked.file.base, file.content, file.stamp};
    next.blob = file.blob;
    next.mode = old.mode;
    std::optional<StaleSave> stale;
    // A sync wrote it, and was stopped before it could say so.
    const bool is_written = tracked.state != next.base && shows(tracked, file);
    if (is_written) {
      next.base = tracked.state;
    } else if (file.content == old.content) {
      next.trail = old.trail;
      next.rewritten = old.rewritten;
    } else if (!old.is_outdated) {
      // Otherwise the file differs from its base without any editor's doing.
      stale = find_stale_save(device_, old, file.bytes);
    }

    const bool is_merged = stale && stale->kind == StaleSave::Kind::edit;
    const State& base = is_merged ? stale->buffer : device_.store.state(next.base);
    const State delta = file.blob ? replace_blob(base, file.blob)
                        : is_merged || is_written || !old
                            ? record_file(base, layout_of(base), file.bytes).delta
                            : record_save(device_.store, old, file.bytes, rules_for(file));
    if (!delta.empty()) {
      next.base = device_.store.put(join(base, delta));
      device_.absorb(device_.store.state(next.base));
      if (!device_.index().concerns.empty()) dismiss_concerns(device_.index(), file.path);
    }
    if (!file.blob) {
      set_bytes(device_.store, next, next.base, file.bytes);
      next.is_outdated = old.is_outdated || old.path != next.path;
    }
    note_change(device_, id, old, next, Cause::local, stale && !is_merged);
    if (stale) tell_stale(stale->kind, file.path);
    tracked.file = std::move(next);
    return !delta.empty();
  }

  // A file that is synced alone has no attributes, and leaves the rules as others have set them.
  std::optional<policy::Rules> rules_for(const LocalFile& file) const {
    if (!device_.place.only_file.empty()) return {};
    return device_.ignored.attributes.rules_for(file.path, file.bytes);
  }

  void tell_stale(StaleSave::Kind kind, const std::string& path) {
    Notice notice{Notice::Kind::stale_save, path,
                  kind == StaleSave::Kind::edit
                      ? "it was saved from an editor that had not reloaded it, so what had arrived "
                        "meanwhile is kept too; reload it there"
                      : "this save takes out just what a sync brought in, as a stale editor buffer "
                        "would; `fugue restore` with this file's name and `--id " +
                            std::to_string(device_.index().kept_count) + "` brings it back"};
    if (kind == StaleSave::Kind::deletion) {
      device_.report.notices.push_back(std::move(notice));
    } else {
      raise_concern(device_, std::move(notice));
    }
  }

  void move(std::uint64_t id, const LocalFile& file, Kind kind) {
    Checkout& checkout = device_.document(id).file;
    const Checkout old = checkout;
    add_event(kind, file.path, old.path);
    // The claim must win over every path that this device knows, shown yet or not.
    const State claim =
        claim_path(device_.state_of(id), file.path, device_.predecessors_at(file.path));
    checkout.base = device_.store.put(join(device_.store.state(checkout.base), claim));
    device_.absorb(claim);
    record(id, file, old);
  }

  // A file where a removed one was is that file again, as when an editor saves in two steps.
  void revive() {
    if (fresh_.empty()) return;
    const std::set<std::uint64_t> absorbed = device_.absorbed();
    std::map<std::pair<std::string, bool>, std::uint64_t> removed;
    for (const auto& [id, tracked] : device_.index().documents) {
      if (tracked.removed && !tracked.file && !absorbed.contains(id))
        removed[{tracked.path, bool(tracked.blob)}] = id;
    }
    for (LocalFile& file : fresh_) {
      const auto found = removed.find({file.path, bool(file.blob)});
      if (file.path.empty() || found == removed.end()) continue;
      Tracked& tracked = device_.document(found->second);
      tracked.file.base = tracked.state;
      const Kind kind = file.changes_kind ? Kind::changed : Kind::added;
      move(found->second, std::exchange(file, {}), kind);
    }
  }

  void add_event(Kind kind, const std::string& path, const std::string& old_path = {}) {
    device_.report.events.push_back({kind, true, path, old_path});
  }

  Device& device_;
  Spellings spellings_{device_};
  std::map<std::string, std::uint64_t> staying_;  // By folded path; filled when first needed.
  Reader reader_{device_};
  std::size_t files_ = 0;
  std::vector<std::pair<std::uint64_t, LocalFile>> edited_;
  std::vector<std::uint64_t> gone_;
  std::vector<LocalFile> fresh_;
  std::vector<std::pair<std::uint64_t, LocalFile>> converted_;
};

}  // namespace

Tree scan_place(FileSystem& files, const Place& place, const IgnoreRules& ignored) {
  if (!place.only_file.empty()) {
    Tree tree{{}, {place.root}, {}};
    const FileStatus status = files.status(place.path());
    if (status.kind != FileKind::missing) tree.entries.push_back({place.only_file, status});
    for (std::string& name : names_that_hold_up(place.only_file)) {
      const FileStatus other = files.status(join_path(place.root, name));
      if (other.kind == FileKind::file) tree.entries.push_back({std::move(name), other});
    }
    return tree;
  }
  if (files.status(place.root).kind == FileKind::missing) return {};
  return scan_tree(files, place.root, [&](const std::string& path, bool is_folder) {
    return !ignored.ignores_entry(path, is_folder) ||
           (!is_folder && !behind_placeholder(name_of_path(path)).empty());
  });
}

std::vector<LocalFile> record_local_edits(Device& device, const Tree& tree) {
  return Recorder(device).run(tree);
}

}  // namespace fugue
