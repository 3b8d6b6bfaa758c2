#include "sync/local/reader.hpp"

#include <utility>

#include "crdt/limits.hpp"
#include "sync/attachments/transfers.hpp"
#include "sync/local/in_use.hpp"
#include "sync/local/stamps.hpp"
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

std::string objection(const FolderEntry& entry) {
  if (entry.status.kind == FileKind::link) return "it is a link";
  if (entry.status.kind != FileKind::file) return "it is no regular file";
  if (entry.status.stamp.size > max_attachment_bytes) return "it is larger than 256 GiB";
  if (!is_safe_path(entry.name)) return "its name is reserved or too long";
  return {};
}

}  // namespace

void Reader::expect_move(const Checkout& gone) {
  if (gone.blob && gone.stamp.inode != 0) moved_[gone.stamp.inode] = &gone;
}

// Whether the bytes just read are all of a save. The look for writers comes after the read, and the
// look at the stamp after that, so that no save can pass between them.
bool Reader::is_whole(const LocalFile& file) {
  const std::string path = device_.whole_path(file.path);
  const Writers writers = device_.files.writers_of(path);
  if (writers == Writers::unknown && file.bytes.empty()) await_settling(device_.files, file.seen);
  if (writers == Writers::some) {
    mark_being_written(device_, file.path);
    return false;
  }
  if (file.bytes.size() == file.seen.size && device_.files.status(path).stamp == file.seen)
    return true;
  mark_being_written(device_, file.path);
  device_.wants_another_pass = true;
  return false;
}

// False for an attachment, whose bytes it may have read all the same.
bool Reader::read_note(LocalFile& file, const Digest& known) {
  const std::string path = device_.whole_path(file.path);
  const Transfers::Reading* reading = device_.transfers.reading_of(file.path);
  if (file.seen.size > max_value_bytes || (reading != nullptr && reading->stamp == file.seen) ||
      (file.seen.size > head_size &&
       !may_start_text(device_.files.read_part(path, 0, head_size)))) {
    return false;
  }
  if (!device_.admits({static_cast<std::size_t>(file.seen.size), file.path})) throw LeftOut();
  file.bytes = device_.files.read(path, max_value_bytes);
  if (!is_whole(file)) throw LeftOut();
  file.content = hash128(file.bytes);
  return file.content == known || is_text(file.bytes);
}

// False where that has to wait.
bool Reader::identify(LocalFile& file) {
  const Transfers::Reading* reading = device_.transfers.reading_of(file.path);
  const auto moved = moved_.find(file.seen.inode);
  if (!file.bytes.empty()) {
    file.blob = blob_of(std::exchange(file.bytes, {}));
  } else if (is_being_written(device_, file.path)) {
    throw LeftOut();
  } else if (reading != nullptr) {
    if (!reading->failure.empty()) throw Error(Error::Code::system, reading->failure);
    if (!reading->blob || reading->stamp != file.seen)
      throw Error(Error::Code::system, "it is still being written, and goes with a later sync");
    file.blob = reading->blob;
    file.stamp = reading->is_settled ? file.seen : Stamp{};
  } else if (moved != moved_.end() && is_same_writing(moved->second->stamp, file.seen)) {
    // That is enough to record the move with the notes around it. The hash makes sure afterwards.
    file.blob = moved->second->blob;
    file.stamp = {};
    if (!device_.dry_run) device_.transfers.ask_to_read(file.path, file.seen);
  } else {
    device_.transfers.ask_to_read(file.path, file.seen);
    return false;
  }
  file.content = digest_of(file.blob);
  return true;
}

std::optional<LocalFile> Reader::read(const FolderEntry& entry, const Digest& known) {
  const Stamp& stamp = entry.status.stamp;
  const auto old = device_.index().skipped.find(entry.name);
  const bool is_old = old != device_.index().skipped.end();
  LocalFile file{entry.name, {}, {}, is_settled(stamp, now_) ? stamp : Stamp{}, stamp};
  std::string reason = is_old && old->second.stamp == stamp ? old->second.reason : objection(entry);
  try {
    if (reason.empty()) {
      if (read_note(file, known)) return file;
      if (!device_.has_attachments()) {
        reason = stamp.size > max_value_bytes ? too_large_for_text : not_text;
      } else if (identify(file)) {
        return file;
      } else {
        device_.unread[entry.name] = stamp.size;
        return {};
      }
    }
  } catch (const LeftOut&) {
    device_.in_use.insert(entry.name);
    return {};
  } catch (const Error& error) {
    reason = error.what();
    if (error.code() == Error::Code::system) file.stamp = {};
  }
  device_.report.notices.push_back(
      {Notice::Kind::skipped, entry.name, reason, is_old && old->second.reason == reason});
  skipped_[entry.name] = {file.stamp, reason};
  return {};
}

}  // namespace fugue
