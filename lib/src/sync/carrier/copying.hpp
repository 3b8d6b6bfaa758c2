#pragma once

// Moves one blob's bytes, a block at a time, and checks them on the way.

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "io/streams.hpp"
#include "sync/carrier/pieces.hpp"

namespace fugue {

// Gives a file to `sink` in blocks, and hashes it on the way.
Blob hash_file(FileSystem& files, const std::string& path, const Sink& sink = {});

// Where a blob can be had.
struct Supply {
  Blob blob;
  std::vector<std::string> copies{};               // Files on this device.
  std::vector<std::shared_ptr<Pieces>> folders{};  // Those that list all of it.
  std::uint64_t missing = 0;  // Without either, the least that a carrier lacks.
  bool has_placeholders = false;

  bool is_at_hand() const { return !copies.empty() || !folders.empty(); }
};

// Without copies of its own.
Supply supply_in(const std::vector<std::shared_ptr<Pieces>>& folders, const Blob& blob);

// Told how many more bytes are done. It may throw to end the work.
using Tick = std::function<void(std::uint64_t bytes)>;

// Each throws Error (damaged) where the bytes that it finds are not the blob's.

// From the first source. The sink has had bytes by the time that the last check fails.
void pour(FileSystem& files, const Supply& supply, const Sink& sink);

// Into the file `part`, from the first source that serves. What the part has of it already stays.
void fetch_blob(FileSystem& files, const Supply& supply, const std::string& part, bool is_private,
                const Tick& tick);

// From a file into a carrier, less the pieces that it has. They appear at its next commit.
void deliver_blob(FileSystem& files, const std::string& source, const Blob& blob, Pieces& folder,
                  bool checks, const Tick& tick);

}  // namespace fugue
