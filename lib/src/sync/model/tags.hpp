#pragma once

// A tag is a short number for a device. Each save by a sync leaves its device's tag in the
// document, with its time, in a register.

#include <cstdint>
#include <vector>

#include "fugue/sync_types.hpp"
#include "merge/render/file_text.hpp"

namespace fugue {

using Tag = std::uint32_t;
inline constexpr unsigned tag_bits = 30;

Tag tag_from_hash(std::uint64_t hash);

// A device, and when it saved. Tag 0 is none.
struct Saver {
  Tag tag = 0;
  Time time = 0;
};

void add_tag(State& state, const Saver& saver);
// Those of `now` that have saved since `before`.
std::vector<Saver> savers_since(const Registers& before, const Registers& now);

// Who wrote one version of an open overlap.
struct VersionWriter {
  std::uint64_t version = 0;
  Saver saver;
};

std::uint64_t version_hash(const std::vector<std::string>& versions, std::size_t at);
// For the versions whose writers can be told. A later save hides them, so those `known` stay.
std::vector<VersionWriter> find_writers(const FileText& file, const Registers& registers,
                                        const std::vector<VersionWriter>& known);

}  // namespace fugue
