#pragma once

// The bytes of what a store holds. The index of formats 1 and 2 has most of the same fields.

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "sync/model/bookkeeping.hpp"
#include "sync/model/synced_document.hpp"

namespace fugue {

// Each decoder throws Error (damaged) for other bytes.
std::string encode_record(const Tracked& tracked);
std::string encode_record(const Revision& revision);
std::string encode_record(const std::vector<Predecessor>& predecessors);
void decode_record(std::string_view bytes, Tracked& tracked);
void decode_record(std::string_view bytes, Revision& revision);
void decode_record(std::string_view bytes, std::vector<Predecessor>& predecessors);

// The bookkeeping goes in parts, so that a commit writes only those that changed.
inline constexpr std::size_t part_count = 11;
std::string encode_part(std::size_t part, const Bookkeeping& books);
void decode_part(std::size_t part, std::string_view bytes, Bookkeeping& books);

// Compresses bytes where that makes them fewer, and the reverse.
std::string compress_bytes(std::string_view bytes);
std::string expand_bytes(std::string_view compressed);

// A version that format 1 kept as a whole state.
struct Kept {
  enum class Why : std::uint8_t { replaced, removed, stale_save, restored_over };

  std::uint64_t number = 0;
  Time time = 0;
  Why why = Why::replaced;
  std::string path;
  Digest state;
  Digest before;  // For a stale save: the state to which the save went back.
};

// The file `index`. It tells releases which format the store has. From format 3 on, it has nothing
// else but a copy of the settings, from which a damaged store is rebuilt.
struct Index {
  // So much of a file in history/ counts.
  struct Segment {
    std::uint64_t number = 0;
    std::uint64_t size = 0;
  };

  bool has_database = true;
  Bookkeeping books;

  std::map<std::uint64_t, Tracked> documents;
  std::map<std::string, std::vector<Predecessor>> vacated;
  std::vector<Kept> kept;
  std::vector<Segment> segments;
  std::uint64_t excerpt_of = 0;  // Format 2's watch kept a part of the index in a second file.
};

std::string encode_index(const Bookkeeping& books);
Index decode_index(std::string_view bytes);

}  // namespace fugue
