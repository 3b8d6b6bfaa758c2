#include "sync/engine/devices.hpp"

#include <algorithm>
#include <charconv>

#include "io/names.hpp"
#include "io/safe_write.hpp"
#include "io/system.hpp"
#include "sync/store/location.hpp"

namespace fugue {
namespace {

constexpr std::string_view synced_mark = "synced";
constexpr std::string_view watch_mark = "watching";

bool is_watched(FileSystem& files, const Place& place) {
  // A watch makes a pass at least every two minutes, and process numbers are used again.
  constexpr Time longest_silence = 10 * one_minute;
  const std::string mark = join_path(place.store(), watch_mark);
  const FileStatus status = files.status(mark);
  if (status.kind != FileKind::file || files.now() - status.stamp.modified > longest_silence)
    return false;
  const std::string digits = files.read_part(mark, 0, 16);
  std::uint32_t process = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), process);
  return is_process_running(process);
}

}  // namespace

void identify_device(FileSystem& files, const Place& place, const SyncJob& job,
                     Bookkeeping& books) {
  const Site here = site_of(files, place.store());
  const Site& old = books.site;
  if (books.card.tag == 0 || old.is_copied_to(here)) {
    if (books.card.tag != 0) books.device_name.clear();
    books.card = {tag_from_hash(hash64(here.path, hash64(here.host))), 0, 0, 0, true, {}};
  }
  // Some disks number their files anew at each mount, which is no reason for a commit.
  if (here.host != old.host || here.path != old.path) books.site = here;
  if (job.device_name) {
    if (job.device_name->empty() || job.device_name->size() > max_device_name ||
        !is_utf8_name(*job.device_name))
      throw Error(Error::Code::bad_argument,
                  "a device's name is text of 1 to " + std::to_string(max_device_name) + " bytes");
    books.device_name = *job.device_name;
  }
  books.names[books.card.tag] =
      books.device_name.empty() ? here.host.substr(0, max_device_name) : books.device_name;
}

void read_cards(Carrier& carrier, std::uint64_t number, const std::vector<FolderEntry>& listed,
                bool is_all, Ledger& ledger) {
  Bookkeeping& books = ledger.books;
  std::set<std::uint64_t> signatures;
  for (const auto& [file, status] : listed) {
    const std::uint64_t signature =
        *signatures.insert(carried_signature(file, status.stamp.size, status.stamp.modified)).first;
    const auto is_it = [&](const KnownCard& it) {
      return it.carrier == number && it.signature == signature;
    };
    if (status.kind != FileKind::file || std::ranges::any_of(books.cards, is_it)) continue;
    try {
      Card card = decode_card(carrier.get(file, max_card_bytes));
      // Its clock may be ahead.
      card.time = std::min(card.time, ledger.run);
      const auto is_later = [&](const KnownCard& it) {
        return it.card.tag == card.tag && it.card.number > card.number;
      };
      if (card.tag != books.card.tag && std::ranges::none_of(books.cards, is_later))
        books.names[card.tag] = card.name;
      books.cards.push_back({number, file, signature, std::move(card)});
    } catch (const Error&) {
      // Its device writes it again.
    }
  }
  if (is_all)
    std::erase_if(books.cards, [&](const KnownCard& it) {
      return it.carrier == number && !signatures.contains(it.signature);
    });
}

void update_own_card(Ledger& ledger, bool has_all_blobs) {
  Bookkeeping& books = ledger.books;
  Card& card = books.card;
  const std::string& name = books.names[card.tag];
  if (card.number != 0 && card.summary == books.summary && card.has_all_blobs == has_all_blobs &&
      card.name == name)
    return;
  for (const KnownCard& known : books.cards) {
    if (known.card.tag == card.tag) card.number = std::max(card.number, known.card.number);
  }
  card = {card.tag, card.number + 1, ledger.run, books.summary, has_all_blobs, name};
}

// Two devices may have one tag. Each then removes the other's card only when it has news.
std::vector<std::string> put_own_card(Carrier& carrier, std::uint64_t number, Bookkeeping& books,
                                      const std::string& forgotten) {
  const Card& own = books.card;
  const bool is_there = std::ranges::any_of(books.cards, [&](const KnownCard& it) {
    return it.carrier == number && it.card.tag == own.tag && it.card.number == own.number &&
           it.card.summary == own.summary;
  });
  std::vector<std::string> obsolete;
  if (!is_there) {
    const std::string bytes = encode_card(own);
    const std::string file = carrier.path_for(carrier.stored_names(
        hex(std::uint64_t{own.tag}) + "-" + hex(hash64(bytes)) + std::string(card_suffix))[0]);
    const Stamp stamp = carrier.put(file, bytes);
    books.cards.push_back({number, file, carried_signature(file, stamp.size, stamp.modified), own});
  }
  std::erase_if(books.cards, [&](const KnownCard& it) {
    const bool goes = it.card.tag == own.tag ? !is_there && it.card.number < own.number
                                             : !forgotten.empty() && it.card.name == forgotten;
    if (goes && it.carrier == number) obsolete.push_back(it.file);
    return goes && it.carrier == number;
  });
  return obsolete;
}

void require_known_device(const Bookkeeping& books, const std::string& name) {
  if (std::ranges::none_of(books.cards, [&](const KnownCard& it) {
        return it.card.tag != books.card.tag && it.card.name == name;
      }))
    throw Error(Error::Code::bad_argument,
                name + ": no other device has this name; `fugue status` lists them");
}

void mark_sync(FileSystem& files, const Place& place, bool has_carrier, bool is_watch) {
  const auto touch = [&](std::string_view name, const std::string& content) {
    const std::string path = join_path(place.store(), name);
    if (!files.create(path, content, {})) files.write_from(path, 0, content);
    files.set_modified(path, files.now());
  };
  try {
    if (has_carrier) touch(synced_mark, {});
    if (is_watch) touch(watch_mark, std::to_string(own_process()));
  } catch (const Error&) {
    // The sync has done its work all the same.
  }
}

void mark_end_of_watch(FileSystem& files, const Place& place) {
  try_remove(files, join_path(place.store(), watch_mark));
}

void list_devices(FileSystem& files, const Place& place, const Bookkeeping& books, Report& report) {
  std::map<Tag, const Card*> latest;
  for (const KnownCard& known : books.cards) {
    const Card*& card = latest[known.card.tag];
    if (card == nullptr || card->number < known.card.number) card = &known.card;
  }
  latest.erase(books.card.tag);
  report.devices = {{books.names.at(books.card.tag),
                     files.status(join_path(place.store(), synced_mark)).stamp.modified, true,
                     true}};
  for (const auto& [tag, card] : latest)
    report.devices.push_back(
        {card->name, card->time, card->summary == books.summary && card->has_all_blobs});
  std::ranges::stable_sort(report.devices.begin() + 1, report.devices.end(), {},
                           &DeviceStatus::name);
  report.is_watched = is_watched(files, place);
}

}  // namespace fugue
