#include "sync/carrier/pieces.hpp"

#include <algorithm>
#include <utility>

#include "format/damage.hpp"
#include "format/envelope.hpp"
#include "io/paths.hpp"
#include "sync/carrier/cutter.hpp"

namespace fugue {
namespace {

constexpr std::string_view list_magic("\xF5L\0", 3);
// So much work is lost where a transfer is cut off.
constexpr std::uint64_t most_uncommitted = std::uint64_t{32} << 20;

std::string piece_name(const Blob& piece) {
  return hex(piece) + ".piece";
}

std::string list_name(const Blob& blob) {
  return hex(blob) + ".list";
}

std::uint64_t stamp_hash(const std::string& path, const Stamp& stamp) {
  return hash64(path, stamp.size * 31 + static_cast<std::uint64_t>(stamp.modified));
}

}  // namespace

Pieces::Pieces(std::shared_ptr<Carrier> carrier, Listing& listing)
    : carrier_(std::move(carrier)),
      listed_(std::move(listing.pieces)),
      placeholders_(listing.not_downloaded) {}

std::uint64_t Pieces::fingerprint() const {
  std::uint64_t sum = placeholders_.size();
  for (const FolderEntry& entry : listed_) sum += stamp_hash(entry.name, entry.status.stamp);
  return sum;
}

std::vector<std::string> Pieces::paths() const {
  std::vector<std::string> paths;
  for (const FolderEntry& entry : listed_) {
    if (entry.name.find('/') != std::string::npos &&
        !carrier_->original_piece_name(entry.name).empty())
      paths.push_back(entry.name);
  }
  return paths;
}

std::vector<Pieces::Found> Pieces::find(const std::string& name) {
  if (by_name_.empty()) {
    for (const auto& [path, status] : listed_) {
      by_name_.emplace(
          carrier_->original_piece_name(path),
          Found{path, status.kind == FileKind::file ? std::optional(status.stamp) : std::nullopt});
    }
    for (const std::string& path : placeholders_)
      by_name_.emplace(carrier_->original_piece_name(path), Found{path, {}});
  }
  std::vector<Found> found;
  for (const std::string& stored : carrier_->stored_names(name)) {
    for (auto [at, end] = by_name_.equal_range(stored); at != end; ++at)
      found.push_back(at->second);
  }
  return found;
}

// Empty where it is partial or senseless.
std::vector<Blob> Pieces::read_list(const Blob& blob, const std::string& path) {
  constexpr std::size_t entry_size = 40;
  const auto most = static_cast<std::size_t>(blob.size / min_piece_bytes + 1);
  std::vector<Blob> pieces;
  try {
    const std::string bytes = carrier_->get(path, (most + 1) * entry_size);
    std::string_view body = checked_body(bytes);
    if (!body.starts_with(list_magic)) return {};
    std::uint64_t size = 0;
    for (body.remove_prefix(list_magic.size()); !body.empty(); size += pieces.back().size) {
      pieces.push_back(take_blob(body));
      if (!pieces.back() || pieces.back().size > max_piece_bytes) return {};
    }
    if (size != blob.size) return {};
  } catch (const Error&) {
    return {};
  }
  return pieces;
}

Holding Pieces::holding_of(const Blob& blob) {
  Holding holding;
  // Gives whether a placeholder stands for it.
  const auto note = [&](const Found& file) {
    holding.paths.push_back(file.path);
    if (file.stamp) holding.stamps += stamp_hash(file.path, *file.stamp);
    return !file.stamp;
  };
  if (blob.size <= max_uncut_bytes) {
    holding.pieces = {blob};
  } else {
    bool has_placeholder = false;
    for (const Found& list : find(list_name(blob))) {
      if (note(list)) {
        has_placeholder = true;
      } else if (holding.pieces.empty()) {
        holding.pieces = read_list(blob, list.path);
      }
    }
    if (holding.pieces.empty()) {
      holding.missing = blob.size;
      holding.absent = has_placeholder ? 0 : blob.size;
    }
  }
  for (const Blob& piece : holding.pieces) {
    bool has_placeholder = false;
    bool is_there = false;
    for (const Found& file : find(piece_name(piece))) {
      has_placeholder = note(file) || has_placeholder;
      is_there = is_there || (file.stamp && file.stamp->size == carrier_->stored_size(piece.size));
    }
    if (!is_there) holding.missing += piece.size;
    if (!is_there && !has_placeholder) holding.absent += piece.size;
  }
  return holding;
}

std::string Pieces::read(const Blob& piece) {
  std::string failure = top() + ": a piece is missing";
  for (const Found& file : find(piece_name(piece))) {
    if (!file.stamp) continue;
    failure = join_path(top(), file.path) +
              ": it is partial or damaged; if it stays so, remove it, and a device that has the "
              "file writes it again";
    try {
      std::string bytes = carrier_->get(file.path, static_cast<std::size_t>(piece.size));
      if (blob_of(bytes) == piece) return bytes;
    } catch (const Error& error) {
      if (error.code() == Error::Code::system) failure = error.what();
    }
  }
  throw Error(Error::Code::damaged, failure);
}

void Pieces::offer(const std::string& name, std::string_view bytes, bool checks) {
  const auto serves = [&](const Found& file) {
    if (!file.stamp) return true;
    if (file.stamp->size != carrier_->stored_size(bytes.size())) return false;
    try {
      return !checks || carrier_->get(file.path, bytes.size()) == bytes;
    } catch (const Error&) {
      return false;
    }
  };
  if (offered_.contains(name) || std::ranges::any_of(find(name), serves)) return;
  carrier_->put(carrier_->path_for(carrier_->stored_names(name)[0]), bytes);
  offered_.insert(name);
  uncommitted_ += bytes.size();
  if (uncommitted_ >= most_uncommitted) commit();
}

void Pieces::offer_piece(const Blob& piece, std::string_view bytes, bool checks) {
  offer(piece_name(piece), bytes, checks);
}

void Pieces::offer_list(const Blob& blob, const std::vector<Blob>& pieces) {
  std::string bytes(list_magic);
  for (const Blob& piece : pieces) append_blob(bytes, piece);
  append_checksum(bytes);
  offer(list_name(blob), bytes, true);
}

void Pieces::commit(const std::vector<std::string>& obsolete) {
  uncommitted_ = 0;
  try {
    carrier_->commit(obsolete);
  } catch (const Error&) {
    carrier_->abandon();
    offered_.clear();
    throw;
  }
}

}  // namespace fugue
