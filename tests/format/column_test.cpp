#include "format/column.hpp"

#include <vector>

#include "support/catch.hpp"
#include "support/helpers.hpp"

namespace fugue::test {

TEST_CASE("a column gives back the numbers on both sides of each byte's limit", "[format]") {
  std::vector<std::uint64_t> numbers;
  for (unsigned bits = 0; bits < 40; ++bits) {
    const std::uint64_t power = std::uint64_t{1} << bits;
    numbers.insert(numbers.end(), {power - 1, power, 0});
  }
  ColumnWriter writer;
  for (const std::uint64_t number : numbers) writer.add(number);
  const std::string stored = std::string(writer.heads()).append(writer.tails());

  std::string_view rest = stored;
  ColumnReader reader(rest, numbers.size());
  for (const std::uint64_t number : numbers) CHECK(reader.next() == number);
  CHECK(rest.empty());
}

TEST_CASE("a column refuses a tail that is missing, padded or too large", "[format]") {
  using namespace std::string_view_literals;
  for (std::string_view bytes :
       {"\x80"sv, "\x80\x00"sv, "\x80\x81"sv, "\x80\x81\x00"sv, "\x80\x80\x80\x80\x80\x20"sv}) {
    CHECK(refusal([&] { ColumnReader(bytes, 1).next(); }) == Error::Code::damaged);
  }
}

}  // namespace fugue::test
