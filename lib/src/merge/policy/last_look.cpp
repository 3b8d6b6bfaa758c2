#include "merge/policy/last_look.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "crdt/hash.hpp"
#include "diff/shared_ends.hpp"
#include "text/outline.hpp"
#include "text/words.hpp"

namespace fugue::policy {
namespace {

// Whether all blanks are single spaces between other characters. No branch is in the loop, so that
// the compiler can test many bytes at once.
bool is_spaced_plainly(std::string_view text) {
  if (text.empty()) return true;
  const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(text[at]); };
  unsigned char faults = byte(0) <= ' ' || text.back() == ' ' ? 1 : 0;
  for (std::size_t at = 1; at < text.size(); ++at)
    faults |= static_cast<unsigned char>((byte(at) < ' ') | ((byte(at) | byte(at - 1)) == ' '));
  return faults == 0;
}

// A link or inline code may be wrapped in another way.
std::uint64_t hash_without_blanks(std::string_view text) {
  const auto is_blank = [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; };
  if (is_spaced_plainly(text)) return hash64(text);
  thread_local std::string words;
  words.resize(text.size());
  std::size_t size = 0;
  for (const char c : text) {
    const bool is_gap = is_blank(c);
    if (!is_gap || (size > 0 && words[size - 1] != ' ')) words[size++] = is_gap ? ' ' : c;
  }
  if (size > 0 && words[size - 1] == ' ') --size;
  return hash64({words.data(), size});
}

// Its words, and the neighbours that a merge must not bring together by itself.
std::vector<std::uint64_t> traits_of(std::string_view text) {
  std::vector<std::uint64_t> traits;
  Token previous{"\n", Token::Kind::mark};
  std::vector<Token> tokens = words_and_marks(text);
  tokens.push_back(previous);
  traits.reserve(tokens.size());
  for (const Token& token : tokens) {
    if (token.kind == Token::Kind::word) traits.push_back(hash_without_blanks(token.text));
    const auto is_separator = [](const Token& it) {
      return it.text == "," || it.text == ";" || it.text == ".";
    };
    const bool are_marks = token.kind == Token::Kind::mark && previous.kind == Token::Kind::mark;
    if (token.text == previous.text ||
        (are_marks && is_separator(previous) && previous.text != ".") ||
        (are_marks && is_separator(previous) && is_separator(token))) {
      traits.push_back(hash64(token.text, hash64(previous.text)));
    }
    previous = token;
  }
  return traits;
}

// Whether a text is the start of one side and the end of another, joined in a plain word that both
// have. It then has no trait of its own, unless a link or inline code makes a word of several.
bool is_spliced(std::string_view merged, std::string_view first, std::string_view second) {
  for (const std::string_view text : {merged, first, second}) {
    for (const std::string_view mark : {"`", "](", "]]"}) {
      if (text.find(mark) != std::string_view::npos) return false;
    }
  }
  const std::string_view start = merged.substr(0, shared_ends(merged, first).head);
  const auto is_letter = [](char c) { return c >= 'a' && c <= 'z'; };
  for (std::size_t blank = start.find(' ', merged.size() - shared_ends(merged, second).tail),
                   next = 0;
       blank != std::string_view::npos; blank = next) {
    next = start.find(' ', blank + 1);
    if (next != std::string_view::npos && next > blank + 1 &&
        std::ranges::all_of(start.substr(blank + 1, next - blank - 1), is_letter))
      return true;
  }
  return false;
}

bool has_new_traits(std::string_view merged, const Sides& sides) {
  if (is_spliced(merged, sides[0], sides[1]) || is_spliced(merged, sides[1], sides[0]))
    return false;
  // The traits come in the order of the text, so most are ruled out without a search.
  std::vector<std::uint64_t> unwritten = traits_of(merged);
  for (const std::string& side : sides) {
    if (unwritten.empty()) break;
    std::vector<std::uint64_t> written = traits_of(side);
    unwritten.erase(unwritten.begin(), std::ranges::mismatch(unwritten, written).in1);
    unwritten.erase(
        std::mismatch(unwritten.rbegin(), unwritten.rend(), written.rbegin(), written.rend())
            .first.base(),
        unwritten.end());
    std::ranges::sort(written);
    std::erase_if(unwritten,
                  [&](std::uint64_t it) { return std::ranges::binary_search(written, it); });
  }
  return !unwritten.empty();
}

// What must not stand twice under one parent: the key that a line sets, or else its words.
std::uint64_t identity_of(const OutlineLine& line) {
  const std::string_view content = trimmed(line.shape.content);
  const std::size_t property = content.substr(0, content.find(' ')).find("::");
  if (property != std::string_view::npos && content.substr(property).starts_with(":: "))
    return hash64(content.substr(0, property));
  const std::string_view key =
      line.shape.is_item || line.shape.heading > 0 ? "" : key_set_by(line.text);
  return key.empty() ? hash_without_blanks(content) : hash64(key);
}

std::string_view number_of(const OutlineLine& line) {
  const std::string_view start = trimmed(line.text);
  return line.shape.is_item ? start.substr(0, start.find_first_not_of("0123456789")) : "";
}

// Some lines with the outline that they have after what is above them.
class Reading {
 public:
  Reading(std::string_view above, std::string_view lines, const Rules& rules)
      : text_(std::string(above).append(lines)), outline_(outline_of(text_, rules.kind->is_prose)) {
    const std::size_t first = split_lines(above).size();
    std::vector<std::uint64_t> paths(outline_.size());
    std::size_t paragraph = 0;
    for (std::size_t at = 0; at < outline_.size(); ++at) {
      const OutlineLine& line = outline_[at];
      if (line.shape.is_blank) paragraph = at + 1;
      const bool has_parent = line.parent != OutlineLine::no_parent;
      // A plain line goes on from the start of its paragraph, where that has the same parent.
      const bool goes_on = paragraph < at && at > first && paragraph >= first &&
                           line.text != outline_[paragraph].text && !line.shape.is_item &&
                           line.shape.heading == 0 && outline_[paragraph].parent == line.parent;
      const std::uint64_t scope = goes_on ? paths[paragraph] : has_parent ? paths[line.parent] : 0;
      paths[at] = at < first ? at + 1 : hash64({scope, identity_of(line)}, {});
      if (at < first || line.shape.is_blank) continue;
      if (has_word(line.shape.content)) ++counts[paths[at]];
      // In some lists every item has the number 1.
      if (const std::string_view number = number_of(line); !number.empty() && number != "1")
        ++numbers[hash64(number, scope)];
      parents[line.text].push_back(has_parent ? outline_[line.parent].text : "");
      const std::string_view bare = trimmed(line.text);
      if (bare.starts_with("```") || bare.starts_with("~~~")) is_in_fence = !is_in_fence;
      if (bare.starts_with('|') && at > 0 && trimmed(outline_[at - 1].text).starts_with('|'))
        is_ragged = is_ragged ||
                    std::ranges::count(bare, '|') != std::ranges::count(outline_[at - 1].text, '|');
    }
  }
  Reading(const Reading&) = delete;
  Reading& operator=(const Reading&) = delete;

  using Counts = std::unordered_map<std::uint64_t, std::size_t>;
  Counts counts;
  Counts numbers;
  std::unordered_map<std::string_view, std::vector<std::string_view>> parents;
  bool is_in_fence = false;
  bool is_ragged = false;

 private:
  std::string text_;
  std::vector<OutlineLine> outline_;
};

// Of the lines above, those that a further one can hang under, and all from the last that is
// filled.
std::string open_lines(std::string_view above, const Rules& rules) {
  const std::vector<OutlineLine> outline = outline_of(above, rules.kind->is_prose);
  const auto last = std::find_if(outline.rbegin(), outline.rend(),
                                 [](const OutlineLine& it) { return !it.shape.is_blank; });
  if (last == outline.rend()) return std::string(above);
  std::string lines(last->text.data(), above.data() + above.size());
  for (std::size_t at = last->parent; at != OutlineLine::no_parent; at = outline[at].parent) {
    // An underlined title is one only with the line after it.
    const bool is_underlined = outline[at].shape.heading > 0 &&
                               shape_of(outline[at].text).heading == 0 &&
                               !lines.starts_with(outline[at + 1].text);
    lines.insert(0, is_underlined ? outline[at + 1].text : "").insert(0, outline[at].text);
  }
  return lines;
}

std::size_t count_in(const Reading::Counts& counts, std::uint64_t key) {
  const auto found = counts.find(key);
  return found == counts.end() ? 0 : found->second;
}

// Whether one line can be another after an edit.
bool is_same_line(std::string_view a, std::string_view b) {
  return a == b || (shape_of(a).heading > 0) == (shape_of(b).heading > 0)
             ? are_near_copies(shape_of(a).content, shape_of(b).content) || a == b
             : false;
}

}  // namespace

bool reads_as_written(std::string_view merged, const Sides& sides) {
  if (has_new_traits(merged, sides)) return false;
  const std::size_t unpaired = unpaired_marks(merged);
  return unpaired == 0 || unpaired <= unpaired_marks(sides[0]) + unpaired_marks(sides[1]);
}

bool keeps_outline(std::string_view merged, const Sides& sides, std::string_view above,
                   const Rules& rules) {
  // One line cannot repeat another or part it from its parent.
  const auto is_one_plain_line = [](std::string_view text) {
    return line_end(text, 0) == text.size() && trimmed(text).substr(0, 1).find_first_of("`~|") != 0;
  };
  if (is_one_plain_line(merged) && std::ranges::all_of(sides, is_one_plain_line)) return true;
  const std::string parents = open_lines(above, rules);
  above = parents;
  const Reading result(above, merged, rules);
  const Reading a(above, sides[0], rules);
  const Reading b(above, sides[1], rules);
  if ((a.is_in_fence == b.is_in_fence && result.is_in_fence != a.is_in_fence) ||
      (result.is_ragged && !a.is_ragged && !b.is_ragged))
    return false;
  for (const auto& [line, count] : result.counts) {
    if (count > std::max({count_in(a.counts, line), count_in(b.counts, line), std::size_t{1}}))
      return false;
  }
  const auto repeats = [](const Reading& it) {
    return std::ranges::any_of(it.numbers, [](const auto& entry) { return entry.second > 1; });
  };
  if (repeats(result) && !repeats(a) && !repeats(b)) return false;
  return std::ranges::all_of(result.parents, [&](const auto& entry) {
    const auto in_a = a.parents.find(entry.first);
    const auto in_b = b.parents.find(entry.first);
    if ((in_a == a.parents.end()) == (in_b == b.parents.end())) return true;
    const std::vector<std::string_view>& meant = (in_a == a.parents.end() ? in_b : in_a)->second;
    return meant.size() != entry.second.size() ||
           std::ranges::equal(meant, entry.second, is_same_line);
  });
}

}  // namespace fugue::policy
