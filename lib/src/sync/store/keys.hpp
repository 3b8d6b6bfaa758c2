#pragma once

// The keys under which the store finds a document. Each starts with a letter for its kind.

#include <cstdint>
#include <string>
#include <vector>

#include "sync/model/tracked.hpp"

namespace fugue {

enum class KeyKind : char {
  absorbed = 'a',    // The ID of a document that it took in.
  attachment = 'b',  // Nothing more.
  carried = 'c',     // A carrier's number, and the signature of a file there.
  due = 'd',         // The time.
  file = 'f',        // Its file's path.
  name = 'n',        // A hash of the path that it wants, as a disk that ignores case sees that.
  signature = 's',   // Its file's.
  text = 't',        // A hash of its file's bytes.
};

// Numbers keep their order.
std::string key_for(KeyKind kind, std::initializer_list<std::uint64_t> numbers = {});
std::string file_key(const std::string& path);
// The last number in a key.
std::uint64_t number_in_key(std::string_view key);

// A signature is a hash of all by which a scan tells that a file has not changed.
std::uint64_t file_signature(const std::string& path, const Stamp& stamp, bool is_executable);
std::uint64_t carried_signature(const std::string& name, std::uint64_t size, Time modified);
std::uint64_t name_hash(const std::string& path);

// Ascending and distinct.
std::vector<std::string> keys_of(const Tracked& tracked);

}  // namespace fugue
