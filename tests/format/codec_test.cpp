#include "format/codec.hpp"

#include <array>
#include "crdt/varint.hpp"
#include "format/columns.hpp"
#include "format/envelope.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/random.hpp"

namespace fugue::test {
namespace {

using namespace std::string_literals;
using Code = Error::Code;

std::string sample() {
  Document document = Document::from_text("milk\r\nthé\r\n");
  document.record("milk\r\neggs\r\n");
  return document.save();
}

std::string resealed(std::string body) {
  append_checksum(body);
  return body;
}

// A file with a valid checksum around any sections.
std::string file_of(const std::string& shown, const std::string& structure) {
  return seal(
      {{1, Order::fuguemax, Payload::text}, {}, pack_text(shown), {}, pack_text(structure)});
}

// One column's entry: the first byte of a varint, then the rest.
std::string number(std::uint64_t value) {
  std::string bytes;
  append_varint(bytes, value);
  return bytes;
}

std::string one_run(std::uint64_t length) {
  return "\x01\x01\x00\x04"s + number(length - 1);
}
std::string one_tombstone_range(std::uint64_t length) {
  return "\x01\x00\x01\x00"s + number(length - 1);
}

TEST_CASE("every cut and every flipped bit is refused", "[format]") {
  const std::string good = sample();
  for (std::size_t at = 0; at < good.size(); ++at) {
    REQUIRE(refusal([&] { decode(good.substr(0, at)); }));
    for (int bit = 0; bit < 8; ++bit) {
      std::string bad = good;
      bad[at] = static_cast<char>(bad[at] ^ 1 << bit);
      REQUIRE(refusal([&] { decode(bad); }));
      REQUIRE(refusal([&] { preview(bad); }));
    }
  }
  CHECK(refusal([&] { decode(good + '\0'); }) == Code::damaged);
  CHECK(refusal([&] { decode("plain text"); }) == Code::not_a_state);
}

TEST_CASE("a newer format asks for an upgrade", "[format]") {
  std::string body(checked_body(sample()));
  body[3] = static_cast<char>(GENERATE(3, 4, 127));
  CHECK(refusal([&] { decode(resealed(body)); }) == Code::newer_format);
  CHECK_THROWS_WITH(decode(resealed(body)), Contains("upgrade fugue"));
}

TEST_CASE("numbers that lie are refused behind a valid checksum", "[format]") {
  REQUIRE(shown_values(decode(file_of("abc", one_run(3))).state) == "abc");
  REQUIRE(count_keys(decode(file_of("", one_tombstone_range(1000))).state.structure.tombstones) ==
          1000);
  const std::vector<std::string> files{
      file_of("abc", one_run(2)),
      file_of("abc", one_run(4)),
      file_of("abc", ""),
      file_of("abc", one_run(3) + "x"),
      file_of("abc", one_run(0xFFFFFFFF)),
      file_of("abc", one_run(std::uint64_t{1} << 32)),
      file_of("", one_tombstone_range(std::uint64_t{1} << 60)),
      file_of("", number(std::uint64_t{1} << 60)),
      file_of("", "\x01" + number(1 << 20) + number(1 << 20)),
  };
  for (const std::string& file : files) CHECK(refusal([&] { decode(file); }) == Code::damaged);
}

TEST_CASE("invalid code points are refused", "[format]") {
  for (const std::string bytes :
       {"\xFF", "\xC0\x80", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82"}) {
    CHECK(refusal([&] { decode(file_of(bytes, one_run(1))); }) == Code::damaged);
    CHECK(refusal([&] { preview(file_of(bytes, one_run(1))); }) == Code::damaged);
  }
}

TEST_CASE("a section that inflates hugely is refused before it does", "[format]") {
  const std::string block(Section::max_block, 'a');
  Envelope envelope{{}, {}, pack_columns(block, std::array{block.size()}), {}, {}};
  std::string body(checked_body(seal(envelope)));
  const std::string stored = body.substr(13 + number(block.size() << 2).size());
  body.resize(13);
  const auto with_blocks = [&](int count, std::uint64_t size) {
    std::string file = body;
    while (count-- > 0) file += number(size << 2 | (count > 0 ? 3 : 2)) + stored;
    return resealed(file);
  };
  REQUIRE(preview(with_blocks(2, block.size())).shown == block + block);
  CHECK(refusal([&] { preview(with_blocks(200, block.size())); }) == Code::too_large);
  CHECK(refusal([&] { preview(with_blocks(1, std::uint64_t{1} << 40)); }) == Code::damaged);
  CHECK(refusal([&] { preview(with_blocks(1, 100'000)); }) == Code::damaged);
}

TEST_CASE("a text of several blocks comes back whole", "[format]") {
  Random random(1);
  const std::string text = random.string(
      {"a rather long line of ", "ordinary words, and then ", "語語語語語語語\n"}, 250'000);
  REQUIRE(text.size() > Section::max_block);
  Document document = Document::from_text(text);
  document.insert(0, "x");
  const std::string bytes = document.save();
  CHECK(saved_text(bytes) == "x" + text);
  CHECK(Document::load(bytes) == document);
}

TEST_CASE("a keystroke's delta takes at most 46 bytes, and a word's at most 100", "[format]") {
  Random random(2);
  const std::string text = random.string({"some ", "plain ", "words\n"}, 20'000) + "end";
  Document document = Document::from_text(text);
  document.insert(50'000, "x");
  CHECK(document.take_delta().save().size() <= 46);
  document.record(replaced(document.text(), "end", "finish"));
  CHECK(document.take_delta().save().size() <= 100);
}

}  // namespace
}  // namespace fugue::test
