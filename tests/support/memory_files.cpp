#include "support/memory_files.hpp"

#include <algorithm>
#include <cerrno>
#include <set>
#include <utility>

#include "io/paths.hpp"

namespace fugue::test {
namespace {

std::string absolute(const std::string& path) {
  std::string result = "/";
  for (const std::string_view part : parts_of(path)) {
    if (part != ".") result = part == ".." ? parent_of(result) : join_path(result, part);
  }
  return result;
}

template <class Names>
void assign(Names& names, const Names& changes) {
  for (const auto& [path, node] : changes) {
    names.erase(path);
    if (node) names.emplace(path, node);
  }
}

template <class Names>
Names below(const Names& names, const std::string& folder) {
  const std::string prefix = folder == "/" ? "" : folder;
  return {names.upper_bound(prefix + "/"), names.lower_bound(prefix + "0")};
}

}  // namespace

void MemoryFiles::Write::apply_to(std::string& content) const {
  content.resize(bytes.empty() ? offset : std::max(content.size(), offset + bytes.size()));
  content.replace(offset, bytes.size(), bytes);
}

class MemoryFiles::File : public OpenFile {
 public:
  File(MemoryFiles& files, std::string path)
      : files_(files), path_(std::move(path)), node_(files.live_.at(path_)) {}

  std::uint64_t size() override { return node_->bytes.size(); }

  std::size_t read(std::uint64_t offset, std::span<char> buffer) override {
    files_.begin(path_);
    const std::size_t count =
        node_->bytes.copy(buffer.data(), buffer.size(), std::min<std::size_t>(offset, size()));
    files_.bytes_read += count;
    return count;
  }

  void write(std::uint64_t offset, std::string_view bytes) override {
    files_.begin(path_);
    if (files_.is_full && offset + bytes.size() > size())
      throw_system_error(path_, "write", ENOSPC);
    change({offset, std::string(bytes)});
    files_.bytes_written += bytes.size();
  }

  void truncate(std::uint64_t size) override {
    files_.begin(path_);
    change({size, {}});
  }

  void sync() override {
    files_.begin(path_);
    node_->unsynced_writes.clear();
    node_->before_writes.clear();
  }

 private:
  void change(Write write) {
    if (node_->unsynced_writes.empty()) node_->before_writes = node_->bytes;
    node_->unsynced_writes.emplace_back(std::move(write)).apply_to(node_->bytes);
    node_->status.stamp.size = node_->synced = node_->bytes.size();
  }

  MemoryFiles& files_;
  std::string path_;
  std::shared_ptr<Node> node_;
};

std::unique_ptr<OpenFile> MemoryFiles::open_file(const std::string& path, bool for_writing) {
  file_at(path, for_writing ? "write" : "read");
  if (for_writing) require_changeable(locate(path));
  return std::make_unique<File>(*this, locate(path));
}

MemoryFiles::MemoryFiles() {
  change_for_good({{"/", make_node(FileKind::folder, {})}});
}

MemoryFiles::MemoryFiles(const MemoryFiles& other)
    : has_locks(other.has_locks),
      knows_writers(other.knows_writers),
      tick(other.tick),
      mounts_(other.mounts_),
      clock_(other.clock_),
      inodes_(other.inodes_) {
  for (const auto& [path, node] : other.live_)
    live_[path] = std::make_shared<Node>(Node{node->status, node->bytes, node->bytes.size()});
  disk_ = live_;
}

std::shared_ptr<MemoryFiles::Node> MemoryFiles::make_node(FileKind kind, std::string_view bytes) {
  clock_ += 1000;
  const Time time = clock_ - clock_ % tick;
  return std::make_shared<Node>(
      Node{{kind, {bytes.size(), ++inodes_, time, time}}, std::string(bytes)});
}

void MemoryFiles::change(const Names& names) {
  assign(live_, names);
  unsynced_.push_back(names);
}

void MemoryFiles::change_for_good(const Names& names) {
  change(names);
  make_last([&](const std::string& path) { return names.contains(path); });
}

// A change lasts only after the earlier ones to the same names.
void MemoryFiles::make_last(const std::function<bool(const std::string&)>& is_wanted) {
  std::set<std::string> needed;
  std::vector<Names> lasting;
  for (std::size_t at = unsynced_.size(); at-- > 0;) {
    const auto matters = [&](const auto& name) {
      return needed.contains(name.first) || is_wanted(name.first);
    };
    if (std::ranges::none_of(unsynced_[at], matters)) continue;
    for (const auto& [path, node] : unsynced_[at]) needed.insert(path);
    lasting.push_back(std::move(unsynced_[at]));
    unsynced_.erase(unsynced_.begin() + static_cast<std::ptrdiff_t>(at));
  }
  for (; !lasting.empty(); lasting.pop_back()) assign(disk_, lasting.back());
}

void MemoryFiles::put_folder(const std::string& path) {
  for (std::string at = absolute(path); at != "/"; at = parent_of(at)) {
    change_for_good({{at, exists(at) ? live_.at(at) : make_node(FileKind::folder, {})}});
  }
}

void MemoryFiles::put(const std::string& path, std::string_view bytes) {
  const std::string whole = absolute(path);
  put_folder(parent_of(whole));
  const auto node = make_node(FileKind::file, bytes);
  node->synced = bytes.size();
  // An editor that writes in place keeps the inode.
  if (exists(whole)) {
    node->status.stamp.inode = live_.at(whole)->status.stamp.inode;
    node->status.is_executable = live_.at(whole)->status.is_executable;
  }
  change_for_good({{whole, node}});
}

MemoryFiles::Writer MemoryFiles::open(const std::string& path, bool truncates) {
  if (!exists(path)) put(path, {});
  const std::shared_ptr<Node> node = live_.at(absolute(path));
  Writer writer;
  writer.files_ = this;
  writer.node_ = node->writer.lock();
  if (!writer.node_) writer.node_ = {std::make_shared<std::shared_ptr<Node>>(node), node.get()};
  node->writer = writer.node_;
  if (!truncates) return writer;
  node->bytes.clear();
  writer.write({});
  return writer;
}

void MemoryFiles::Writer::write(std::string_view bytes) {
  node_->bytes += bytes;
  node_->synced = node_->bytes.size();
  const Time time = files_->make_node(FileKind::file, {})->status.stamp.modified;
  node_->status.stamp = {node_->bytes.size(), node_->status.stamp.inode, time, time};
}

void MemoryFiles::set_mounted(const std::string& folder, bool is_mounted) {
  put_folder(folder);
  mounts_.erase(absolute(folder));
  if (is_mounted) mounts_.insert(absolute(folder));
}

void MemoryFiles::erase(const std::string& path) {
  Names gone = below(live_, absolute(path));
  gone[absolute(path)];
  for (auto& [name, node] : gone) node = nullptr;
  change_for_good(gone);
}

MemoryFiles::Names MemoryFiles::renaming(const std::string& from, const std::string& to) const {
  Names names{{to, live_.at(from)}, {from, nullptr}};
  for (const auto& [path, node] : below(live_, from)) {
    names[path] = nullptr;
    names[join_path(to, relative_path(path, from))] = node;
  }
  return names;
}

void MemoryFiles::rename(const std::string& from, const std::string& to) {
  put_folder(parent_of(absolute(to)));
  change_for_good(renaming(absolute(from), absolute(to)));
}

std::string MemoryFiles::get(const std::string& path) const {
  return live_.at(absolute(path))->bytes;
}

bool MemoryFiles::exists(const std::string& path) const {
  return live_.contains(absolute(path));
}

MemoryFiles::Contents MemoryFiles::contents(const std::string& folder, bool hidden) const {
  Contents result;
  const std::string top = absolute(folder);
  for (const auto& [path, node] : below(live_, top)) {
    const std::string name = relative_path(path, top);
    const bool is_hidden = name.starts_with('.') || name.find("/.") != std::string::npos;
    if (node->status.kind == FileKind::file && (hidden || !is_hidden)) result[name] = node->bytes;
  }
  return result;
}

void MemoryFiles::do_at(std::size_t operation, std::function<void()> deed) {
  countdown_ = operation;
  deed_ = std::move(deed);
}

void MemoryFiles::fail_at(std::size_t operation) {
  do_at(operation, [] { throw_system_error("the disk", "work", EIO); });
}

void MemoryFiles::crash_at(std::size_t operation) {
  do_at(operation, [this] { has_crashed_ = true; });
}

bool MemoryFiles::was_reached() {
  return !std::exchange(deed_, nullptr);
}

void MemoryFiles::reboot(Loss loss) {
  has_crashed_ = false;
  if (loss == Loss::nothing) return;
  if (loss == Loss::unsynced_names_and_data) live_ = disk_;
  for (auto at = live_.begin(); at != live_.end();) {
    Node& node = *at->second;
    if (!node.unsynced_writes.empty()) {
      // The last write but one reaches the disk by half, and so does every second one before it.
      node.bytes = std::exchange(node.before_writes, {});
      std::size_t later = node.unsynced_writes.size();
      for (Write& write : std::exchange(node.unsynced_writes, {})) {
        write.bytes.resize((write.bytes.size() + 1) / 2);
        if (--later % 2 == 1) write.apply_to(node.bytes);
      }
      node.synced = node.bytes.size();
    }
    node.synced += (node.bytes.size() - node.synced) / 2;
    node.bytes.resize(node.synced);
    node.status.stamp.size = node.bytes.size();
    at = live_.contains(parent_of(at->first)) ? std::next(at) : live_.erase(at);
  }
  disk_ = live_;
  unsynced_.clear();
}

std::string MemoryFiles::locate(const std::string& path) const {
  std::string whole = absolute(path);
  if (!spell) return whole;
  std::string found = "/";
  for (const std::string_view part : parts_of(whole)) {
    std::vector<std::string> present;
    for (const auto& [other, node] : below(live_, found)) {
      if (parent_of(other) == found) present.emplace_back(name_of_path(other));
    }
    found = join_path(found, spell(found, std::string(part), present));
  }
  return found;
}

std::string MemoryFiles::begin(const std::string& path) {
  if (deed_ && countdown_-- == 0) std::exchange(deed_, nullptr)();
  if (has_crashed_) throw Crash();
  return locate(path);
}

void MemoryFiles::require_changeable(const std::string& path) {
  if (!exists(parent_of(path))) throw_system_error(path, "write", ENOENT);
  if (!is_writable(path)) throw_system_error(path, "write", EROFS);
}

MemoryFiles::Node& MemoryFiles::file_at(const std::string& path, std::string_view action) {
  const auto found = live_.find(begin(path));
  if (found == live_.end()) throw_system_error(path, action, ENOENT);
  if (found->second->status.kind == FileKind::folder) throw_system_error(path, action, EISDIR);
  return *found->second;
}

std::uint64_t MemoryFiles::mount_of(const std::string& path) const {
  std::uint64_t mount = 0;
  for (const std::string& top : mounts_) {
    if (is_within(path, top)) mount = std::hash<std::string>()(top);
  }
  return mount;
}

FileStatus MemoryFiles::status_of(const std::string& path, const Node& node) {
  ++inspected;
  FileStatus status = node.status;
  if (status.kind == FileKind::folder) status.mount = mount_of(path);
  for (const auto& [folder, is_executable] : fixed_modes) {
    if (status.kind == FileKind::file && is_within(path, folder))
      status.is_executable = is_executable;
  }
  return status;
}

FileStatus MemoryFiles::status(const std::string& path) {
  const auto found = live_.find(begin(path));
  return found == live_.end() ? FileStatus{} : status_of(found->first, *found->second);
}

std::vector<FolderEntry> MemoryFiles::list(const std::string& folder) {
  const std::string whole = begin(folder);
  if (!exists(whole)) throw_system_error(folder, "list", ENOENT);
  std::vector<FolderEntry> entries;
  for (const auto& [path, node] : below(live_, whole)) {
    if (parent_of(path) == whole)
      entries.push_back({std::string(name_of_path(path)), status_of(path, *node)});
  }
  return entries;
}

std::string MemoryFiles::resolve(const std::string& path) {
  return absolute(path);
}

bool MemoryFiles::is_writable(const std::string& path) {
  return read_only_folder.empty() || !is_within(absolute(path), read_only_folder);
}

Writers MemoryFiles::writers_of(const std::string& path) {
  const auto found = live_.find(begin(path));
  if (found == live_.end()) return Writers::none;
  if (!knows_writers) return Writers::unknown;
  return found->second->writer.expired() ? Writers::none : Writers::some;
}

bool MemoryFiles::has_windows_names(const std::string& folder) {
  return !windows_folder.empty() && is_within(absolute(folder), windows_folder);
}

std::string MemoryFiles::read(const std::string& path, std::size_t limit) {
  const Node& node = file_at(path, "read");
  if (node.bytes.size() > limit) throw_file_too_large(path, limit);
  bytes_read += node.bytes.size();
  return node.bytes;
}

std::string MemoryFiles::read_part(const std::string& path, std::uint64_t offset,
                                   std::size_t size) {
  const std::string& bytes = file_at(path, "read").bytes;
  std::string part = bytes.substr(std::min<std::size_t>(offset, bytes.size()), size);
  bytes_read += part.size();
  return part;
}

Access MemoryFiles::access_of(const std::string& path) {
  return {file_at(path, "inspect").status.is_executable ? 0755U : 0644U};
}

bool MemoryFiles::create(const std::string& path, std::string_view bytes,
                         const std::optional<Access>& like) {
  const std::string whole = begin(path);
  if (exists(whole)) return false;
  require_changeable(whole);
  const auto node = make_node(FileKind::file, is_full ? bytes.substr(0, bytes.size() / 2) : bytes);
  node->status.is_executable = like && (like->mode & 0100) != 0;
  change({{whole, node}});
  if (is_full && !bytes.empty()) throw_system_error(path, "write", ENOSPC);
  bytes_written += bytes.size();
  return true;
}

void MemoryFiles::write_from(const std::string& path, std::uint64_t offset,
                             std::string_view bytes) {
  Node& node = file_at(path, "write");
  require_changeable(locate(path));
  if (largest_file && offset + bytes.size() > *largest_file)
    throw_system_error(path, "write", ENOSPC);
  node.bytes.resize(offset);
  node.synced = std::min(node.synced, node.bytes.size());
  node.bytes += is_full ? bytes.substr(0, bytes.size() / 2) : bytes;
  const Time time = make_node(FileKind::file, {})->status.stamp.modified;
  node.status.stamp = {node.bytes.size(), node.status.stamp.inode, time, time};
  if (is_full && !bytes.empty()) throw_system_error(path, "write", ENOSPC);
  bytes_written += bytes.size();
}

void MemoryFiles::set_access(const std::string& path, const Access& access) {
  set_executable(path, (access.mode & 0100) != 0);
}

void MemoryFiles::set_executable(const std::string& path, bool is_executable) {
  file_at(path, "inspect").status.is_executable = is_executable;
}

void MemoryFiles::set_modified(const std::string& path, Time time) {
  file_at(path, "inspect").status.stamp.modified = time - time % tick;
}

void MemoryFiles::write_special(const std::string& path, std::string_view /*bytes*/) {
  throw_system_error(path, "write", ENODEV);
}

void MemoryFiles::sync_file(const std::string& path) {
  Node& node = file_at(path, "write");
  node.synced = node.bytes.size();
}

void MemoryFiles::sync_files(const std::vector<std::string>& paths) {
  for (const std::string& path : paths) sync_file(path);
}

void MemoryFiles::sync_folders(const std::vector<std::string>& folders) {
  for (const std::string& folder : folders) sync_folder(folder);
}

void MemoryFiles::sync_folder(const std::string& folder) {
  make_last([whole = begin(folder)](const std::string& path) { return parent_of(path) == whole; });
}

bool MemoryFiles::move(const std::string& from, const std::string& to, Move how) {
  const std::string source = begin(from);
  const std::string target = locate(to);
  if (spell && how == Move::replace && source == target) {
    if (renames_in_place) change(renaming(source, join_path(parent_of(source), name_of_path(to))));
    return true;
  }
  if (how != Move::replace && exists(target) != (how == Move::exchange)) return false;
  if (!exists(source)) throw_system_error(to, "write", ENOENT);
  if (mount_of(source) != mount_of(target)) throw_system_error(to, "write", EXDEV);
  require_changeable(source);
  require_changeable(target);
  if (live_.at(source)->status.kind == FileKind::folder) {
    change(renaming(source, target));
    return true;
  }
  change(
      {{target, live_.at(source)}, {source, how == Move::exchange ? live_.at(target) : nullptr}});
  return true;
}

void MemoryFiles::remove(const std::string& path) {
  const std::string whole = begin(path);
  if (!exists(whole)) return;
  require_changeable(whole);
  change({{whole, nullptr}});
}

void MemoryFiles::make_folder(const std::string& folder) {
  const std::string whole = begin(folder);
  if (exists(whole)) return;
  require_changeable(whole);
  change({{whole, make_node(FileKind::folder, {})}});
}

bool MemoryFiles::remove_folder(const std::string& folder) {
  const std::string whole = begin(folder);
  if (!exists(whole) || !below(live_, whole).empty()) return false;
  change({{whole, nullptr}});
  return true;
}

std::unique_ptr<Lock> MemoryFiles::lock(const std::string& folder) {
  begin(folder);
  return has_locks ? std::make_unique<Lock>() : nullptr;
}

}  // namespace fugue::test
