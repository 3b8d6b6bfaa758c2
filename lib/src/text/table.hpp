#pragma once

// A CSV or TSV text's rows and cells, with the bytes at which they stand.

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

namespace fugue {

struct Table {
  struct Cell {
    std::string_view bytes;  // With its quotes.
    std::string_view value;  // Without them. Quotes within it stay doubled.
  };

  struct Row {
    std::string_view bytes;   // Without its line break.
    std::vector<Cell> cells;  // None for a line that is no row, such as a title or a blank one.
  };

  std::string_view text;
  char separator = ',';
  std::size_t header = 0;  // The first row that has cells.
  std::vector<Row> rows;

  std::size_t width() const { return rows[header].cells.size(); }
  std::size_t offset_of(std::string_view part) const {
    return static_cast<std::size_t>(part.data() - text.data());
  }
  // The byte that follows a part, or 0 at the end.
  char after(std::string_view part) const {
    return offset_of(part) + part.size() < text.size() ? part.data()[part.size()] : '\0';
  }
};

// Finds the separator that gives the most rows of one width. Nothing where none gives most lines
// two or more cells, or where a quote is not closed.
std::optional<Table> parse_table(std::string_view text);

}  // namespace fugue
