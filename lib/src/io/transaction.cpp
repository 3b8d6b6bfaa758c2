#include "io/transaction.hpp"

#include <algorithm>
#include <cerrno>
#include <set>
#include <span>
#include <utility>

#include "crdt/hash.hpp"
#include "crdt/limits.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"

namespace fugue {
namespace {

// Beside the second file stands a journal: the path of the first one's staged content, a zero
// byte, its hash and an LF. While that content is there, the transaction has not happened.
std::string journal_for(const std::string& path) {
  return temporary_for(path, "journal");
}

// Only a transaction with the same first two files uses this name again.
std::string decider_for(const std::string& first, const std::string& second) {
  return temporary_for(first, name_of_path(second));
}

std::string mark_of(std::string_view bytes) {
  return hex(hash128(bytes));
}

// Where the system cannot tell who writes, a guarded file's old self stays until the next time,
// beside the hash of what it held.
std::string displaced_for(const std::string& path) {
  return temporary_for(path, "displaced");
}

std::string displaced_mark_for(const std::string& path) {
  return temporary_for(path, "displaced hash");
}

[[noreturn]] void throw_changed(const std::string& name) {
  throw Error(Error::Code::system,
              name + ": another program changed it meanwhile; run the command again");
}

[[noreturn]] void set_aside(FileSystem& files, const std::string& saved, const std::string& path) {
  const std::string aside = name_for_late_save(files, path, "merge");
  files.move(saved, aside, FileSystem::Move::replace);
  files.sync_folder(parent_of(path));
  throw Error(Error::Code::system,
              path + ": another program wrote to it while it was replaced, and that text is in " +
                  aside + "; copy what you need from there, and run the command again");
}

bool is_stream(FileSystem& files, const std::string& name) {
  return is_descriptor_name(name) || files.status(files.resolve(name)).kind == FileKind::special;
}

}  // namespace

Transaction::Transaction(FileSystem& files, const std::vector<std::string>& paths) : files_(files) {
  std::set<std::string> folders;
  for (const std::string& name : paths) {
    if (is_stream(files_, name)) {
      targets_.push_back({name, name, {FileKind::special, {}}, true, {}});
      continue;
    }
    targets_.push_back({name, files_.resolve(name), {}, false, {}});
    const std::string folder = parent_of(targets_.back().path);
    if (files_.status(folder).kind != FileKind::folder) throw_system_error(name, "open", ENOENT);
    folders.insert(folder);
  }
  // Every writer locks in this order, so none waits for another in a circle.
  for (const std::string& folder : folders) locks_.push_back(lock_folder(files_, folder));
  for (const Target& target : targets_) {
    if (!target.is_read) recover(target);
  }
}

void Transaction::recover(const Target& target) {
  const std::string folder = parent_of(target.path);
  const std::string journal = journal_for(target.path);
  const std::string staged = temporary_for(target.path);
  const auto exists = [&](const std::string& path) {
    return files_.status(path).kind != FileKind::missing;
  };
  std::string decider;
  if (exists(journal)) {
    const std::string note = files_.read(journal, max_file_bytes);
    const std::size_t end = std::min(note.find('\0'), note.size() - 1);
    if (note.ends_with('\n')) decider = join_path(folder, note.substr(0, end));
    if (!is_temporary(name_of_path(decider))) decider.clear();
    // A swap leaves the old file under the decider's name. Earlier releases wrote no hash.
    const auto has_happened = [&] {
      return !exists(decider) ||
             (note[end] == '\0' &&
              note.substr(end + 1) != mark_of(files_.read(decider, max_file_bytes)) + "\n");
    };
    if (!decider.empty() && exists(staged) && has_happened()) {
      files_.move(staged, target.path, FileSystem::Move::replace);
      files_.sync_folder(folder);
    }
    files_.remove(journal);
    files_.sync_folder(folder);
    if (!decider.empty()) files_.remove(decider);
  }
  if (exists(staged)) files_.remove(staged);
}

Transaction::Target& Transaction::find(const std::string& name) {
  return targets_.at(static_cast<std::size_t>(std::ranges::find(targets_, name, &Target::name) -
                                              targets_.begin()));
}

void Transaction::guard(const std::string& path) {
  Target& target = find(path);
  if (target.status.kind == FileKind::special) return;
  target.is_guarded = true;
  const std::string displaced = displaced_for(target.path);
  const std::string mark = displaced_mark_for(target.path);
  if (files_.status(displaced).kind == FileKind::file) {
    if (files_.status(mark).kind != FileKind::file ||
        files_.read(mark, max_file_bytes) != mark_of(files_.read(displaced, max_file_bytes))) {
      set_aside(files_, displaced, target.path);
    }
    files_.remove(displaced);
    files_.remove(mark);
  }
  // A save takes a moment. A program that appends may go on for days.
  constexpr int most_looks = 50;
  for (int look = 0; files_.writers_of(target.path) == Writers::some; ++look) {
    if (look == most_looks) {
      throw Error(Error::Code::system, target.name +
                                           ": another program has it open for writing; run the "
                                           "command again once that has closed it");
    }
    files_.sleep(one_second / most_looks);
  }
}

const std::optional<std::string>& Transaction::current(const std::string& path) {
  Target& target = find(path);
  if (!target.is_read) {
    target.status = files_.status(target.path);
    if (target.status.kind != FileKind::missing) {
      target.content = files_.read(target.name, max_file_bytes);
    }
    target.is_read = true;
  }
  return target.content;
}

void Transaction::write(const std::string& path, std::string bytes) {
  Target& target = find(path);
  if (std::ranges::any_of(writes_, [&](const Write& w) { return w.target->path == target.path; }) &&
      target.status.kind != FileKind::special) {
    throw Error(Error::Code::bad_argument,
                path + ": it is named for two different outputs; give each its own file");
  }
  if (current(path) != bytes) writes_.push_back({&target, std::move(bytes), {}});
}

void Transaction::commit() {
  const auto is_special = [](const Write& w) { return w.target->status.kind == FileKind::special; };
  for (const Write& write : writes_) {
    if (is_special(write)) files_.write_special(write.target->path, write.bytes);
  }
  std::erase_if(writes_, is_special);
  if (writes_.empty()) return;

  try {
    stage();
    require_unchanged();
    swap_in(writes_[0]);
  } catch (...) {
    discard();
    throw;
  }

  try {
    if (lasts_) files_.sync_folder(parent_of(writes_[0].target->path));
    if (writes_[0].target->is_guarded) keep_displaced(writes_[0]);
    for (const Write& write : std::span(writes_).subspan(1)) {
      files_.move(write.staged, write.target->path, FileSystem::Move::replace);
      files_.sync_folder(parent_of(write.target->path));
      files_.remove(journal_for(write.target->path));
      files_.sync_folder(parent_of(write.target->path));
    }
  } catch (const Error& error) {
    throw Error(error.code(), std::string(error.what()) + " (" + writes_[0].target->name +
                                  " is already written; the same command finishes the job)");
  }
  writes_.clear();
}

// The first file is looked at last, so that little time passes before its rename.
void Transaction::require_unchanged() {
  for (std::size_t at = targets_.size(); at-- > 0;) {
    const Target& target = targets_[at];
    if (!target.is_read || target.status.kind == FileKind::special) continue;
    if ((target.is_guarded && files_.writers_of(target.path) == Writers::some) ||
        files_.status(target.path).stamp != target.status.stamp) {
      throw_changed(target.name);
    }
  }
}

// Puts the first file in place. Throws, with the old one back, where a save got in before that.
void Transaction::swap_in(const Write& write) {
  using Move = FileSystem::Move;
  const Target& target = *write.target;
  const Move guarded = target.content ? Move::exchange : Move::if_absent;
  if (!files_.move(write.staged, target.path, target.is_guarded ? guarded : Move::replace))
    throw_changed(target.name);
  if (!target.is_guarded || !target.content) return;
  const auto is_as = [&](const std::string& bytes) {
    return files_.status(write.staged).kind == FileKind::missing ||
           (files_.writers_of(write.staged) != Writers::some &&
            files_.read(write.staged, max_file_bytes) == bytes);
  };
  try {
    if (is_as(*target.content)) return;
  } catch (const Error&) {
    // An old file that cannot be looked at goes back too.
  }
  files_.move(write.staged, target.path, Move::exchange);
  files_.sync_folder(parent_of(target.path));
  if (is_as(write.bytes)) throw_changed(target.name);
  // The journal must go first, as it takes a missing decider for a transaction that happened.
  if (writes_.size() > 1) {
    files_.remove(journal_for(writes_[1].target->path));
    files_.sync_folder(parent_of(writes_[1].target->path));
  }
  set_aside(files_, write.staged, target.path);
}

void Transaction::keep_displaced(const Write& write) {
  const Target& target = *write.target;
  if (files_.writers_of(write.staged) == Writers::none) {
    files_.remove(write.staged);
  } else {
    const std::string mark = displaced_mark_for(target.path);
    stage_file(files_, mark, mark_of(target.content.value_or("")), {}, target.name);
    files_.move(write.staged, displaced_for(target.path), FileSystem::Move::replace);
  }
  files_.sync_folder(parent_of(target.path));
}

void Transaction::stage() {
  for (Write& write : writes_) {
    const Target& target = *write.target;
    const bool exists = target.status.kind != FileKind::missing;
    if (exists && !files_.is_writable(target.path))
      throw_system_error(target.name, "write", EACCES);
    const bool decides = writes_.size() > 1 && &write == writes_.data();
    write.staged =
        decides ? decider_for(target.path, writes_[1].target->path) : temporary_for(target.path);
    const auto put = lasts_ ? stage_file : draft_file;
    put(files_, write.staged, write.bytes,
        exists ? std::optional(files_.access_of(target.path)) : std::nullopt, target.name);
    if (writes_.size() == 1) return;

    const std::string folder = parent_of(target.path);
    files_.sync_folder(folder);
    if (decides) continue;
    stage_file(files_, journal_for(target.path),
               relative_path(writes_[0].staged, folder) + '\0' + mark_of(writes_[0].bytes) + "\n",
               {}, target.name);
    files_.sync_folder(folder);
  }
}

// The deciding file goes last, and only once no journal can outlast it.
void Transaction::discard() noexcept {
  try {
    for (; !writes_.empty(); writes_.pop_back()) {
      const Write& write = writes_.back();
      if (write.staged.empty()) continue;
      if (writes_.size() > 1) {
        files_.remove(journal_for(write.target->path));
        files_.sync_folder(parent_of(write.target->path));
      }
      files_.remove(write.staged);
    }
  } catch (...) {
    // The next transaction on these files clears the rest.
  }
}

void write_file(FileSystem& files, const std::string& path, std::string bytes) {
  Transaction transaction(files, {path});
  transaction.write(path, std::move(bytes));
  transaction.commit();
}

}  // namespace fugue
