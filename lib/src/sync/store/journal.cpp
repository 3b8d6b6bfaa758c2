#include "sync/store/journal.hpp"

#include <algorithm>

#include "format/column.hpp"
#include "format/envelope.hpp"
#include "io/calendar.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"

namespace fugue {
namespace {

// A file is a row of batches, each with its length and checksum. A batch holds compressed blocks.
constexpr std::size_t batch_size = std::size_t{4} << 20;

void append_version(std::string& bytes, const Version& version) {
  append_item(bytes, version.path);
  append_fixed(bytes, version.content.low);
  append_fixed(bytes, version.content.high);
  if (version.blob) append_blob(bytes, version.blob);
}

Version take_version(std::string_view& bytes, bool has_blob) {
  Version version;
  version.path = take_bytes(bytes, take_number(bytes));
  version.content.low = read_fixed(take_bytes(bytes, 8));
  version.content.high = read_fixed(take_bytes(bytes, 8));
  if (has_blob) version.blob = take_blob(bytes);
  return version;
}

void append_revision(std::string& bytes, const Revision& revision) {
  append_fixed(bytes, static_cast<std::uint64_t>(revision.run));
  append_fixed(bytes, revision.document);
  append_varint(
      bytes, static_cast<unsigned>(revision.cause) | (revision.is_suspect ? 4U : 0U) |
                 (revision.is_inherited ? 8U : 0U) | (revision.before.blob ? 16U : 0U) |
                 (revision.after.blob ? 32U : 0U) | (revision.before.is_executable ? 64U : 0U) |
                 (revision.after.is_executable ? 128U : 0U) | (revision.is_combined ? 256U : 0U));
  append_varint(bytes, revision.number);
  append_version(bytes, revision.before);
  append_version(bytes, revision.after);
  append_item(bytes, revision.patch);
}

Revision take_revision(std::string_view& bytes) {
  Revision revision;
  revision.run = static_cast<Time>(read_fixed(take_bytes(bytes, 8)));
  revision.document = read_fixed(take_bytes(bytes, 8));
  const std::uint64_t flags = take_number(bytes);
  revision.cause = static_cast<Cause>(flags & 3);
  revision.is_suspect = (flags & 4) != 0;
  revision.is_inherited = (flags & 8) != 0;
  revision.is_combined = (flags & 256) != 0;
  revision.number = take_number(bytes);
  revision.before = take_version(bytes, (flags & 16) != 0);
  revision.after = take_version(bytes, (flags & 32) != 0);
  revision.before.is_executable = (flags & 64) != 0;
  revision.after.is_executable = (flags & 128) != 0;
  revision.patch = take_bytes(bytes, take_number(bytes));
  return revision;
}

void append_batch(std::string& bytes, std::string_view plain) {
  std::string batch;
  const Section section = pack_text(plain);
  for (const Section::Block& block : section.blocks) {
    append_varint(batch, block.size);
    append_item(batch, block.stored);
  }
  append_checksum(batch);
  append_item(bytes, batch);
}

void read_batch(std::string_view batch, std::vector<Revision>& revisions) {
  Section section;
  for (batch = checked_body(batch); !batch.empty();) {
    const std::uint64_t size = take_number(batch);
    require_sound(size <= Section::max_block, "a block has an impossible size");
    section.blocks.push_back(
        {static_cast<std::size_t>(size), take_bytes(batch, take_number(batch))});
  }
  std::string plain;
  unpack(section, plain);
  for (std::string_view rest = plain; !rest.empty();) revisions.push_back(take_revision(rest));
}

}  // namespace

std::string segment_path(const std::string& folder, const Segment& segment) {
  return join_path(folder, std::to_string(segment.number));
}

void append_revisions(FileSystem& files, const std::string& folder, Index& index,
                      const std::vector<Revision>& revisions) {
  std::string bytes;
  std::string plain;
  Time latest = 0;
  for (const Revision& revision : revisions) {
    append_revision(plain, revision);
    latest = std::max(latest, index.clock.for_dates(revision.run));
    if (plain.size() < batch_size && &revision != &revisions.back()) continue;
    append_batch(bytes, plain);
    plain.clear();
  }

  Segment* last = index.segments.empty() ? nullptr : &index.segments.back();
  if (last != nullptr && latest - last->begun < one_day &&
      files.status(segment_path(folder, *last)).stamp.size >= last->size) {
    files.write_from(segment_path(folder, *last), last->size, bytes);
    files.sync_file(segment_path(folder, *last));
    last->size += bytes.size();
    last->latest = std::max(last->latest, latest);
    return;
  }
  const Segment next{index.segment_count + 1, bytes.size(), latest, latest};
  make_folders(files, folder);
  stage_file(files, segment_path(folder, next), bytes, {}, segment_path(folder, next));
  files.sync_folder(folder);
  index.segments.push_back(next);
  ++index.segment_count;
}

bool read_revisions(FileSystem& files, const std::string& folder, const Segment& segment,
                    std::vector<Revision>& revisions) {
  const std::string path = segment_path(folder, segment);
  const std::uint64_t size = std::min(files.status(path).stamp.size, segment.size);
  if (size == 0) return false;
  const std::string bytes = files.read_part(path, 0, static_cast<std::size_t>(size));
  bool is_whole = bytes.size() == segment.size;
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::optional<std::uint64_t> length = take_varint(rest);
    if (!length || *length > rest.size()) return false;
    try {
      read_batch(take_bytes(rest, *length), revisions);
    } catch (const Error&) {
      is_whole = false;
    }
  }
  return is_whole;
}

}  // namespace fugue
