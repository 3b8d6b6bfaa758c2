#include "text/form.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/random.hpp"
#include "text/printable.hpp"

namespace fugue::test {
namespace {

using namespace std::string_literals;

const std::string note = "Café list\nnaïve plan\nlast line\n";

TEST_CASE("each sample file reads as the same text, and exports byte for byte", "[text]") {
  for (const char* name :
       {"utf-8", "utf-8-bom", "utf-16le", "utf-16be", "windows-1252", "crlf", "cr"}) {
    CAPTURE(name);
    const std::string bytes = bytes_of(fixture("texts/"s + name + ".txt"));
    const Document document = Document::load(Document::from_text(bytes).save());
    CHECK(document.text() == note);
    CHECK(document.file_bytes() == bytes);
    CHECK(document.document() == Document::from_text(note).document());
  }
}

TEST_CASE("record then export returns any text", "[text]") {
  const std::vector<std::string> parts{"a",
                                       "word",
                                       " ",
                                       "  ",
                                       "\n",
                                       "\r\n",
                                       "\r",
                                       ".",
                                       "é",
                                       "e\xCC\x81",
                                       "日本",
                                       "👍🏽",
                                       "\xFF",
                                       "\xFE",
                                       "\x81",
                                       "\xE9",
                                       "\xED\xB0\x8A",
                                       "\xED\xB2\x80",
                                       "\xEF\xBB\xBF",
                                       "\t"};
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    Document document;
    for (int step = 0; step < 12; ++step) {
      std::vector<std::string> some = parts;
      random.shuffle(some);
      some.resize(1 + random.below(some.size()));
      std::string bytes = random.percent(50) ? document.file_bytes() : "";
      if (has(bytes, "\0"s)) bytes.clear();
      bytes.insert(random.below(bytes.size() + 1), random.string(some, random.below(30)));
      bytes.erase(random.below(bytes.size() + 1), random.below(6));
      CAPTURE(seed, step, printable(bytes));
      document.record(bytes);
      REQUIRE(document.file_bytes() == bytes);
      REQUIRE(Document::from_text(bytes).file_bytes() == bytes);
    }
  }
}

TEST_CASE("one side's saving in another form loses and doubles nothing", "[text]") {
  const std::string theirs = replaced(note, "plan\n", "idée\nextra\n");
  for (unsigned encoding = 0; encoding <= static_cast<unsigned>(Encoding::windows1252);
       ++encoding) {
    for (const LineEnds line_ends : {LineEnds::lf, LineEnds::crlf, LineEnds::cr}) {
      const Form form{static_cast<Encoding>(encoding), line_ends};
      CAPTURE(name_of(form.encoding), name_of(line_ends));
      const std::string ours = file_bytes(replaced(note, "list", "menu"), form);
      const std::string expected = file_bytes(replaced(theirs, "list", "menu"), form);
      CHECK(merged_states(note, ours, theirs).bytes == expected);
      CHECK(merge_text(note, ours, theirs).bytes == expected);
    }
  }
}

TEST_CASE("text in another code page merges byte for byte", "[text]") {
  const std::string base = "\x93\xFA\x96\x7B\x8C\xEA\n\x83\x81\x83\x82\n";
  CHECK(merged_states(base, "\x8F\xE3\x8F\xE3\n" + base, base + "\x89\xBA\x89\xBA\n").bytes ==
        "\x8F\xE3\x8F\xE3\n" + base + "\x89\xBA\x89\xBA\n");
}

TEST_CASE("merged text that leaves its code page is written as UTF-8", "[text]") {
  CHECK(merged_states("thé\n", "th\xE9\nx\n", "語\nthé\n").bytes == "語\nthé\nx\n");
}

TEST_CASE("binary data is refused", "[text]") {
  for (const std::string& bytes :
       {"\x89PNG\r\n\x1A\n\0\0\0\rIHDR"s, "PK\x03\x04\x14\x01\x02\xFF\x05\x06"s, "\0"s}) {
    CHECK(refusal([&] { Document::from_text(bytes); }) == Error::Code::binary);
  }
}

TEST_CASE("control characters are escaped for a terminal", "[text]") {
  CHECK(printable("a\x1B[2J\r\xC2\x9B\xFFé") == "a\\x1b[2J\\r\\u009b\\xffé");
  CHECK(printable("a\nb", "\n") == "a\nb");
}

}  // namespace
}  // namespace fugue::test
