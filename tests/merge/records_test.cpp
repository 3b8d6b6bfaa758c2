// Copies edit one set of records, kept as JSON, as a table or as an outline. The merge is held
// against what each edit meant.

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>

#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"

namespace fugue::test {
namespace {

using Tree = nlohmann::ordered_json;

// An array of objects, each of which starts with its "id". All values are unique words.
struct Notation {
  std::string kind;
  std::string (*write)(const Tree& records);
  Tree (*read)(const std::string& text);
};

std::vector<std::string> pieces_of(const std::string& text, char separator) {
  std::istringstream stream(text + separator);
  std::vector<std::string> pieces;
  for (std::string piece; std::getline(stream, piece, separator);) pieces.push_back(piece);
  return pieces;
}

std::string as_table(const Tree& records) {
  std::vector<std::string> columns;
  for (const Tree& record : records) {
    for (const auto& [key, value] : record.items()) {
      if (std::ranges::count(columns, key) == 0) columns.push_back(key);
    }
  }
  std::ranges::sort(columns, {}, [](const std::string& it) { return it == "id" ? "" : it; });
  std::string text;
  for (const std::string& column : columns)
    text += column + (column == columns.back() ? "\n" : ",");
  for (const Tree& record : records) {
    for (const std::string& column : columns)
      text += record.value(column, "") + (column == columns.back() ? "\n" : ",");
  }
  return text;
}

Tree from_table(const std::string& text) {
  CAPTURE(text);
  const std::vector<std::string> lines = pieces_of(text.substr(0, text.size() - 1), '\n');
  const std::vector<std::string> columns = pieces_of(lines[0], ',');
  Tree records = Tree::array();
  for (std::size_t row = 1; row < lines.size(); ++row) {
    const std::vector<std::string> cells = pieces_of(lines[row], ',');
    REQUIRE(cells.size() == columns.size());
    Tree& record = records.emplace_back();
    for (std::size_t at = 0; at < cells.size(); ++at) {
      if (!cells[at].empty()) record[columns[at]] = cells[at];
    }
  }
  return records;
}

std::string as_outline(const Tree& records) {
  std::string text = "# Plans\n";
  for (const Tree& record : records) {
    for (const auto& [key, value] : record.items())
      text += (key == "id" ? "- " : "  " + key + ":: ") + value.get<std::string>() + "\n";
  }
  return text;
}

Tree from_outline(const std::string& text) {
  Tree records = Tree::array();
  CAPTURE(text);
  for (const std::string& line : pieces_of(text.substr(0, text.size() - 1), '\n')) {
    const std::size_t colons = line.find(":: ");
    if (line.starts_with("- ")) {
      records.push_back({{"id", line.substr(2)}});
    } else if (line != "# Plans") {
      REQUIRE((colons != std::string::npos && !records.empty()));
      records.back()[line.substr(2, colons - 2)] = line.substr(colons + 3);
    }
  }
  return records;
}

Tree from_json(const std::string& text) {
  return Tree::parse(text).at("nodes");
}

const std::vector<Notation> notations{{"json",
                                       [](const Tree& it) {
                                         return Tree{{"nodes", it}}.dump(2) + "\n";
                                       },
                                       from_json},
                                      {"json",
                                       [](const Tree& it) {
                                         return Tree{{"nodes", it}}.dump();
                                       },
                                       from_json},
                                      {"table", as_table, from_table},
                                      {"prose", as_outline, from_outline}};

// Makes the edits, and knows where each value was put, and which were taken out.
class Clerk {
 public:
  explicit Clerk(Random& random) : random_(random) {}

  Tree record() {
    Tree record{{"id", word()}};
    places[record["id"]] = {record["id"], "id"};
    for (const char* key : {"name", "town"}) set(record, key);
    return record;
  }

  void edit(Tree& records) {
    const auto place = [&](std::size_t beyond) {
      return records.begin() + static_cast<std::ptrdiff_t>(random_.below(records.size() + beyond));
    };
    const auto at = place(0);
    const std::size_t roll = random_.below(100);
    if (roll < 55) {
      set(*at, random_.string({"name", "town", "name", "town", "job", "pet"}, 1));
    } else if (roll < 75 || records.size() < 3) {
      records.insert(place(1), record());
    } else if (roll < 90) {
      for (const Tree& value : *at) removed.insert(value);
      records.erase(at);
    } else {
      const Tree moved = *at;
      records.erase(at);
      records.insert(place(1), moved);
    }
  }

  std::map<std::string, std::pair<std::string, std::string>> places;  // A record's ID, and a key.
  std::set<std::string> removed;

 private:
  std::string word() {
    std::string word;
    while (word.empty() || places.contains(word))
      word = random_.string({"ba", "ko", "mi", "ru", "te", "so", "lu", "ne"}, 5);
    return word;
  }

  void set(Tree& record, const std::string& key) {
    if (record.contains(key)) removed.insert(record[key]);
    record[key] = word();
    places[record[key]] = {record["id"], key};
  }

  Random& random_;
};

Document document_of(const Tree& records, const Notation& notation) {
  Document document = Document::from_text(notation.write(records));
  document.set_rules({notation.kind});
  document.take_delta();
  return document;
}

Tree first_records(Clerk& clerk) {
  Tree records = Tree::array();
  while (records.size() < 6) records.push_back(clerk.record());
  return records;
}

// Each value that nobody took out is at its place, each other is gone, or an overlap has it.
void check_merge(const Notation& notation, const Clerk& clerk, const std::string& text,
                 const std::string& disputed) {
  CAPTURE(text, disputed);
  std::map<std::string, std::pair<std::string, std::string>> found;
  for (const Tree& record : notation.read(text)) {
    for (const auto& [key, value] : record.items()) {
      const bool is_new = found.emplace(value, std::pair(record.value("id", ""), key)).second;
      REQUIRE((is_new || !disputed.empty()));
    }
  }
  std::set<std::string> disputed_records;
  for (const auto& [value, place] : clerk.places) {
    if (has(disputed, value)) disputed_records.insert(place.first);
  }
  for (const auto& [value, place] : clerk.places) {
    CAPTURE(value, place.first, place.second);
    if (disputed_records.contains(place.first)) {
      REQUIRE((has(text + disputed, value) || clerk.removed.contains(value)));
    } else if (clerk.removed.contains(value)) {
      REQUIRE(!found.contains(value));
    } else {
      REQUIRE((found.contains(value) && found.at(value) == place));
    }
  }
}

std::string versions_in(const Document& document) {
  std::string versions;
  for (const OpenOverlap& overlap : document.open_overlaps()) {
    for (const std::string& version : overlap.versions) versions += version;
  }
  return versions;
}

TEST_CASE("each edit to records is at its place or in an overlap, in any order of delivery",
          "[storm]") {
  const Notation& notation = notations[GENERATE(0U, 1U, 2U, 3U)];
  const std::size_t writers = GENERATE(2U, 3U);
  std::size_t storms = 0;
  std::size_t silent = 0;
  std::vector<std::uint64_t> all = seeds(150);
  // In this one, a third writer adds lines among those of the others' overlap.
  all.push_back(1051);
  for (const std::uint64_t seed : all) {
    Random random(seed);
    Clerk clerk(random);
    const Tree base = first_records(clerk);
    Document start = document_of(base, notation);

    std::vector<std::string> texts{notation.write(base)};
    std::vector<Document> deltas;
    while (texts.size() <= writers) {
      Document copy = start;
      Tree records = base;
      for (std::size_t saves = 1 + random.below(2); saves > 0; --saves) {
        clerk.edit(records);
        copy.record(notation.write(records));
        deltas.push_back(copy.take_delta());
      }
      texts.push_back(copy.file_bytes());
    }
    CAPTURE(seed, notation.kind, texts);
    Document merged = start;
    merged.join(deltas);
    check_merge(notation, clerk, merged.file_bytes(), versions_in(merged));
    random.shuffle(deltas);
    for (const Document& delta : deltas) start.join(Document::load(delta.save()));
    REQUIRE(start.file_bytes() == merged.file_bytes());
    ++storms;
    if (merged.open_overlaps().empty()) ++silent;

    if (writers > 2) continue;
    const MergeReport report = merge_text(texts[0], texts[1], texts[2], 7, {notation.kind});
    if (!report.overlaps.empty()) continue;
    check_merge(notation, clerk, report.bytes, "");
    REQUIRE(merge_text(texts[0], texts[2], texts[1], 7, {notation.kind}).bytes == report.bytes);
  }
  CHECK(2 * silent > storms);
}

TEST_CASE("records that are merged and edited in turn keep parsing, and lose no value", "[storm]") {
  const Notation& notation = notations[GENERATE(0U, 1U, 2U, 3U)];
  for (const std::uint64_t seed : seeds(100)) {
    Random random(seed);
    Clerk clerk(random);
    Document all = document_of(first_records(clerk), notation);
    std::vector<Document> copies(3, all);
    std::string log;
    for (int step = 0; step < 12; ++step) {
      Document& copy = random.pick(copies);
      if (random.percent(50)) copy.join(random.pick(copies));
      CAPTURE(seed, notation.kind, log);
      // A person settles what is open before they go on, and so takes out the other versions.
      while (!copy.open_overlaps().empty()) {
        const std::string before = versions_in(copy);
        copy.keep_version(0, 0);
        for (const auto& entry : clerk.places) {
          if (has(before, entry.first) && !has(copy.file_bytes() + versions_in(copy), entry.first))
            clerk.removed.insert(entry.first);
        }
      }
      Tree records = notation.read(copy.file_bytes());
      for (const auto& entry : clerk.places) {
        if (has(copy.file_bytes(), entry.first) && !has(records.dump(), entry.first))
          clerk.removed.insert(entry.first);
      }
      clerk.edit(records);
      copy.record(notation.write(records));
      log += "copy " + std::to_string(&copy - copies.data()) + ": " + as_table(records);
    }
    all.join(copies);
    CAPTURE(seed, notation.kind, log, all.file_bytes());

    const std::string kept = notation.read(all.file_bytes()).dump() + versions_in(all);
    for (const auto& entry : clerk.places) {
      CAPTURE(entry.first);
      REQUIRE((clerk.removed.contains(entry.first) || has(kept, entry.first)));
    }
  }
}

}  // namespace
}  // namespace fugue::test
