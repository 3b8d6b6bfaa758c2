#include "sync/carrier/copying.hpp"

#include <algorithm>
#include <utility>

#include "format/parallel.hpp"
#include "sync/carrier/cutter.hpp"

namespace fugue {
namespace {

void require_unchanged(const Blob& found, const Blob& blob, const std::string& source) {
  if (found == blob) return;
  throw Error(Error::Code::damaged,
              source +
                  ": it no longer has the bytes that were recorded; if it is right as it is, "
                  "`touch` it");
}

// `get` gives each piece's bytes, checked. The whole is hashed beside that.
void join_pieces(const Pieces& folder, const Blob& blob, const std::vector<Blob>& pieces,
                 const std::function<std::string(const Blob& piece, std::uint64_t offset)>& get) {
  if (pieces == std::vector{blob}) {
    get(blob, 0);
    return;
  }
  BlobHasher whole;
  std::string last;
  std::uint64_t offset = 0;
  for (const Blob& piece : pieces) {
    std::string next;
    run_both(
        !last.empty(), [&] { next = get(piece, offset); }, [&] { whole.add(last); });
    last = std::move(next);
    offset += piece.size;
  }
  whole.add(last);
  if (whole.finish() != blob) {
    throw Error(Error::Code::damaged, folder.top() + ": its list of the pieces of " + hex(blob) +
                                          " is missing or wrong; remove that, and a device that "
                                          "has the file writes it again");
  }
}

void fetch_pieces(FileSystem& files, Pieces& folder, const Blob& blob, const std::string& part,
                  const Tick& tick) {
  const std::vector<Blob> pieces = folder.holding_of(blob).pieces;
  std::uint64_t kept = files.status(part).stamp.size;
  if (kept > blob.size) kept = 0;
  // Where a bad piece has stopped it before, that shows before all the rest is read again.
  std::uint64_t end = 0;
  const auto next =
      std::ranges::find_if(pieces, [&](const Blob& it) { return (end += it.size) > kept; });
  if (kept > 0 && next != pieces.end()) folder.read(*next);

  join_pieces(folder, blob, pieces, [&](const Blob& piece, std::uint64_t offset) {
    std::string bytes;
    if (offset + piece.size <= kept)
      bytes = files.read_part(part, offset, static_cast<std::size_t>(piece.size));
    if (bytes.empty() || blob_of(bytes) != piece) {
      kept = 0;
      bytes = folder.read(piece);
      files.write_from(part, offset, bytes);
    }
    tick(piece.size);
    return bytes;
  });
}

void fetch_copy(FileSystem& files, const std::string& copy, const Blob& blob,
                const std::string& part, const Tick& tick) {
  std::uint64_t offset = 0;
  const Blob found = hash_file(files, copy, [&](std::string_view block) {
    files.write_from(part, offset, block);
    offset += block.size();
    tick(block.size());
  });
  require_unchanged(found, blob, copy);
}

}  // namespace

Blob hash_file(FileSystem& files, const std::string& path, const Sink& sink) {
  BlobHasher hasher;
  stream_file(files, path, [&](std::string_view block) {
    hasher.add(block);
    if (sink) sink(block);
  });
  return hasher.finish();
}

Supply supply_in(const std::vector<std::shared_ptr<Pieces>>& folders, const Blob& blob) {
  Supply supply{blob, {}, {}, blob.size};
  for (const auto& folder : folders) {
    const Holding holding = folder->holding_of(blob);
    if (holding.missing == 0) supply.folders.push_back(folder);
    supply.missing = std::min(supply.missing, holding.missing);
    supply.has_placeholders = supply.has_placeholders || holding.has_placeholders();
  }
  return supply;
}

void pour(FileSystem& files, const Supply& supply, const Sink& sink) {
  if (!supply.copies.empty()) {
    require_unchanged(hash_file(files, supply.copies[0], sink), supply.blob, supply.copies[0]);
    return;
  }
  Pieces& folder = *supply.folders.at(0);
  join_pieces(folder, supply.blob, folder.holding_of(supply.blob).pieces,
              [&](const Blob& piece, std::uint64_t /*offset*/) {
                std::string bytes = folder.read(piece);
                sink(bytes);
                return bytes;
              });
}

void fetch_blob(FileSystem& files, const Supply& supply, const std::string& part, bool is_private,
                const Tick& tick) {
  files.create(part, {}, is_private ? std::optional(Access{0600}) : std::nullopt);
  const std::size_t count = supply.copies.size() + supply.folders.size();
  for (std::size_t at = 0; at < count; ++at) {
    try {
      at < supply.copies.size() ? fetch_copy(files, supply.copies[at], supply.blob, part, tick)
                                : fetch_pieces(files, *supply.folders[at - supply.copies.size()],
                                               supply.blob, part, tick);
      return;
    } catch (const Error&) {
      if (at + 1 == count) throw;
    }
  }
}

void deliver_blob(FileSystem& files, const std::string& source, const Blob& blob, Pieces& folder,
                  bool checks, const Tick& tick) {
  if (blob.size <= max_uncut_bytes) {
    const std::string bytes = files.read_part(source, 0, static_cast<std::size_t>(blob.size));
    require_unchanged(blob_of(bytes), blob, source);
    folder.offer_piece(blob, bytes, checks);
    tick(blob.size);
    return;
  }
  BlobHasher whole;
  std::vector<Blob> pieces;
  Cutter cutter(folder.cut_key(), [&](std::string_view bytes) {
    run_both(
        true, [&] { folder.offer_piece(pieces.emplace_back(blob_of(bytes)), bytes, checks); },
        [&] { whole.add(bytes); });
    tick(bytes.size());
  });
  stream_file(files, source, [&](std::string_view block) { cutter.add(block); });
  cutter.finish();
  // A piece is right whatever the file has become, but a list is not.
  require_unchanged(whole.finish(), blob, source);
  folder.offer_list(blob, pieces);
}

}  // namespace fugue
