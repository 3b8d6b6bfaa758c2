#pragma once

// The unit of a device's history: one change to one of its files.

#include <cstdint>
#include <string>

#include "crdt/hash.hpp"
#include "io/file_system.hpp"
#include "sync/attachments/blob.hpp"

namespace fugue {

// Why a file changed. The numbers are stored.
enum class Cause : std::uint8_t { local, received, restored, undone };

// A file at one moment.
struct Version {
  std::string path;  // Empty where there was none.
  Digest content;    // Of its bytes.
  Blob blob{};       // An attachment's.
  bool is_executable = false;

  explicit operator bool() const { return !path.empty(); }
};

struct Revision {
  Time run = 0;  // When its sync began, which also tells one sync from another.
  std::uint64_t document = 0;
  Cause cause = Cause::local;
  bool is_suspect = false;    // A local change that looks like an accident.
  bool is_inherited = false;  // An earlier release kept the old version, and nothing of the new.
  std::uint64_t number = 0;   // Under which `restore` lists the old version; 0 for none.
  Version before;
  Version after;
  std::string patch;  // Makes the old bytes out of the new ones. An attachment counts as empty.
  bool is_combined = false;  // The new version has a close merge.
};

}  // namespace fugue
