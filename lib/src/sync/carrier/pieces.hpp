#pragma once

// The blobs in one carrier. A small one is one file, HASH.piece. A larger one is cut into such
// pieces, and HASH.list names them in order. Nothing is believed before its hash is checked.

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "sync/carrier/carrier.hpp"
#include "sync/model/blob.hpp"

namespace fugue {

// What a carrier's listing, and a blob's list, say of that blob.
struct Holding {
  std::vector<Blob> pieces;        // Empty where the list is not to be had.
  std::vector<std::string> paths;  // Of its files that are there, whole or not.
  std::uint64_t missing = 0;       // Bytes that cannot be read now.
  std::uint64_t absent = 0;        // Those of them for which not even a placeholder stands.
  std::uint64_t stamps = 0;        // A hash of its files' times.

  bool has_placeholders() const { return missing > absent; }
  // Whether it has files there that cannot be told from any others.
  bool is_opaque() const { return pieces.empty() && !paths.empty(); }
};

class Pieces {
 public:
  // Takes the listing's pieces.
  Pieces(std::shared_ptr<Carrier> carrier, Listing& listing);

  const std::string& top() const { return carrier_->top(); }
  Carrier::CutKey cut_key() const { return carrier_->cut_key(); }
  // It changes whenever the listing does.
  std::uint64_t fingerprint() const;
  // Of the files that are surely a sync's.
  std::vector<std::string> paths() const;

  Holding holding_of(const Blob& blob);
  // Throws Error (damaged) where it is not to be had whole.
  std::string read(const Blob& piece);

  // Each writes a file unless it is there. With `checks`, one that is there is read to make sure.
  void offer_piece(const Blob& piece, std::string_view bytes, bool checks);
  void offer_list(const Blob& blob, const std::vector<Blob>& pieces);
  // Makes what was offered appear, removes these files, and gives up the carrier's lock, also where
  // it fails.
  void commit(const std::vector<std::string>& obsolete = {});

 private:
  struct Found {
    std::string path;
    std::optional<Stamp> stamp;  // Nothing for a placeholder.
  };

  std::vector<Found> find(const std::string& name);
  std::vector<Blob> read_list(const Blob& blob, const std::string& path);
  void offer(const std::string& name, std::string_view bytes, bool checks);

  std::shared_ptr<Carrier> carrier_;
  std::vector<FolderEntry> listed_;
  std::set<std::string> placeholders_;
  std::multimap<std::string, Found> by_name_;  // Both, once anything is looked up.
  std::set<std::string> offered_;
  std::uint64_t uncommitted_ = 0;
};

}  // namespace fugue
