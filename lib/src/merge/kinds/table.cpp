// CSV and TSV merge by rows, columns and cells, with the separator and quotes that the file uses.

#include "text/table.hpp"

#include <algorithm>
#include <deque>
#include <unordered_map>
#include <unordered_set>

#include "diff/diff.hpp"
#include "merge/policy/entries.hpp"
#include "merge/policy/overlap.hpp"

namespace fugue::policy::kinds {
namespace {

using Places = std::vector<std::optional<std::size_t>>;

// For each old item, the place of the new one with its name, or else of one that `is_edit_of` it
// between the same neighbours.
template <class Test>
Places places_of(Items before, Items after, Test is_edit_of) {
  constexpr std::size_t most_passed = 8;
  std::vector<Hunk> hunks = diff_lines(before, after);
  std::unordered_map<std::string_view, std::deque<std::size_t>> arrived;
  for (const Hunk& hunk : hunks) {
    for (std::size_t at = hunk.new_begin; at < hunk.new_end; ++at) arrived[after[at]].push_back(at);
  }
  hunks.push_back({before.size(), before.size(), after.size(), after.size()});
  Places places(before.size());
  std::vector<bool> is_taken(after.size());
  Hunk last;
  for (const Hunk& hunk : hunks) {
    for (std::size_t at = last.old_end; at < hunk.old_begin; ++at)
      places[at] = last.new_end + at - last.old_end;
    for (std::size_t at = hunk.old_begin; at < hunk.old_end; ++at) {
      std::deque<std::size_t>& free = arrived[before[at]];
      if (free.empty()) continue;
      is_taken[free.front()] = true;
      places[at] = free.front();
      free.pop_front();
    }
    last = hunk;
  }
  for (const Hunk& hunk : hunks) {
    for (std::size_t at = hunk.old_begin, next = hunk.new_begin; at < hunk.old_end; ++at) {
      for (std::size_t other = next;
           !places[at] && other < std::min(hunk.new_end, next + most_passed); ++other) {
        if (is_taken[other] || !is_edit_of(at, other,
                                           hunk.removed() == hunk.added() &&
                                               at - hunk.old_begin == other - hunk.new_begin))
          continue;
        places[at] = other;
        next = other + 1;
      }
    }
  }
  return places;
}

std::vector<std::string_view> header_of(const Table& table) {
  std::vector<std::string_view> names;
  for (const Table::Cell& cell : table.rows[table.header].cells) names.push_back(cell.value);
  return names;
}

// Whether no two rows have the same first cell, which then names them.
bool has_keys(const Table& table) {
  std::unordered_set<std::string_view> keys;
  return std::ranges::all_of(table.rows, [&](const Table::Row& row) {
    return row.cells.empty() || keys.insert(row.cells[0].value).second;
  });
}

class TableMatcher {
 public:
  TableMatcher(const Table& old, const Table& now)
      : old_(old),
        now_(now),
        are_keyed_(has_keys(old) && has_keys(now)),
        columns_(places_of(header_of(old), header_of(now),
                           [&](std::size_t from, std::size_t to, bool is_in_place) {
                             return is_in_place && (old.rows.size() == 1 || is_renamed(from, to));
                           })) {}

  std::vector<Hunk> run() {
    std::array<std::vector<std::string>, 2> names;
    for (const Table::Row& row : old_.rows) names[0].push_back(name_of(row, true));
    for (const Table::Row& row : now_.rows) names[1].push_back(name_of(row, false));
    const std::vector<std::string_view> before(names[0].begin(), names[0].end());
    const std::vector<std::string_view> after(names[1].begin(), names[1].end());
    const Places rows =
        places_of(before, after, [&](std::size_t from, std::size_t to, bool is_in_place) {
          return (from == old_.header && to == now_.header && is_in_place) ||
                 is_edit(old_.rows[from], now_.rows[to]);
        });
    for (std::size_t at = 0; at < rows.size(); ++at) {
      if (rows[at]) match(old_.rows[at], now_.rows[*rows[at]]);
    }
    return std::move(matches_);
  }

 private:
  // A column under a new header is the old one where it keeps some of its values.
  bool is_renamed(std::size_t from, std::size_t to) const {
    std::unordered_set<std::string_view> values;
    for (const Table::Row& row : old_.rows) {
      if (!row.cells.empty()) values.insert(row.cells[from].value);
    }
    return std::ranges::any_of(now_.rows, [&](const Table::Row& row) {
      return !row.cells.empty() && values.contains(row.cells[to].value);
    });
  }

  // A row's cells in the columns that both tables have, or just its key.
  std::string name_of(const Table::Row& row, bool is_old) const {
    std::string name(row.cells.empty() ? row.bytes : "");
    for (std::size_t at = 0; at < columns_.size() && !row.cells.empty(); ++at) {
      if (columns_[at]) name.append("\n").append(row.cells[is_old ? at : *columns_[at]].value);
      if (are_keyed_ && columns_[0] == 0U) break;
    }
    return name;
  }

  bool is_edit(const Table::Row& old, const Table::Row& now) const {
    if (old.cells.empty() || now.cells.empty())
      return old.cells.empty() && now.cells.empty() && !old.bytes.empty() && !now.bytes.empty();
    std::size_t filled = 0;
    std::size_t kept = 0;
    for (std::size_t at = 0; at < columns_.size(); ++at) {
      if (!columns_[at] || old.cells[at].value.empty()) continue;
      ++filled;
      if (old.cells[at].value == now.cells[*columns_[at]].value) ++kept;
    }
    // A row under a new key is the old one only where all else stays.
    return are_keyed_ && columns_[0] == 0U ? kept > 1 && kept + 1 >= filled
                                           : kept > 0 && 2 * kept >= filled;
  }

  void add(std::string_view old, std::string_view now) {
    if (!old.empty() && old == now)
      matches_.push_back({old_.offset_of(old), old_.offset_of(old) + old.size(),
                          now_.offset_of(now), now_.offset_of(now) + now.size()});
  }

  void add_ends(std::string_view old, std::string_view now) {
    if (old_.after(old) != '\0' && now_.after(now) != '\0')
      add({old.data() + old.size(), 1}, {now.data() + now.size(), 1});
  }

  void match(const Table::Row& old, const Table::Row& now) {
    if (old.cells.empty()) add(old.bytes, now.bytes);
    for (std::size_t at = 0; at < old.cells.size() && !now.cells.empty(); ++at) {
      if (!columns_[at]) continue;
      const Table::Cell& cell = now.cells[*columns_[at]];
      add(old.cells[at].value, cell.value);
      if (at + 1 < old.cells.size()) add_ends(old.cells[at].bytes, cell.bytes);
    }
    add_ends(old.bytes, now.bytes);
  }

  const Table& old_;
  const Table& now_;
  bool are_keyed_;
  Places columns_;
  std::vector<Hunk> matches_;
};

std::optional<std::vector<Hunk>> match_tables(std::string_view before, std::string_view after) {
  const std::optional<Table> old = parse_table(before);
  const std::optional<Table> now = parse_table(after);
  if (!old || !now) return {};
  return TableMatcher(*old, *now).run();
}

class TableMerger {
 public:
  TableMerger(std::span<const Version> versions, std::vector<Table> tables)
      : versions_(versions), tables_(std::move(tables)), out_(versions.size(), false) {}

  // Nothing where the versions disagree about the columns.
  std::optional<Decision> run() {
    if (!choose_separator() || !choose_columns()) return {};
    const bool are_keyed = std::ranges::all_of(tables_, has_keys) &&
                           std::ranges::all_of(columns_[0], [](auto it) { return it == 0U; });
    std::vector<std::vector<Entry>> rows;
    for (std::size_t at = 0; at < tables_.size(); ++at) rows.push_back(rows_of(at, are_keyed));
    std::vector<Slot> slots = line_up_rows(std::move(rows));
    std::erase_if(slots, [&](const Slot& slot) {
      return removers_of(slot) != 0 && (removers_of(slot) & ~knowers_of_row(slot)) == 0;
    });
    for (const Slot& slot : slots) {
      if (!add_row(slot, &slot == &slots.back() && !ends_with_break() ? "" : "\n")) return {};
    }
    return out_.finish();
  }

 private:
  std::uint64_t knowers_of(std::size_t version, std::string_view part) const {
    const std::size_t begin = tables_[version].offset_of(part);
    return versions_[version].knowers_of(begin, begin + part.size());
  }

  const Source& source_of(std::size_t version, std::string_view part) const {
    return versions_[version].source_at(tables_[version].offset_of(part));
  }

  std::uint64_t origin_of(std::size_t version, std::string_view part) const {
    return versions_[version].origin_at(tables_[version].offset_of(part));
  }

  // A row's filled cells, and its line break.
  std::vector<std::string_view> parts_of(std::size_t version, std::size_t index) const {
    const Table::Row& row = tables_[version].rows[index];
    std::vector<std::string_view> parts;
    for (const Table::Cell& cell : row.cells) {
      if (!cell.value.empty()) parts.push_back(cell.value);
    }
    if (row.cells.empty() && !row.bytes.empty()) parts.push_back(row.bytes);
    if (tables_[version].after(row.bytes) != '\0')
      parts.emplace_back(row.bytes.data() + row.bytes.size(), 1);
    return parts;
  }

  // A change of separator would need other quotes, so it is made only by whoever changed it.
  bool choose_separator() {
    separator_ = tables_[0].separator;
    return std::ranges::all_of(tables_,
                               [&](const Table& it) { return it.separator == separator_; });
  }

  bool choose_columns() {
    std::vector<std::vector<Entry>> columns(tables_.size());
    for (std::size_t version = 0; version < tables_.size(); ++version) {
      const Table& table = tables_[version];
      columns[version].resize(table.width());
      for (std::size_t at = 0; at < table.width(); ++at) {
        constexpr std::size_t most_origins = 1000;
        Entry& entry = columns[version][at];
        entry.names = {":" + std::string(table.rows[table.header].cells[at].value)};
        const std::string_view header = table.rows[table.header].cells[at].value;
        entry.is_fresh = !header.empty() && source_of(version, header).is_fresh;
        for (const Table::Row& row : table.rows) {
          if (row.cells.empty() || row.cells[at].value.empty() ||
              entry.origins.size() == most_origins)
            continue;
          entry.origins.push_back(origin_of(version, row.cells[at].value));
        }
        // New columns at one place go by their headers, but none are ever sorted.
        if (entry.is_fresh) entry.sort_key = header;
      }
    }
    LineUp line = line_up(columns);
    for (Slot& slot : line.slots) {
      std::uint64_t seers = 0;         // Of any cell,
      std::uint64_t knowers = ~seers;  // and of all.
      for (std::size_t version = 0; version < slot.size(); ++version) {
        for (const Table::Row& row :
             slot[version] ? std::span(tables_[version].rows) : std::span<Table::Row>()) {
          if (row.cells.empty() || row.cells[*slot[version]].value.empty()) continue;
          seers |= knowers_of(version, row.cells[*slot[version]].value);
          knowers &= knowers_of(version, row.cells[*slot[version]].value);
        }
      }
      const std::uint64_t removers = seers & lackers_of(slot);
      if ((removers & ~knowers) != 0) return false;
      if (removers == 0) columns_.push_back(std::move(slot));
    }
    return !line.do_orders_overlap && !columns_.empty();
  }

  std::vector<Entry> rows_of(std::size_t version, bool are_keyed) const {
    const Table& table = tables_[version];
    std::vector<Entry> entries(table.rows.size());
    for (std::size_t at = 0; at < entries.size(); ++at) {
      const Table::Row& row = table.rows[at];
      Entry& entry = entries[at];
      entry.is_fresh = true;
      for (const std::string_view part : parts_of(version, at)) {
        entry.origins.push_back(origin_of(version, part));
        entry.is_fresh = entry.is_fresh && source_of(version, part).is_fresh;
      }
      entry.sort_key = row.cells.empty() ? row.bytes : row.cells[0].value;
      entry.names = {"\n" + std::string(row.bytes), at == table.header ? "\n"
                                                    : are_keyed && !row.cells.empty()
                                                        ? ":" + std::string(entry.sort_key)
                                                        : ""};
    }
    return entries;
  }

  // The rows up to the header are lined up by themselves, so that those below can count as sorted.
  std::vector<Slot> line_up_rows(std::vector<std::vector<Entry>> rows) const {
    const auto header_origins = [&](std::size_t version) -> const auto& {
      return rows[version][tables_[version].header].origins;
    };
    for (std::size_t version = 1; version < rows.size(); ++version) {
      const auto& own = header_origins(version);
      const bool is_same = std::ranges::find_first_of(own, header_origins(0)) != own.end() ||
                           header_of(tables_[version]) == header_of(tables_[0]);
      if (!is_same) return line_up(rows).slots;
    }
    std::vector<std::vector<Entry>> heads;
    for (std::size_t version = 0; version < rows.size(); ++version) {
      const auto body =
          rows[version].begin() + static_cast<std::ptrdiff_t>(tables_[version].header + 1);
      heads.emplace_back(rows[version].begin(), body);
      rows[version].erase(rows[version].begin(), body);
    }
    std::vector<Slot> slots = line_up(heads).slots;
    for (Slot& slot : line_up(rows).slots) {
      for (std::size_t version = 0; version < slot.size(); ++version) {
        if (slot[version]) *slot[version] += tables_[version].header + 1;
      }
      slots.push_back(std::move(slot));
    }
    return slots;
  }

  static std::uint64_t lackers_of(const Slot& slot) {
    std::uint64_t lackers = 0;
    for (std::size_t version = 0; version < slot.size(); ++version)
      lackers |= std::uint64_t{slot[version] ? 0U : 1U} << version;
    return lackers;
  }

  // The writers that have seen a row, and no longer have it.
  std::uint64_t removers_of(const Slot& row) const {
    std::uint64_t seers = 0;
    for (std::size_t version = 0; version < row.size() && lackers_of(row) != 0; ++version) {
      if (!row[version]) continue;
      for (const std::string_view part : parts_of(version, *row[version]))
        seers |= source_of(version, part).knowers;
    }
    return seers & lackers_of(row);
  }

  bool is_full(std::size_t version, std::size_t column) const {
    return std::ranges::none_of(tables_[version].rows, [&](const Table::Row& row) {
      return !row.cells.empty() && row.cells[column].value.empty();
    });
  }

  // The writers that have seen all of it. A new column that fills every row is no edit of this one.
  std::uint64_t knowers_of_row(const Slot& slot) const {
    std::uint64_t knowers = ~std::uint64_t{0};
    for (std::size_t version = 0; version < slot.size(); ++version) {
      if (!slot[version]) continue;
      const Table::Row& row = tables_[version].rows[*slot[version]];
      if (row.cells.empty()) knowers &= knowers_of(version, row.bytes);
      for (const Slot& column : columns_) {
        if (!column[version] || row.cells.empty()) continue;
        const bool is_new_and_full = lackers_of(column) != 0 && is_full(version, *column[version]);
        knowers &= knowers_of(version, row.cells[*column[version]].value) |
                   (is_new_and_full ? lackers_of(column) : 0);
      }
    }
    return knowers;
  }

  // The text of a cell, or of a line that is no row, for each writer.
  std::vector<std::string_view> merge_cell(
      const std::vector<std::optional<Table::Cell>>& cells) const {
    std::vector<std::optional<Value>> values(cells.size());
    bool is_replaced = false;
    for (std::size_t at = 0; at < cells.size(); ++at) {
      if (!cells[at]) continue;
      values[at] = {cells[at]->value, knowers_of(at, cells[at]->value)};
      is_replaced =
          is_replaced || (!cells[at]->value.empty() && source_of(at, cells[at]->value).replaces);
    }
    // An empty cell has no source. It is new where it stands against a value that its writer saw.
    for (std::size_t at = 0; at < cells.size(); ++at) {
      const auto was_seen = [&](const std::optional<Value>& it) {
        return it && !it->text.empty() && (it->knowers >> at & 1) != 0;
      };
      if (values[at] && values[at]->text.empty() &&
          (is_replaced || std::ranges::any_of(values, was_seen)))
        values[at]->knowers = std::uint64_t{1} << at;
    }
    const std::vector<std::size_t> standing = standing_values(values);
    std::vector<std::string_view> texts(cells.size());
    for (std::size_t at = 0; at < cells.size() && !standing.empty(); ++at)
      texts[at] = quoted_as_changed(cells, std::ranges::count(standing, at) > 0 ? at : standing[0]);
    return texts;
  }

  // Of the cells with one's value, the bytes of one whose writer changed its quotes.
  std::string_view quoted_as_changed(const std::vector<std::optional<Table::Cell>>& cells,
                                     std::size_t one) const {
    std::optional<std::tuple<bool, std::size_t, std::string_view>> best;
    for (std::size_t at = 0; at < cells.size(); ++at) {
      if (!cells[at] || cells[at]->value != cells[one]->value) continue;
      const std::string_view bytes = cells[at]->bytes;
      const auto own = std::tuple(bytes == cells[at]->value || !source_of(at, bytes).is_fresh,
                                  bytes.size(), bytes);
      if (!best || own < *best) best = own;
    }
    return std::get<2>(*best);
  }

  // False where it is the header, and an overlap.
  bool add_row(const Slot& slot, std::string_view end) {
    const auto row_of = [&](std::size_t version) {
      return slot[version] ? &tables_[version].rows[*slot[version]] : nullptr;
    };
    std::vector<std::string> texts(slot.size());
    const auto add_cells = [&](auto cell_of) {
      std::vector<std::optional<Table::Cell>> cells(slot.size());
      for (std::size_t at = 0; at < slot.size(); ++at) {
        if (row_of(at) != nullptr) cells[at] = cell_of(at, *row_of(at));
      }
      const std::vector<std::string_view> merged = merge_cell(cells);
      for (std::size_t at = 0; at < slot.size(); ++at) texts[at] += merged[at];
    };
    bool is_row = true;
    bool is_header = false;
    for (std::size_t at = 0; at < slot.size(); ++at) {
      is_row = is_row && (row_of(at) == nullptr || !row_of(at)->cells.empty());
      is_header = is_header || slot[at] == tables_[at].header;
    }
    if (!is_row)
      add_cells([](std::size_t, const Table::Row& row) {
        return Table::Cell{row.bytes, row.bytes};
      });
    for (std::size_t column = 0; is_row && column < columns_.size(); ++column) {
      for (std::string& text : texts) text.append(column > 0 ? 1 : 0, separator_);
      add_cells([&](std::size_t version, const Table::Row& row) {
        return columns_[column][version] ? std::optional(row.cells[*columns_[column][version]])
                                         : std::nullopt;
      });
    }
    const std::uint64_t removers = removers_of(slot);
    for (std::size_t at = 0; at < slot.size(); ++at)
      texts[at] = (removers >> at & 1) != 0 ? "" : texts[at].append(end);
    if (std::ranges::count(texts, texts[0]) == std::ssize(texts)) {
      out_.add(texts[0]);
      return true;
    }
    out_.add_overlap(texts);
    out_.end_line();
    return !is_header;
  }

  // A writer who has seen the last line break and lacks it took it out.
  bool ends_with_break() const {
    bool has_break = false;
    for (std::size_t at = 0; at < tables_.size(); ++at) {
      const std::string_view text = tables_[at].text;
      if (!text.ends_with('\n')) continue;
      has_break = true;
      for (std::size_t other = 0; other < tables_.size(); ++other) {
        if (!tables_[other].text.ends_with('\n') &&
            versions_[at].is_known_to(other, text.size() - 1, text.size()))
          return false;
      }
    }
    return has_break;
  }

  std::span<const Version> versions_;
  std::vector<Table> tables_;
  char separator_ = ',';
  std::vector<Slot> columns_;  // Those that stay.
  Composer out_;
};

std::optional<Decision> merge_tables(std::span<const Version> versions, const Rules& /*rules*/) {
  std::vector<Table> tables;
  for (const Version& version : versions) {
    std::optional<Table> table = parse_table(version.text);
    if (!table) return {};
    tables.push_back(std::move(*table));
  }
  std::optional<Decision> decision = TableMerger(versions, std::move(tables)).run();
  return decision ? std::move(*decision) : whole_overlap(versions);
}

}  // namespace

extern const Kind table{.name = "table",
                        .suffixes = ".csv .tsv .tab ",
                        .merge = merge_tables,
                        .match = match_tables,
                        .filler = "\""};

}  // namespace fugue::policy::kinds
