#include <algorithm>

#include "format/codec.hpp"
#include "format/envelope.hpp"
#include "io/calendar.hpp"
#include "sync/carrier/cutter.hpp"
#include "sync/model/editions.hpp"
#include "sync/pictures.hpp"
#include "sync/sealed.hpp"

namespace fugue::test {
namespace {

std::vector<std::string> cut(std::string_view bytes, std::size_t block, std::uint8_t key = 0) {
  std::vector<std::string> pieces;
  Cutter cutter({key}, [&](std::string_view piece) { pieces.emplace_back(piece); });
  for (std::size_t at = 0; at < bytes.size(); at += block) cutter.add(bytes.substr(at, block));
  cutter.finish();
  return pieces;
}

TEST_CASE("cuts follow the content and the key, and not how the bytes are fed", "[sync]") {
  std::string bytes = film(1, 12'000'000);
  bytes.resize(21'000'000);
  const std::vector<std::string> pieces = cut(bytes, bytes.size());
  std::string joined;
  for (const std::string& piece : pieces) {
    CHECK((piece.size() <= max_piece_bytes &&
           (piece.size() >= min_piece_bytes || &piece == &pieces.back())));
    joined += piece;
  }
  CHECK((joined == bytes));
  CHECK((cut(bytes, 4099) == pieces));
  CHECK(cut(bytes, 4099, 1)[0].size() != pieces[0].size());
  const std::vector<std::string> later = cut("inserted" + bytes, 65'536);
  CHECK(std::equal(pieces.begin() + 1, pieces.end(), later.begin() + 1, later.end()));
}

// Device a has sent a film, in the clear or not, and b has yet to get it.
struct Sent : Machine {
  explicit Sent(bool is_encrypted = false, std::size_t size = 5'000'000) : bytes(film(1, size)) {
    for (const std::string device : {"a", "b"}) {
      files.put_folder(device);
      if (is_encrypted) start_encrypted(files, device, "box", 1);
      ok("sync " + device + " box");
    }
    files.put("a/n.md", body);
    files.put("a/film.bin", bytes);
    ok("sync a");
  }

  bool has_arrived() const {
    return files.exists("b/film.bin") && files.get("b/film.bin") == bytes;
  }

  std::string bytes;
};

TEST_CASE("a piece that is cut short, altered or missing never reaches PATH, and is healed",
          "[sync]") {
  const Sent start(GENERATE(false, true), 2'500'000);
  const std::string harm = GENERATE("cut", "alter", "remove");
  REQUIRE(pieces_in(start.files, "box").size() >= 3);
  for (const std::string& path : pieces_in(start.files, "box")) {
    CAPTURE(harm, path);
    Sent sent = start;
    std::string bytes = sent.files.get(path);
    if (harm == "alter") bytes[bytes.size() / 2] ^= 1;
    sent.files.put(path, bytes.substr(0, bytes.size() - (harm == "cut" ? 1 : 0)));
    if (harm == "remove") sent.files.erase(path);
    CHECK_THAT(sent.ok("sync b").messages, Contains("on its way: film.bin, 2.5 MB"));
    CHECK(sent.files.contents("b") == Contents{{"n.md", body}});
    sent.ok("sync a");
    sent.ok("sync b");
    CHECK(sent.has_arrived());
    CHECK(bytes_in(sent.files, "b/.fugue") < small_store);
  }
}

TEST_CASE("an encrypted FOLDER shows nothing of an attachment, and a clear one can serve beside it",
          "[sync]") {
  Sent sent(true);
  sent.ok("sync b");
  for (const auto& [name, bytes] : sent.files.contents("box")) {
    CHECK((!has(name, hex(blob_of(sent.bytes)).substr(0, 16)) && !has(bytes, "film") &&
           !has(bytes, sent.bytes.substr(0, 24))));
  }
  sent.ok("sync b stick");
  sent.files.put("key", phrase);
  for (const std::string source : {"stick", "box --passphrase-file key"}) {
    sent.ok("export " + source + " -o out");
    CHECK(sent.files.contents("out", true) == sent.files.contents("a"));
    sent.files.erase("out");
  }
}

TEST_CASE("status shows what is on its way with sizes, and hashes no new file", "[sync]") {
  Sent sent;
  CHECK_THAT(sent.ok("status b").output, Contains("on its way: film.bin, 5.0 MB\n"));
  const std::vector<std::string> pieces = pieces_in(sent.files, "box");
  const std::string gone =
      *std::ranges::find_if(pieces, [](auto& it) { return it.ends_with(".piece"); });
  const std::string size = std::to_string(sent.files.get(gone).size());
  sent.files.rename(gone, gone + ".nextcloud");
  CHECK_THAT(
      sent.ok("status b --json").output,
      Contains(R"("direction":"in","size":5000000,"missing":)" + size) && Contains("download"));
  CHECK(sent.ok("sync a").messages == "up to date\n");

  sent.files.put("a/new.bin", film(2, 3'000'000));
  sent.files.bytes_read = 0;
  CHECK_THAT(sent.ok("status a").output,
             Contains("unrecorded: added new.bin") && Contains("to send:    new.bin, 3.0 MB"));
  CHECK(sent.files.bytes_read < 200'000);
}

// A watch's sync of a device, which is told to stop once so many bytes of some work are done.
void sync_until(MemoryFiles& files, const std::string& device, std::string_view work,
                std::uint64_t bytes) {
  bool is_reached = false;
  SyncJob options;
  options.progress = [&](const SyncProgress& it) {
    is_reached = is_reached || (!it.attachment.empty() && it.work == work && it.done >= bytes);
  };
  options.is_told_to_stop = [&] { return is_reached; };
  sync(files, {"/" + device, {}}, options);
  REQUIRE(is_reached);
}

TEST_CASE("notes go before a large file, and a transfer goes on where it stopped", "[sync]") {
  Pair pair;
  const std::string bytes = film(1, 12'000'000);
  pair.files.put("a/film.bin", bytes);
  pair.files.put("a/n.md", "edited\n");
  sync_until(pair.files, "a", "reading", 1);
  pair.sync("b");
  CHECK(pair.files.contents("b") == Contents{{"n.md", "edited\n"}});

  for (const auto& [device, work] : {std::pair("a", "sending"), std::pair("b", "receiving")}) {
    sync_until(pair.files, device, work, 8'000'000);
    CHECK(!pair.files.exists("b/film.bin"));
    pair.files.bytes_written = 0;
    pair.sync(device);
    CHECK(pair.files.bytes_written < 4'100'000);
  }
  CHECK((pair.files.get("b/film.bin") == bytes));
}

TEST_CASE("under a watch, a note that is saved during a transfer goes before its end", "[sync]") {
  Pair pair;
  pair.files.put("a/film.bin", film(1));
  std::vector<FileEvent> early;
  SyncJob options;
  options.progress = [&](const SyncProgress& it) {
    if (it.work != "sending" || it.done == it.total) return;
    pair.files.put("a/n.md", "meanwhile\n");
    pair.files.sleep(one_minute);
  };
  options.on_interlude = [&](const SyncReport& report) {
    early.insert(early.end(), report.events.begin(), report.events.end());
    pair.sync("b");
    CHECK(pair.files.contents("b") == Contents{{"n.md", "meanwhile\n"}});
  };
  CHECK(sync(pair.files, {"/a", {}}, options).events.empty());
  CHECK(early.size() == 2);
  CHECK(pair.settled().size() == 2);
}

TEST_CASE("a full disk leaves the old file, and takes no room from the notes", "[sync]") {
  Sent sent;
  sent.ok("sync b");
  sent.files.put("a/film.bin", film(2));
  sent.files.put("a/n.md", "edited\n");
  sent.ok("sync a");
  sent.files.largest_file = 3'000'000;
  const Finished result = sent.run("sync b");
  CHECK((result.status == 2 && has(result.messages, "failed: film.bin: ")));
  CHECK((sent.has_arrived() && sent.files.get("b/n.md") == "edited\n"));
  CHECK(bytes_in(sent.files, "b/.fugue") < small_store);
  CHECK_THAT(sent.ok("status b").output, Contains("failed: film.bin"));
  sent.files.largest_file.reset();
  sent.ok("sync b");
  CHECK((sent.files.get("b/film.bin") == film(2)));
}

TEST_CASE("a huge size or a wrong list is believed no further than its bytes", "[sync]") {
  Pair pair;
  const auto claim = [&](const std::string& path, const Blob& blob) {
    pair.files.put("box/" + path + ".att", encode(first_edition(hash64(path), path, blob)));
  };
  const auto carry = [&](const Blob& blob, const std::string& suffix, const std::string& bytes) {
    pair.files.put("box/pieces/" + hex(blob).substr(0, 2) + "/" + hex(blob) + suffix, bytes);
  };
  const std::string piece = picture(1, 600'000);
  std::string list("\xF5L\0", 3);
  for (int twice = 0; twice < 2; ++twice) append_blob(list, blob_of(piece));
  append_checksum(list);
  carry(blob_of(piece), ".piece", piece);
  for (const std::uint64_t size :
       {std::uint64_t{1'200'000}, max_attachment_bytes, ~std::uint64_t{0}}) {
    const Blob blob{size, blob_of(std::to_string(size)).hash};
    claim(std::to_string(size), blob);
    carry(blob, ".list", list);
  }
  CHECK_THAT(pair.sync("a"), Contains("over 256 GiB") && Contains("274.9 GB, not yet in FOLDER") &&
                                 Contains("is missing or wrong"));
  CHECK(pair.files.contents("a") == Contents{{"n.md", body}});
}

TEST_CASE("pieces go 30 days after the last state named them, and nothing else does", "[sync]") {
  const bool is_encrypted = GENERATE(false, true);
  Sent sent(is_encrypted);
  const std::string suffix = is_encrypted ? ".fsp" : ".list";
  const Contents others{{"shopping" + suffix, "milk\n"}, {"pieces/ab/ab" + suffix, "mine\n"}};
  for (const auto& [name, bytes] : others) sent.files.put("box/" + name, bytes);
  sent.files.put("a/kept.bin", film(2, 2'000'000));
  sent.files.erase("a/film.bin");
  sent.ok("sync a");
  const std::size_t size = bytes_in(sent.files, "box/pieces");
  sent.files.sleep(29 * one_day);
  sent.ok("sync a");
  CHECK(bytes_in(sent.files, "box/pieces") == size);

  // A state that cannot be read yet may name any of them.
  sent.files.sleep(2 * one_day);
  sent.files.put("box/late.fst", "");
  sent.ok("sync a");
  sent.files.sleep(one_day);
  sent.ok("sync a");
  CHECK(bytes_in(sent.files, "box/pieces") == size);
  sent.files.erase("box/late.fst");
  sent.ok("sync a");
  CHECK(bytes_in(sent.files, "box/pieces") < size - 4'999'999);
  for (const auto& [name, bytes] : others) CHECK(sent.files.exists("box/" + name));
  sent.ok("sync b");
  CHECK(sent.files.contents("b") == sent.files.contents("a"));
}

TEST_CASE("a piece that is collected while another device names it again is written again",
          "[sync]") {
  const Sent start = [] {
    Sent sent(false, 70'000);
    sent.files.erase("a/film.bin");
    sent.ok("sync a");
    sent.files.sleep(31 * one_day);
    sent.ok("sync a");
    sent.files.sleep(one_day);
    sent.files.put("b/again.bin", sent.bytes);
    return sent;
  }();
  bool was_lost = false;
  for (std::size_t operation = 0;; ++operation) {
    CAPTURE(operation);
    Sent sent = start;
    sent.files.do_at(operation, [&] { sent.ok("sync b"); });
    sent.ok("sync a");
    if (!sent.files.was_reached()) break;
    was_lost = was_lost || pieces_in(sent.files, "box").empty();
    sent.ok("sync b");
    sent.ok("sync a");
    REQUIRE(sent.files.contents("a") == Contents{{"again.bin", sent.bytes}, {"n.md", body}});
  }
  CHECK(was_lost);
}

}  // namespace
}  // namespace fugue::test
