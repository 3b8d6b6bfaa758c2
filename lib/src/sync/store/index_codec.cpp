#include <algorithm>
#include <array>
#include <boost/serialization/level.hpp>
#include <boost/serialization/tracking.hpp>
#include <boost/serialization/version.hpp>
#include <type_traits>

#include "crdt/varint.hpp"
#include "format/damage.hpp"
#include "format/envelope.hpp"
#include "fugue/archive.hpp"
#include "sync/store/index.hpp"

// Only the index as a whole has a version, and it governs all its parts.
BOOST_CLASS_VERSION(fugue::Index, 3)
BOOST_CLASS_TRACKING(fugue::Index, boost::serialization::track_never)

namespace fugue {
namespace {

constexpr std::string_view magic("\xF5I\0", 3);

// Passes fields through an archive in either direction. Containers are a count and their items.
template <class Archive>
class Fields {
 public:
  Fields(Archive& archive, unsigned version) : archive_(archive), version_(version) {}

  template <class... T>
  void operator()(T&... fields) {
    (pass(fields), ...);
  }

  // Fields that an index of an earlier version lacks keep their defaults.
  template <class... T>
  void since(unsigned version, T&... fields) {
    if (version_ >= version) (pass(fields), ...);
  }

 private:
  static constexpr bool loads = Archive::is_loading::value;

  template <class T>
  void pass(T& value) {
    if constexpr (std::is_enum_v<T>) {
      auto number = static_cast<std::uint8_t>(value);
      archive_& number;
      value = static_cast<T>(number);
    } else {
      archive_& value;
    }
  }

  // Hashes are random, so a varint would only lengthen them.
  void hash(std::uint64_t& value) {
    if constexpr (loads) {
      value = read_fixed(archive_.take(8));
    } else {
      std::array<unsigned char, 8> bytes{};
      for (std::size_t at = 0; at < 8; ++at)
        bytes[at] = static_cast<unsigned char>(value >> 8 * at);
      archive_.save_binary(bytes.data(), bytes.size());
    }
  }

  std::size_t count(std::size_t size) {
    boost::serialization::collection_size_type number(size);
    archive_& number;
    return std::as_const(number);
  }

  template <class T>
  void pass(std::vector<T>& items) {
    const std::size_t size = count(items.size());
    for (std::size_t at = 0; at < size; ++at) pass(loads ? items.emplace_back() : items[at]);
  }

  template <class K, class V>
  void pass(std::map<K, V>& items) {
    auto item = items.begin();
    for (std::size_t left = count(items.size()); left > 0; --left) {
      K key = loads ? K{} : item->first;
      pass(key);
      pass(loads ? items.try_emplace(items.end(), std::move(key))->second : (item++)->second);
    }
  }

  void pass(Digest& it) {
    hash(it.low);
    hash(it.high);
  }
  void pass(Blob& it) {
    pass(it.size);
    if (!it) return;
    if constexpr (loads) {
      std::ranges::copy(archive_.take(it.hash.size()), it.hash.begin());
    } else {
      archive_.save_binary(it.hash.data(), it.hash.size());
    }
  }
  void pass(Stamp& it) { (*this)(it.size, it.inode, it.modified, it.changed); }
  void pass(Checkout& it) {
    (*this)(it.path, it.base, it.content, it.stamp);
    since(2, it.trail, it.rewritten, it.is_withheld, it.blob, it.mode.is_set, it.mode.is_shown);
    since(3, it.drawn, it.is_outdated);
    if (version_ > 1) return;
    Digest before;
    pass(before);
    if (before) it.trail = {before};
  }
  void pass(Tracked& it) {
    (*this)(it.state, it.path, it.removed, it.waiting, it.absorbed, it.file);
    since(2, it.open_overlaps, it.disputed_since, it.blob, it.is_executable);
  }
  void pass(Carried& it) {
    (*this)(it.name, it.size, it.modified, it.document, it.published);
    since(2, it.spent);
  }
  void pass(Carrier& it) {
    (*this)(it.path, it.is_mount_point, it.files);
    since(2, it.is_encrypted, it.stocked, it.unnamed, it.surveyed);
    since(3, it.told_attributes);
  }
  void pass(Step& it) {
    (*this)(it.document, it.result);
    since(2, it.cause, it.mount, it.is_rename);
    since(3, it.serial);
    bool keeps_old = true;
    if (version_ == 1) pass(keeps_old);
  }
  void pass(Displaced& it) { (*this)(it.document, it.mount, it.slot, it.file, it.since); }
  void pass(Amendment& it) { (*this)(it.run, it.request, it.subject, it.documents); }
  void pass(ExpiryClock& it) { (*this)(it.confirmed, it.pending); }
  void pass(Shelved& it) { (*this)(it.document, it.blob, it.time); }
  void pass(Segment& it) { (*this)(it.number, it.size, it.begun, it.latest); }
  void pass(Undone& it) { (*this)(it.run, it.path); }
  void pass(FolderMove& it) { (*this)(it.from, it.to, it.time); }
  void pass(Notice& it) { (*this)(it.kind, it.path, it.message); }
  void pass(FileEvent& it) { (*this)(it.kind, it.is_local, it.path, it.old_path); }
  void pass(Kept& it) { (*this)(it.number, it.time, it.reason, it.path, it.state, it.before); }
  void pass(Skipped& it) { (*this)(it.stamp, it.reason); }
  void pass(Predecessor& it) { (*this)(it.document, it.weight); }
  void pass(FileCloseMerge& it) { (*this)(it.path, it.time, it.merge.line, it.merge.excerpt); }
  void pass(FileOverlap& it) {
    (*this)(it.path, it.time, it.overlap.kind, it.overlap.line, it.overlap.excerpt);
  }

  Archive& archive_;
  unsigned version_;
};

}  // namespace

template <class Archive>
void serialize(Archive& archive, Index& index, unsigned version) {
  if (version > boost::serialization::version<Index>::value) {
    throw Error(Error::Code::newer_format, "a later release wrote it; upgrade fugue");
  }
  Fields<Archive> fields(archive, version);
  fields(index.documents, index.carriers, index.steps, index.kept, index.kept_count, index.overlaps,
         index.skipped, index.vacated);
  fields.since(2, index.folder_moves, index.mounts, index.concerns, index.unsent, index.segments,
               index.segment_count, index.history_days, index.history_start, index.undone,
               index.shelf, index.attachments, index.excerpt_of);
  fields.since(3, index.displaced, index.amendment, index.clock, index.close_merges, index.drawing);
  if (version < 3) index.drawing = version;
  if (version == 1) index.attachments = Attachments::unasked;
}

std::string encode_index(const Index& index) {
  std::string bytes(magic);
  bytes.reserve(320 * index.documents.size());
  OutputArchive(bytes) << index;
  append_checksum(bytes);
  return bytes;
}

Index decode_index(std::string_view bytes) {
  const std::string_view body = checked_body(bytes);
  require_sound(body.starts_with(magic), "it is no index");
  InputArchive archive(body.substr(magic.size()));
  Index index;
  archive >> index;
  require_sound(archive.remaining() == 0, "bytes follow its end");
  return index;
}

}  // namespace fugue
