#include "sync/store/released.hpp"

#include "crdt/limits.hpp"
#include "crdt/varint.hpp"
#include "format/codec.hpp"
#include "format/column.hpp"
#include "format/envelope.hpp"
#include "io/paths.hpp"
#include "sync/store/filler.hpp"
#include "sync/store/patch.hpp"

namespace fugue {
namespace {

// A watch of format 2 kept the documents that it had changed, and what goes with them, apart.
void apply_excerpt(Index& whole, Index excerpt) {
  for (auto& [id, tracked] : excerpt.documents) whole.documents[id] = std::move(tracked);
  whole.segments = std::move(excerpt.segments);
  whole.books.steps = std::move(excerpt.books.steps);
  whole.books.concerns = std::move(excerpt.books.concerns);
  whole.books.overlaps = std::move(excerpt.books.overlaps);
  whole.books.last_version = excerpt.books.last_version;
}

Version take_version(std::string_view& bytes, bool has_blob, bool is_executable) {
  Version version;
  version.path = take_bytes(bytes, take_number(bytes));
  version.content.low = read_fixed(take_bytes(bytes, 8));
  version.content.high = read_fixed(take_bytes(bytes, 8));
  if (has_blob) version.blob = take_blob(bytes);
  version.is_executable = is_executable;
  return version;
}

void copy_revisions(std::string_view bytes, Store& store) {
  while (!bytes.empty()) {
    Revision revision;
    revision.run = static_cast<Time>(read_fixed(take_bytes(bytes, 8)));
    revision.document = read_fixed(take_bytes(bytes, 8));
    const std::uint64_t flags = take_number(bytes);
    revision.cause = static_cast<Cause>(flags & 3);
    revision.is_suspect = (flags & 4) != 0;
    revision.is_inherited = (flags & 8) != 0;
    revision.number = take_number(bytes);
    revision.before = take_version(bytes, (flags & 16) != 0, (flags & 64) != 0);
    revision.after = take_version(bytes, (flags & 32) != 0, (flags & 128) != 0);
    store.add_revision(revision, take_bytes(bytes, take_number(bytes)), revision.run);
  }
}

// A segment is a row of batches, each with its length and checksum. False where one is damaged.
bool copy_segment(FileSystem& files, const std::string& path, std::uint64_t size, Store& store) {
  if (files.status(path).kind == FileKind::missing) return false;
  const std::string bytes = files.read_part(path, 0, static_cast<std::size_t>(size));
  bool is_whole = bytes.size() == size;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::optional<std::uint64_t> length = take_varint(rest);
    if (!length || *length > rest.size()) return false;
    try {
      copy_revisions(expand_bytes(checked_body(take_bytes(rest, *length))), store);
    } catch (const Error&) {
      is_whole = false;
    }
  }
  return is_whole;
}

Revision inherited(const Index& index, const Kept& kept) {
  Revision revision;
  revision.run = kept.time;
  revision.cause = kept.why == Kept::Why::restored_over ? Cause::restored : Cause::received;
  revision.is_suspect = kept.why == Kept::Why::stale_save;
  revision.is_inherited = true;
  revision.number = kept.number;
  revision.before.path = kept.path;
  if (kept.why != Kept::Why::removed) revision.after.path = kept.path;
  for (const auto& [id, tracked] : index.documents) {
    if (tracked.path == kept.path && (tracked.file || revision.document == 0))
      revision.document = id;
  }
  return revision;
}

// Turns the whole states that format 1 kept into revisions.
void copy_kept(Index& index, const StoreFiller& filler, Store& store) {
  std::erase_if(index.kept, [&](const Kept& it) {
    return !filler.sound_state(it.state) || (it.before && !filler.sound_state(it.before));
  });
  const auto bytes_for = [&](const Digest& state) {
    return state ? file_bytes(text_of(decode(filler.sound_state(state).value()).state)) : "";
  };
  for (auto kept = index.kept.begin(); kept != index.kept.end(); ++kept) {
    Revision revision = inherited(index, *kept);
    // A version hangs on the next one of its path, or after a stale save on the editor's buffer.
    const auto next = std::ranges::find(kept + 1, index.kept.end(), kept->path, &Kept::path);
    const Digest anchor = kept->before || next == index.kept.end() ? kept->before : next->state;
    const std::string before = bytes_for(kept->state);
    const std::string after = bytes_for(anchor);
    revision.before.content = hash128(before);
    if (anchor) revision.after.content = hash128(after);
    store.add_revision(revision, make_patch(after, before), revision.run);
    if (!kept->before) continue;
    revision.number = 0;
    revision.before.content = hash128(after);
    revision.after = {};
    store.add_revision(revision, make_patch("", after), revision.run);
  }
}

}  // namespace

void copy_released_store(FileSystem& files, const std::string& folder, Index index,
                         std::string_view bytes, Store& store) {
  const Time now = files.now();
  if (const std::string path = join_path(folder, "excerpt");
      files.status(path).kind == FileKind::file) {
    Index excerpt = naming(path, [&] { return decode_index(files.read(path, max_file_bytes)); });
    if (excerpt.excerpt_of == hash64(bytes)) apply_excerpt(index, std::move(excerpt));
  }
  StoreFiller filler(store, [&](const Digest& digest) {
    const std::string path = join_path(folder, "states/" + hex(digest) + ".fst");
    return files.status(path).kind == FileKind::missing ? "" : files.read(path, max_file_bytes);
  });
  for (auto& [id, tracked] : index.documents) {
    if (tracked.file.rewritten == 0 && !tracked.file.trail.empty()) tracked.file.rewritten = now;
    filler.add_document(id, tracked);
  }
  for (const auto& [path, predecessors] : index.vacated)
    store.write_predecessors(path, predecessors);
  for (const auto& [number, size] : index.segments) {
    if (!copy_segment(files, join_path(folder, "history/" + std::to_string(number)), size, store))
      index.books.history_damaged = now;
  }
  copy_kept(index, filler, store);
  // Format 1 kept versions for so long.
  if (index.books.history_start == 0) index.books.history_start = now - 30 * one_day;
  filler.add_books(std::move(index.books));
}

void remove_released_store(FileSystem& files, const std::string& folder) {
  for (const FolderEntry& entry : files.list(folder)) {
    const std::string path = join_path(folder, entry.name);
    if (entry.name == "excerpt" || entry.name == "busy") files.remove(path);
    if (entry.name != "states" && entry.name != "history") continue;
    for (const FolderEntry& file : files.list(path)) files.remove(join_path(path, file.name));
    files.remove_folder(path);
  }
}

}  // namespace fugue
