#include "text/table.hpp"

#include <algorithm>
#include <array>
#include <map>

#include "text/outline.hpp"

namespace fugue {
namespace {

// Nothing where its quote is not closed, or text follows that.
std::optional<Table::Cell> take_cell(std::string_view& rest, char separator) {
  const std::array<char, 2> ends{separator, '\n'};
  const std::size_t quote = std::min(rest.find_first_not_of(' '), rest.size());
  std::size_t closing = quote;
  const bool is_quoted = rest.substr(quote).starts_with('"');
  while (is_quoted) {
    closing = rest.find('"', closing + 1);
    if (closing == std::string_view::npos) return {};
    if (!rest.substr(closing + 1).starts_with('"')) break;
    ++closing;
  }
  const std::string_view bytes =
      rest.substr(0, rest.find_first_of({ends.data(), ends.size()}, is_quoted ? closing : 0));
  if (is_quoted && bytes.find_first_not_of(" \r", closing + 1) != std::string_view::npos) return {};
  rest.remove_prefix(bytes.size());
  return Table::Cell{bytes, is_quoted ? bytes.substr(quote + 1, closing - quote - 1) : bytes};
}

// The table, and how many of its rows have its width.
std::pair<Table, std::size_t> split_by(std::string_view text, char separator) {
  Table table{text, separator, 0, {}};
  std::map<std::size_t, std::size_t> widths;
  for (std::string_view rest = text; !rest.empty(); rest.remove_prefix(rest.empty() ? 0 : 1)) {
    Table::Row& row = table.rows.emplace_back();
    const char* start = rest.data();
    for (bool goes_on = true; goes_on;) {
      const std::optional<Table::Cell> cell = take_cell(rest, separator);
      if (!cell) return {};
      row.cells.push_back(*cell);
      goes_on = rest.starts_with(separator);
      if (goes_on) rest.remove_prefix(1);
    }
    row.bytes = {start, rest.data()};
    if (row.cells.size() > 1 && !row.bytes.starts_with("sep=")) ++widths[row.cells.size()];
  }
  if (widths.empty()) return {};
  const auto [width, count] = *std::ranges::max_element(
      widths, {}, [](const auto& it) { return std::pair(it.second, it.first); });
  for (std::size_t at = table.rows.size(); at-- > 0;) {
    Table::Row& row = table.rows[at];
    if (row.cells.size() != width || row.bytes.starts_with("sep=")) row.cells.clear();
    if (!row.cells.empty()) table.header = at;
  }
  return {std::move(table), count};
}

}  // namespace

std::optional<Table> parse_table(std::string_view text) {
  std::pair<Table, std::size_t> best;
  const auto merit = [](const std::pair<Table, std::size_t>& it) {
    return std::pair(it.second, it.second == 0 ? 0 : it.first.width());
  };
  // A comma may also be a decimal one, so it comes last.
  for (const char separator : {'\t', ';', '|', ','}) {
    if (text.find(separator) == std::string_view::npos) continue;
    auto found = split_by(text, separator);
    if (merit(found) > merit(best)) best = std::move(found);
  }
  const auto filled = std::ranges::count_if(best.first.rows,
                                            [](const Table::Row& it) { return !it.bytes.empty(); });
  // A title or two may stand above even a short table.
  constexpr std::size_t most_titles = 3;
  if (best.second == 0 || static_cast<std::size_t>(filled) > 2 * best.second + most_titles)
    return {};
  return std::move(best.first);
}

}  // namespace fugue
