#include "sync/store/codec.hpp"

#include <boost/serialization/tracking.hpp>
#include <boost/serialization/version.hpp>

#include "crdt/values.hpp"
#include "crdt/varint.hpp"
#include "format/column.hpp"
#include "format/damage.hpp"
#include "format/envelope.hpp"
#include "format/section.hpp"
#include "fugue/archive.hpp"

// Formats 1 and 2 wrote the versions of their numbers.
BOOST_CLASS_VERSION(fugue::Index, 4)
BOOST_CLASS_TRACKING(fugue::Index, boost::serialization::track_never)

namespace fugue {
namespace {

constexpr std::string_view index_magic("\xF5I\0", 3);
constexpr unsigned latest = boost::serialization::version<Index>::value;

// Passes fields through an archive in either direction. Containers are a count and their items.
template <class Archive>
class Fields {
 public:
  explicit Fields(Archive& archive, unsigned version = latest)
      : archive_(archive), version_(version) {}

  template <class... T>
  void operator()(T&... fields) {
    (pass(fields), ...);
  }

  void part(std::size_t number, Bookkeeping& it) {
    if (number == 0)
      (*this)(it.attachments, it.history_days, it.clock.confirmed, it.clock.pending, it.drawing,
              it.history_start, it.history_damaged, it.mounts, it.folder_moves, it.undone,
              it.device_name, it.report_note, it.site.host, it.site.path, it.site.inode,
              it.first_run, it.hinted_folders);
    if (number == 9)
      (*this)(it.has_hinted_carried, it.carrying.since, it.carrying.root_inode,
              it.carrying.old_copies);
    if (number == 10) (*this)(it.carrying.awaiting_winners);
    if (number == 1) (*this)(it.files, it.last_version, it.summary);
    if (number == 8) (*this)(it.card, it.cards, it.names);
    if (number == 2) (*this)(it.carriers);
    if (number == 3) (*this)(it.steps, it.displaced);
    if (number == 4) (*this)(it.concerns, it.overlaps, it.close_merges);
    if (number == 5)
      (*this)(it.unsent, it.rollback.run, it.rollback.request, it.rollback.subject,
              it.rollback.documents);
    if (number == 6) (*this)(it.skipped);
    if (number == 7) (*this)(it.shelf);
  }

  // The whole index of format 1 or 2.
  void released(Index& index) {
    Bookkeeping& it = index.books;
    std::uint64_t segment_count = 0;
    pass(index.documents);
    for (std::size_t left = count(0); left > 0; --left) released_carrier(index);
    (*this)(it.steps, index.kept, it.last_version, it.overlaps, it.skipped, index.vacated);
    since(2, it.folder_moves, it.mounts, it.concerns, it.unsent, index.segments, segment_count,
          it.history_days, it.history_start, it.undone, it.shelf, it.attachments, index.excerpt_of);
    index.has_database = false;
    it.first_run = 1;
    it.drawing = version_;
    if (version_ == 1) it.attachments = Attachments::unasked;
  }

 private:
  static constexpr bool loads = Archive::is_loading::value;

  // Fields that an earlier version lacks keep their defaults.
  template <class... T>
  void since(unsigned version, T&... fields) {
    if (version_ >= version) (pass(fields), ...);
  }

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

  template <class T>
  void pass(std::optional<T>& item) {
    if (count(item ? 1 : 0) > 0) pass(item ? *item : item.emplace());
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

  void pass(std::set<std::string>& items) {
    std::vector<std::string> list(items.begin(), items.end());
    pass(list);
    if constexpr (loads) items.insert(list.begin(), list.end());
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

  void pass(Checkout& it) {
    (*this)(it.path, it.base, it.content, it.stamp);
    since(2, it.trail, it.rewritten, it.is_withheld, it.blob, it.mode.is_set, it.mode.is_shown);
    since(latest, it.drawn, it.is_outdated);
    if (version_ > 1) return;
    Digest before;
    pass(before);
    if (before) it.trail = {before};
  }

  void pass(Tracked& it) {
    (*this)(it.state, it.path, it.removed, it.waiting, it.absorbed, it.file);
    since(2, it.open_overlaps, it.overlaps_since, it.blob, it.is_executable);
    since(latest, it.waiting_since, it.due, it.carried, it.published, it.writers);
  }

  void pass(KnownCarrier& it) {
    (*this)(it.path, it.number, it.is_mount_point, it.is_encrypted, it.has_carried, it.is_crowded,
            it.whole_blobs, it.unnamed, it.surveyed, it.told_attributes, it.url);
  }

  // No document counts as published there, so the next sync makes sure of each.
  void released_carrier(Index& index) {
    KnownCarrier& it = index.books.carriers.emplace_back();
    it.number = index.books.carriers.size();
    (*this)(it.path, it.is_mount_point);
    for (std::size_t left = count(0); left > 0; --left) {
      Carried file{it.number, {}};
      std::uint64_t document = 0;
      Digest published;
      (*this)(file.name, file.size, file.modified, document, published);
      since(2, file.spent);
      if (index.documents.contains(document)) index.documents[document].carried.push_back(file);
      it.has_carried = true;
    }
    since(2, it.is_encrypted, it.whole_blobs, it.unnamed, it.surveyed);
  }

  void pass(Step& it) {
    (*this)(it.document, it.result);
    since(2, it.cause, it.mount, it.is_rename);
    since(latest, it.serial);
    bool keeps_old = true;
    if (version_ == 1) pass(keeps_old);
  }

  void pass(Notice& it) {
    (*this)(it.kind, it.path);
    since(latest, it.reason, it.details);
    if (version_ < latest) pass(it.details.emplace_back());
  }

  void pass(Skipped& it) {
    (*this)(it.stamp, it.error);
    since(latest, it.reason);
    if (version_ == latest) return;
    for (const auto& [words, reason] : {std::pair("it is a link", Reason::link),
                                        {"it is no regular file", Reason::special_file},
                                        {"it is a binary file", Reason::binary},
                                        {"it is larger than 256 MiB", Reason::over_text_limit}}) {
      if (it.error == words) it = {it.stamp, reason};
    }
  }

  void pass(Index::Segment& it) {
    Time begun = 0;
    Time ended = 0;
    (*this)(it.number, it.size, begun, ended);
  }

  void pass(Revision& it) {
    (*this)(it.run, it.document, it.cause, it.is_suspect, it.is_inherited, it.is_combined,
            it.number, it.before, it.after, it.devices, it.saved);
  }

  void pass(Version& it) { (*this)(it.path, it.content, it.blob, it.is_executable); }
  void pass(Card& it) {
    (*this)(it.tag, it.number, it.time, it.summary, it.has_all_blobs, it.name);
  }
  void pass(KnownCard& it) { (*this)(it.carrier, it.file, it.signature, it.card); }
  void pass(VersionWriter& it) { (*this)(it.version, it.saver.tag, it.saver.time); }
  void pass(Stamp& it) { (*this)(it.size, it.inode, it.modified, it.changed); }
  void pass(Carried& it) { (*this)(it.carrier, it.name, it.size, it.modified, it.spent); }
  void pass(Displaced& it) { (*this)(it.document, it.mount, it.slot, it.file, it.since); }
  void pass(Shelved& it) { (*this)(it.document, it.blob, it.time); }
  void pass(WinnerStart& it) { (*this)(it.size, it.digest); }
  void pass(AwaitedWinner& it) { (*this)(it.document, it.since, it.start); }
  void pass(Undone& it) { (*this)(it.run, it.path); }
  void pass(FolderMove& it) { (*this)(it.from, it.to, it.time); }
  void pass(FileEvent& it) { (*this)(it.kind, it.is_local, it.path, it.old_path); }
  void pass(Kept& it) { (*this)(it.number, it.time, it.why, it.path, it.state, it.before); }
  void pass(Predecessor& it) { (*this)(it.document, it.weight); }
  void pass(FileCloseMerge& it) { (*this)(it.path, it.time, it.merge.line, it.merge.excerpt); }
  void pass(FileOverlap& it) {
    (*this)(it.path, it.time, it.overlap.kind, it.overlap.line, it.overlap.excerpt);
  }

  Archive& archive_;
  unsigned version_;
};

// One function serves both directions, so it takes a value that it could change.
template <class T>
std::string record_of(const T& value) {
  std::string bytes;
  OutputArchive archive(bytes);
  Fields<OutputArchive>{archive}(const_cast<T&>(value));
  return bytes;
}

template <class T>
void read_record(std::string_view bytes, T& value) {
  InputArchive archive(bytes);
  Fields<InputArchive>{archive}(value);
}

}  // namespace

std::string encode_record(const Tracked& tracked) {
  return record_of(tracked);
}

std::string encode_record(const Revision& revision) {
  return record_of(revision);
}

std::string encode_record(const std::vector<Predecessor>& predecessors) {
  return record_of(predecessors);
}

void decode_record(std::string_view bytes, Tracked& tracked) {
  read_record(bytes, tracked);
}

void decode_record(std::string_view bytes, Revision& revision) {
  read_record(bytes, revision);
}

void decode_record(std::string_view bytes, std::vector<Predecessor>& predecessors) {
  read_record(bytes, predecessors);
}

std::string encode_part(std::size_t part, const Bookkeeping& books) {
  std::string bytes;
  OutputArchive archive(bytes);
  Fields(archive).part(part, const_cast<Bookkeeping&>(books));
  return bytes;
}

void decode_part(std::size_t part, std::string_view bytes, Bookkeeping& books) {
  InputArchive archive(bytes);
  Fields(archive).part(part, books);
}

std::string compress_bytes(std::string_view bytes) {
  std::string compressed;
  const Section section = pack_text(bytes);
  for (const Section::Block& block : section.blocks) {
    append_varint(compressed, block.size);
    append_item(compressed, block.stored);
  }
  return compressed;
}

std::string expand_bytes(std::string_view compressed) {
  Section section;
  while (!compressed.empty()) {
    const std::uint64_t size = take_number(compressed);
    require_sound(size <= Section::max_block, "a block has an impossible size");
    section.blocks.push_back(
        {static_cast<std::size_t>(size), take_bytes(compressed, take_number(compressed))});
  }
  std::string bytes;
  unpack(section, bytes);
  return bytes;
}

template <class Archive>
void serialize(Archive& archive, Index& index, unsigned version) {
  if (version > latest)
    throw Error(Error::Code::newer_format, "a later release wrote it; upgrade fugue");
  require_sound(version == 1 || version == 2 || version == latest, "no release wrote it");
  Fields<Archive> fields(archive, version);
  version == latest
      ? fields(index.books.carriers, index.books.attachments, index.books.history_days,
               index.books.device_name, index.books.report_note)
      : fields.released(index);
}

std::string encode_index(const Bookkeeping& books) {
  Index index;
  index.books.attachments = books.attachments;
  index.books.history_days = books.history_days;
  index.books.device_name = books.device_name;
  index.books.report_note = books.report_note;
  for (const KnownCarrier& it : books.carriers) {
    index.books.carriers.push_back(
        {it.path, it.number, it.is_mount_point, it.is_encrypted, it.has_carried});
    index.books.carriers.back().url = it.url;
  }
  std::string bytes(index_magic);
  OutputArchive(bytes) << std::as_const(index);
  append_checksum(bytes);
  return bytes;
}

Index decode_index(std::string_view bytes) {
  const std::string_view body = checked_body(bytes);
  require_sound(body.starts_with(index_magic), "it is no index");
  InputArchive archive(body.substr(index_magic.size()));
  Index index;
  archive >> index;
  require_sound(archive.remaining() == 0, "bytes follow its end");
  return index;
}

}  // namespace fugue
