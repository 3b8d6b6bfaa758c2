// Several copies edit a few lines of unique words, and pass deltas shuffled, twice or not at all.

#include <algorithm>
#include <iterator>
#include <set>
#include <sstream>

#include "format/codec.hpp"
#include "merge/merge.hpp"
#include "merge/render/file_text.hpp"
#include "support/catch.hpp"
#include "support/helpers.hpp"
#include "support/random.hpp"
#include "support/seeds.hpp"
#include "text/tokens.hpp"

namespace fugue::test {
namespace {

using WordSet = std::set<std::string>;

std::vector<std::string> split_words(std::string_view text) {
  std::istringstream stream{std::string(text)};
  return {std::istream_iterator<std::string>(stream), {}};
}

WordSet word_set(std::string_view text) {
  const auto words = split_words(text);
  return {words.begin(), words.end()};
}

std::string end_to_end(const std::vector<std::string>& parts, std::string_view between = {}) {
  std::string text;
  for (const std::string& part : parts) text.append(text.empty() ? "" : between).append(part);
  return text;
}

// Makes the edits, and knows every word that was ever written or removed.
class Typist {
 public:
  explicit Typist(Random& random) : random_(random) {}

  std::string lines(std::size_t count) {
    std::string text;
    for (; count > 0; --count) {
      text += end_to_end(words(1 + random_.below(5)), " ") + (random_.percent(25) ? "\n\n" : "\n");
    }
    return text;
  }

  std::string edit(std::string_view before) {
    const auto views = split_lines(before);
    std::vector<std::string> text(views.begin(), views.end());
    typed_.clear();
    if (!text.empty() && !text.back().ends_with('\n')) text.back() += '\n';
    for (std::size_t left = 1 + random_.below(2); left > 0; --left) change(text);
    std::string after = end_to_end(text);
    if (after.ends_with('\n') && random_.percent(5)) after.pop_back();
    note_change(std::string(before) + typed_, after);
    return after;
  }

  void note_change(std::string_view before, std::string_view after) {
    const WordSet kept = word_set(after);
    for (const std::string& word : word_set(before)) {
      if (!kept.contains(word)) removed.insert(word);
    }
  }

  WordSet made;
  WordSet removed;

 private:
  std::vector<std::string> words(std::size_t count) {
    std::vector<std::string> fresh;
    for (; count > 0; --count) {
      fresh.push_back(random_.string({"w", "é", "K"}, 1) + std::to_string(made.size()) + "z");
      made.insert(fresh.back());
      typed_ += " " + fresh.back();
    }
    return fresh;
  }

  template <class Items>
  auto somewhere_in(Items& items) {
    return items.begin() + static_cast<std::ptrdiff_t>(random_.below(items.size() + 1));
  }

  void change(std::vector<std::string>& text) {
    const auto line = somewhere_in(text);
    const std::size_t roll = random_.below(100);
    if (line == text.end() || roll < 10) {
      text.insert(line, lines(1));
    } else if (roll < 22) {
      text.erase(line, line + (line + 1 != text.end() && random_.percent(50) ? 2 : 1));
    } else if (roll < 30) {
      const std::string moved = *line;
      text.erase(line);
      text.insert(somewhere_in(text), moved);
    } else if (roll < 36 && line + 1 != text.end()) {
      line->back() = ' ';
      *line += line[1];
      text.erase(line + 1);
    } else if (roll < 42 && has(*line, " ")) {
      *line = replaced(*line, " ", "\n");
    } else {
      std::vector<std::string> parts = split_words(*line);
      auto at = somewhere_in(parts);
      at = parts.erase(at, at + std::min(parts.end() - at, std::ptrdiff_t(random_.below(3))));
      const std::vector<std::string> fresh = words(random_.below(3));
      parts.insert(at, fresh.begin(), fresh.end());
      *line = end_to_end(parts, " ") + "\n";
    }
  }

  Random& random_;
  std::string typed_;  // In this edit, which may take some of it out again.
};

class Storm {
 public:
  // With gaps, copies also get single deltas, and go on without those that came before.
  Storm(std::uint64_t seed, bool has_gaps)
      : has_gaps_(has_gaps),
        random_(seed),
        typist_(random_),
        start_(Document::from_text(typist_.lines(5))),
        copies_(2 + random_.below(3), start_) {
    log_ = start_.file_bytes();
    for (int step = 0; step < 24; ++step) take_step(random_.pick(copies_));
  }

  const std::string& log() const { return log_; }
  const Typist& typist() const { return typist_; }
  const std::vector<Document>& copies() const { return copies_; }

  // The start with every delta, in a new order and with repeats, each through its file's bytes.
  Document with_all_deltas() {
    std::vector<std::string> deltas = deltas_;
    for (const std::string& delta : deltas_) {
      if (random_.percent(20)) deltas.push_back(delta);
    }
    random_.shuffle(deltas);
    Document all = start_;
    for (const std::string& delta : deltas) all.join(Document::load(delta));
    return all;
  }

 private:
  void take_step(Document& copy) {
    const std::size_t roll = random_.below(100);
    const std::string before = copy.file_bytes();
    const std::vector<OpenOverlap> open = copy.open_overlaps();
    if (roll < (has_gaps_ ? 15U : 35U)) {
      copy.join(Document::load(random_.pick(copies_).save()));
    } else if (roll < 35 && !deltas_.empty()) {
      copy.join(Document::load(random_.pick(deltas_)));
    } else if (roll < 50 && !open.empty()) {
      const std::size_t at = random_.below(open.size());
      random_.percent(30) ? copy.keep_all_versions(at)
                          : copy.keep_version(at, random_.below(open[at].versions.size()));
      typist_.note_change(before, copy.file_bytes());
      deltas_.push_back(copy.take_delta().save());
    } else {
      const std::string after = typist_.edit(before);
      copy.record(after);
      REQUIRE(copy.file_bytes() == after);
      deltas_.push_back(copy.take_delta().save());
    }
    log_ += "-- copy " + std::to_string(&copy - copies_.data()) + ", roll " + std::to_string(roll) +
            "\n" + copy.file_bytes();
    INFO(log_);
    REQUIRE(Document::load(copy.save()).file_bytes() == copy.file_bytes());
    // While an earlier edit is missing, a later one may take out a blank that is still needed.
    if (!has_gaps_) REQUIRE(std::ranges::includes(typist_.made, word_set(copy.file_bytes())));
  }

  bool has_gaps_;
  Random random_;
  Typist typist_;
  Document start_;
  std::vector<Document> copies_;
  std::vector<std::string> deltas_;
  std::string log_;
};

Document joined(Document a, const Document& b) {
  a.join(b);
  return a;
}

TEST_CASE("with sights, join is commutative, associative and idempotent to the bytes", "[storm]") {
  for (const std::uint64_t seed : seeds(60)) {
    CAPTURE(seed);
    Storm storm(seed, true);
    const Document& a = storm.copies()[0];
    const Document& b = storm.copies()[1];
    const Document& c = storm.copies().back();
    REQUIRE(joined(a, b).save() == joined(b, a).save());
    REQUIRE(joined(joined(a, b), c).save() == joined(a, joined(b, c)).save());
    REQUIRE(joined(a, a).save() == a.save());
    REQUIRE(joined(a, b.delta_since(a)).save() == joined(a, b).save());
    REQUIRE(Document::load_joined(a.save(), b.save()).save() == joined(a, b).save());
    Document all = a;
    all.join(storm.copies());
    REQUIRE(storm.with_all_deltas().save() == all.save());
  }
}

TEST_CASE("two files with sights merge the quick way to what their states give", "[storm]") {
  int quick = 0;
  for (const std::uint64_t seed : seeds(60)) {
    CAPTURE(seed);
    const Storm storm(seed, seed % 4 == 0);
    const std::string a = storm.copies()[0].save();
    const std::string b = storm.copies()[1].save();
    if (decode_pair(a, b)) ++quick;
    const Merged expected = merge_states({decode(a).state, decode(b).state});
    const SavedMerge saved = merge_saved(a, b).value();
    REQUIRE(saved.bytes == encode(expected.state));
    REQUIRE(saved.merged.overlaps == expected.overlaps);
    REQUIRE(saved.merged.close.size() == expected.close.size());
  }
  CHECK(quick > 3);
}

TEST_CASE("in a storm of edits, no word is glued to another or lost", "[storm]") {
  std::vector<std::uint64_t> all = seeds(200);
  // In these, a moved line meets a writer who has not seen all of it.
  all.insert(all.end(), {453, 778, 1647, 1738, 2218, 2266, 2375, 2860});
  // In these, three or more writers have each seen another part of a replacement or a move.
  all.insert(all.end(), {1834, 10508, 12800, 15123, 16881});
  for (const std::uint64_t seed : all) {
    CAPTURE(seed);
    Storm storm(seed, false);
    const std::string text = storm.with_all_deltas().file_bytes();
    CAPTURE(storm.log(), text);
    WordSet words = word_set(text);
    REQUIRE(std::ranges::includes(storm.typist().made, words));
    words.insert(storm.typist().removed.begin(), storm.typist().removed.end());
    REQUIRE(words == storm.typist().made);
  }
}

TEST_CASE("once all is settled, the next save leaves no deleted word in the state", "[storm]") {
  std::vector<std::uint64_t> tried = seeds(60);
  // In these, a move has led to an overlap.
  tried.insert(tried.end(), {1468, 1649, 2902, 3214});
  for (const std::uint64_t seed : tried) {
    CAPTURE(seed);
    Document all = Storm(seed, seed % 2 == 0).with_all_deltas();
    for (std::size_t left = all.open_overlaps().size(); !all.open_overlaps().empty(); --left) {
      REQUIRE(left > 0);
      all.keep_version(0, 0);
    }
    all.record("Title\n" + all.file_bytes());
    REQUIRE(all.text() == all.file_bytes());
    const State state = decode(all.save()).state;
    for (const Sight& sight : state.sights.live) {
      for (const std::string& word : word_set(sight->text)) REQUIRE(has(all.text(), word));
    }
  }
}

TEST_CASE("edits made one after another never open an overlap", "[storm]") {
  for (const std::uint64_t seed : seeds(60)) {
    CAPTURE(seed);
    Random random(seed);
    Typist typist(random);
    std::vector<Document> copies(3, Document::from_text(typist.lines(5)));
    const Document* last = copies.data();
    for (int step = 0; step < 20; ++step) {
      Document& copy = random.pick(copies);
      const std::string before = last->file_bytes();
      copy.join(*last);
      REQUIRE(copy.file_bytes() == before);
      REQUIRE(copy.open_overlaps().empty());
      copy.record(typist.edit(before));
      REQUIRE(copy.text() == copy.file_bytes());
      last = &copy;
    }
  }
}

// Copies add and remove whole lines, one a save, and get each other's deltas late or never.
struct LineStorm {
  WordSet left;      // Nobody removed them.
  WordSet standing;  // In the end.
};

LineStorm storm_of_lines(Random random) {
  Document all = Document::from_text("first\n");
  std::vector<Document> copies(3, all);
  std::vector<Document> deltas;
  WordSet left{"first"};
  const auto lines_of = [](const Document& copy) {
    std::vector<std::string> lines = split_words(copy.file_bytes());
    REQUIRE(word_set(copy.file_bytes()).size() == lines.size());
    return lines;
  };
  for (int step = 0; step < 30; ++step) {
    Document& copy = random.pick(copies);
    for (const Document& delta : deltas) {
      if (random.percent(25)) copy.join(delta);
    }
    std::vector<std::string> lines = lines_of(copy);
    const auto line = lines.begin() + static_cast<std::ptrdiff_t>(random.below(lines.size() + 1));
    if (line != lines.end() && random.percent(35)) {
      left.erase(*line);
      lines.erase(line);
    } else {
      left.insert(*lines.insert(line, "note" + std::to_string(step)));
    }
    copy.record(lines.empty() ? "" : end_to_end(lines, "\n") + "\n");
    deltas.push_back(copy.take_delta());
  }
  all.join(deltas);
  const WordSet standing = word_set(end_to_end(lines_of(all), " "));
  return {left, standing};
}

TEST_CASE("in a storm of added and removed lines, none is doubled, lost or back", "[storm]") {
  std::vector<std::uint64_t> all = seeds(200);
  // In these, a line is removed while it stands in an overlap elsewhere.
  all.insert(all.end(), {246, 277, 316, 1088, 1412});
  for (const std::uint64_t seed : all) {
    CAPTURE(seed);
    const LineStorm storm = storm_of_lines(Random(seed));
    REQUIRE(storm.standing == storm.left);
  }
}

TEST_CASE("a line that was added in a replaced passage goes when its writer removes it",
          "[storm]") {
  Document adder = Document::from_text("top\nold\nolder\nend\n");
  Document replacer = adder;
  adder.record("top\nold\nmilk\nolder\nend\n");
  replacer.record("top\nbread\nend\n");
  replacer.join(adder);
  REQUIRE(replacer.open_overlaps().size() == 1);
  REQUIRE(replacer.file_bytes() == "top\nbread\nmilk\nend\n");
  // The overlap may have stayed open across a save.
  const std::string title = GENERATE("", "title\n");
  replacer.record(title + replacer.file_bytes());
  replacer.record(title + "top\nmilk\nend\n");
  adder.record("top\nold\nolder\nend\n");
  CHECK(joined(adder, replacer).file_bytes() == title + "top\nend\n");
}

TEST_CASE("a line that was added in a replaced passage competes with a near copy", "[storm]") {
  Document adder = Document::from_text("top\nold\nolder\nend\n");
  Document replacer = adder;
  adder.record("top\nold\nbuy oat milk today\nolder\nend\n");
  replacer.record("top\nbuy oat milk\nend\n");
  replacer.join(adder);
  adder.join(replacer);
  adder.record("top\nbuy oat milk\nend\n");
  replacer.record("top\nbuy oat milk today\nend\n");
  CHECK(has(joined(adder, replacer).file_bytes(), "buy oat milk"));
}

TEST_CASE("a moved line stays one through a save of merged edits beside it", "[storm]") {
  Document mover = Document::from_text("milk\nred\ngreen\nblue\nend\n");
  Document neighbour = mover;
  Document remover = mover;
  mover.record("red\ngreen\nblue\nmilk\nend\n");
  neighbour.record("milk\nred\ngreen\nblue\nthe end\n");
  remover.record("red\ngreen\nblue\nend\n");
  mover.join(neighbour);
  mover.record(mover.file_bytes() + "more\n");
  CHECK(joined(mover, remover).open_overlaps().size() == 1);
}

TEST_CASE("a removal is an overlap with a move of which only a part had arrived", "[storm]") {
  Document remover = Document::from_text("top\nmilk\nred\ngreen\nblue\nend\n");
  Document mover = remover;
  mover.record("top\nred\ngreen\nblue\nmilk\nend\n");
  mover.take_delta();
  mover.record("top\nred\ngreen\nblue\noat milk\nend\n");
  remover.join(mover.take_delta());
  remover.record("top\nred\ngreen\nblue\nend\n");
  CHECK(joined(mover, remover).open_overlaps().size() == 1);
}

TEST_CASE("an edit among lines added in a removed passage keeps a removal made meanwhile",
          "[storm]") {
  Document ours = Document::from_text("top\nold\nolder\nend\n");
  Document remover = ours;
  remover.record("top\nend\n");
  ours.record("top\nold\nmilk\neggs\nolder\nend\n");
  ours.join(remover);
  REQUIRE(ours.open_overlaps().size() == 1);
  Document theirs = ours;
  ours.record("top\nmilk\nbread\neggs\nend\n");
  theirs.record("top\nmilk\nend\n");
  REQUIRE(joined(ours, theirs).file_bytes() == "top\nmilk\nbread\nend\n");
}

// One field of a sight, taken from another or changed at random.
void spoil(Seen& seen, const Seen& other, Random& random) {
  const auto any_id = [&] {
    Id id = other.runs.empty() ? other.after : random.pick(other.runs).first;
    if (id != no_id) id.counter += random.below(4);
    return id;
  };
  switch (random.below(7)) {
    case 0:
      seen.after = any_id();
      break;
    case 1:
      seen.last = any_id();
      break;
    case 2:
      random.shuffle(seen.runs);
      break;
    case 3:
      seen.dead_after = random.below(9);
      break;
    case 4:
      seen.came.push_back({any_id(), any_id()});
      break;
    case 5:
      seen.left.push_back(any_id());
      break;
    default:
      seen.runs.insert(seen.runs.end(), other.runs.begin(), other.runs.end());
      seen.text += other.text;
  }
}

TEST_CASE("senseless sights give one text everywhere, and a save still gives its file", "[storm]") {
  for (const std::uint64_t seed : seeds(100)) {
    CAPTURE(seed);
    Random random(seed);
    const Document sound = Storm(seed, true).with_all_deltas();
    State state = decode(sound.save()).state;
    std::vector<Sight> live = state.sights.live;
    for (Sight& sight : live) {
      Seen seen = *sight;
      if (random.percent(40)) spoil(seen, *random.pick(state.sights.live), random);
      sight = Sight(std::move(seen));
    }
    state.sights = make_sights(std::move(live), state.sights.retired);
    Document spoilt = Document::load(encode(state));
    REQUIRE(spoilt.file_bytes() == text_of(state).content);
    REQUIRE(joined(sound, spoilt).file_bytes() == joined(spoilt, sound).file_bytes());
    const std::string edited = Typist(random).edit(spoilt.file_bytes());
    spoilt.record(edited);
    REQUIRE(spoilt.file_bytes() == edited);
  }
}

}  // namespace
}  // namespace fugue::test
