#include "sync/tree/reader.hpp"

#include <utility>

#include "crdt/limits.hpp"
#include "sync/tree/stamps.hpp"
#include "text/encodings.hpp"
#include "text/form.hpp"

namespace fugue {
namespace {

// A larger file is read whole only where so much of it could be text.
constexpr std::size_t head_size = std::size_t{64} << 10;

bool is_text(std::string_view bytes) {
  try {
    read_text(bytes);
    return !is_likely_data(bytes);
  } catch (const Error& error) {
    if (error.code() != Error::Code::binary && error.code() != Error::Code::too_large) throw;
    return false;
  }
}

// Ends the reading of a file that has to wait. A notice tells why.
struct LeftOut {};

// Only UTF-16 and UTF-32 have zero bytes. The head may end within a pair of surrogates.
bool may_start_text(std::string_view head) {
  return head.find('\0') == std::string_view::npos || is_text(head) ||
         is_text(head.substr(0, head.size() - 2));
}

std::optional<Reason> objection_to(const FolderEntry& entry) {
  if (entry.status.kind == FileKind::link) return Reason::link;
  if (entry.status.kind != FileKind::file) return Reason::special_file;
  if (entry.status.stamp.size > max_attachment_bytes) return Reason::over_attachment_limit;
  if (!is_safe_path(entry.name)) return Reason::bad_name;
  return {};
}

}  // namespace

void Reader::expect_move(const Checkout& gone) {
  if (gone.blob && gone.stamp.inode != 0) moved_[gone.stamp.inode] = &gone;
}

void Reader::wait_for_writer(const std::string& path) {
  report_.tell(Notice::Kind::waiting, path, Reason::being_written);
  throw LeftOut();
}

// The bytes just read must be all of a save. The look for writers comes after the read, and the
// look at the stamp after that, so that no save can pass between them.
void Reader::require_whole(const LocalFile& file) {
  const Writers writers = tree_.files.writers_of(tree_.place.whole_path(file.path));
  if (writers == Writers::unknown && bytes_.empty()) outwait_tick(tree_.files, file.seen);
  if (writers == Writers::some) wait_for_writer(file.path);
  if (bytes_.size() == file.seen.size && tree_.status(file.path).stamp == file.seen) return;
  report_.wants_another_pass = true;
  wait_for_writer(file.path);
}

// False for an attachment, whose bytes it may have read all the same.
bool Reader::read_note(LocalFile& file, const Digest& known) {
  const std::string path = tree_.place.whole_path(file.path);
  const auto hashed = hashings_.done.find(file.path);
  if (file.seen.size > max_value_bytes ||
      (hashed != hashings_.done.end() && hashed->second.stamp == file.seen) ||
      (file.seen.size > head_size && !may_start_text(tree_.files.read_part(path, 0, head_size)))) {
    return false;
  }
  if (!loads_.admits({static_cast<std::size_t>(file.seen.size), file.path})) throw LeftOut();
  bytes_ = tree_.files.read(path, max_value_bytes);
  require_whole(file);
  file.content = hash128(bytes_);
  if (file.content == known) return true;
  if (!is_text(bytes_)) return false;
  ledger_.objects.put_text(std::move(bytes_));
  return true;
}

// False for one that cannot be hashed, and `skip` then says why.
bool Reader::identify(LocalFile& file, Skipped& skip) {
  const auto hashed = hashings_.done.find(file.path);
  const auto moved = moved_.find(file.seen.inode);
  if (!bytes_.empty()) {
    file.blob = blob_of(bytes_);
  } else if (tree_.is_being_written(file.path)) {
    wait_for_writer(file.path);
  } else if (hashed != hashings_.done.end()) {
    const Hashings::Result& result = hashed->second;
    if (!result.blob || result.stamp != file.seen) {
      skip = {{}, result.failure.empty() ? Reason::still_changing : Reason::quoted, result.failure};
      return false;
    }
    file.blob = result.blob;
    file.stamp = result.is_racy ? Stamp{} : file.seen;
  } else if (moved != moved_.end() && is_same_writing(moved->second->stamp, file.seen)) {
    // That is enough to record the move with the notes around it. The hash makes sure afterwards.
    file.blob = moved->second->blob;
    file.stamp = {};
    hashings_.to_check[file.path] = file.seen;
  } else {
    hashings_.wanted[file.path] = file.seen;
    tree_.unhashed[file.path] = file.seen.size;
    return true;
  }
  file.content = digest_of(file.blob);
  return true;
}

std::optional<LocalFile> Reader::read(const FolderEntry& entry, const Digest& known) {
  ledger_.objects.trim();
  bytes_ = {};
  const Stamp& stamp = entry.status.stamp;
  LocalFile file{entry.name, {}, is_racy(stamp, now_) ? Stamp{} : stamp, stamp};
  const auto old = ledger_.books.skipped.find(entry.name);
  const bool is_old = old != ledger_.books.skipped.end();
  Skipped skip{file.stamp};
  try {
    if (is_old && old->second.stamp == stamp) {
      skip = old->second;
    } else if (const std::optional<Reason> reason = objection_to(entry)) {
      skip.reason = *reason;
    } else if (read_note(file, known)) {
      return file;
    } else if (!ledger_.books.has_attachments()) {
      skip.reason = stamp.size > max_value_bytes ? Reason::over_text_limit : Reason::binary;
    } else if (identify(file, skip)) {
      return file.blob ? std::optional(std::move(file)) : std::nullopt;
    }
  } catch (const LeftOut&) {
    tree_.in_use.insert(entry.name);
    return {};
  } catch (const Error& error) {
    skip = {error.code() == Error::Code::system ? Stamp{} : skip.stamp, Reason::quoted,
            error.what()};
  }
  report_.found.push_back(
      {Notice::Kind::skipped,
       entry.name,
       skip.reason,
       {skip.error},
       is_old && old->second.reason == skip.reason && old->second.error == skip.error});
  skipped[entry.name] = std::move(skip);
  return {};
}

}  // namespace fugue
