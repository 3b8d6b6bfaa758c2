#include "merge/policy/collisions.hpp"

#include <algorithm>

#include "merge/policy/additions.hpp"
#include "text/outline.hpp"
#include "text/words.hpp"

namespace fugue::policy {
namespace {

using Verdict = std::optional<Ruling>;

constexpr std::size_t near_bytes = 512;

bool is_inline(std::string_view text) {
  return text.find('\n') == std::string_view::npos;
}

// A line up to a byte, and from one on, as far as a rule looks.
std::string_view start_of_line(std::string_view base, std::size_t offset) {
  std::string_view near = base.substr(0, offset).substr(offset - std::min(offset, near_bytes));
  near.remove_prefix(near.rfind('\n') + 1);
  while (!near.empty() && (near[0] & 0xC0) == 0x80) near.remove_prefix(1);
  return near;
}

std::string_view rest_of_line(std::string_view base, std::size_t offset) {
  const std::string_view near = base.substr(offset, near_bytes);
  return near.substr(0, near.find('\n'));
}

// Whether a text ends with the end of a sentence, and perhaps with closing marks and blanks.
bool ends_a_sentence(std::string_view text) {
  text = text.substr(0, text.find_last_not_of(" \t\r\n\"')]*_") + 1);
  return std::ranges::any_of(
      std::array{".", "!", "?", "。", "！", "？", "।", "؟", ".”", "。”", "。」"},
      [&](const char* stop) { return text.ends_with(stop); });
}

bool has_end_of_sentence(std::string_view text) {
  for (std::size_t at = 0; (at = text.find(' ', at + 1)) != std::string_view::npos;) {
    if (ends_a_sentence(text.substr(0, at))) return true;
  }
  return std::ranges::any_of(std::array{"。", "！", "？"}, [&](const char* stop) {
    return text.find(stop) != std::string_view::npos;
  });
}

bool adds_sentences(std::string_view base, std::size_t offset, std::string_view text) {
  const std::string_view before = start_of_line(base, offset);
  return has_word(text) && ends_a_sentence(text) &&
         (ends_a_sentence(before) ||
          (!has_content(before) && has_word(rest_of_line(base, offset))));
}

// The separator that an element brings, with which it can stand beside another.
std::string_view separator_of(std::string_view text) {
  for (const std::string_view separator : {", ", "; ", "、"}) {
    if (text.starts_with(separator) || text.ends_with(separator)) return separator;
  }
  // A list that has a line for each element.
  const std::string_view end = text.substr(0, text.find('\n') + 1);
  return is_all_space(end) || has_word(end) ? "" : end;
}

bool adds_list_element(std::string_view base, std::size_t offset, std::string_view text) {
  const std::string_view separator = separator_of(text);
  if (separator.empty() || !has_word(text)) return false;
  if (!is_inline(separator)) return true;
  // A clause starts with a comma too. A list has brackets, a label, or short elements.
  const std::string_view before = start_of_line(base, offset);
  const std::string_view after = rest_of_line(base, offset);
  const bool is_bracketed = before.find_first_of("[{") != std::string_view::npos &&
                            after.find_first_of("]}") != std::string_view::npos;
  const bool is_listed = before.find(':') != std::string_view::npos ||
                         before.find(separator) != std::string_view::npos ||
                         after.find(separator) != std::string_view::npos;
  constexpr std::ptrdiff_t most_words = 3;
  return is_bracketed ||
         (is_listed && std::ranges::count(words_and_marks(text), Token::Kind::word, &Token::kind) <=
                           most_words * std::ranges::count(text, separator[0]));
}

// Whether a change stays within a line's indentation, bullet, number and check box.
bool is_in_prefix(const Changed& changed, const Change& change) {
  const std::string_view before = start_of_line(changed.base, change.begin);
  if (before.size() == near_bytes || !is_inline(change.text) ||
      !is_inline(changed.removed_by(change)))
    return false;
  const std::string rest = std::string(rest_of_line(changed.base, change.end).substr(0, 8)) + "x";
  const auto is_prefix = [&](std::string_view text) {
    const std::string line = std::string(before).append(text) + rest;
    return shape_of(line).content.size() <= rest.size();
  };
  return is_prefix(changed.removed_by(change)) && is_prefix(change.text);
}

// base "teh", ours "the", theirs "the" -> "the"
Verdict same_edit(const Collision& it) {
  return it.sides[0] == it.sides[1] ? Verdict(Ruling{it.sides[0]}) : std::nullopt;
}

// base "a b c d", ours "a d", theirs "a b" -> "a"
Verdict removals_alone(const Collision& it) {
  if (!std::ranges::all_of(it.changes, &std::string::empty, &Change::text)) return {};
  // Whole lines must not be left with half a line's end.
  const auto is_lines = [&](const Change& change) { return it.changed.is_lines(change); };
  if (!starts_line(it.changed.base, it.begin) && it.base.ends_with('\n') &&
      std::ranges::any_of(it.changes, is_lines))
    return Ruling{"\n"};
  return Ruling{};
}

// base "a b", ours "a\nb", theirs "c" -> "c"
Verdict spacing_yields(const Collision& it) {
  for (const int side : {0, 1}) {
    const auto only_wraps = [&](const Change& change) {
      return change.side != side ||
             (it.changed.is_spacing(change) && std::ranges::count(change.text, '\n') < 2);
    };
    const std::string other = with_changes(it.changed.base, it.begin, it.end, it.changes, 1 - side);
    if (std::ranges::all_of(it.changes, only_wraps))
      return Ruling{is_all_space(it.sides[0] + it.sides[1]) ? it.sides[0] : other};
  }
  return {};
}

// base "* a", ours "- a", theirs "+ a" -> "+ a"
Verdict one_bullet(const Collision& it) {
  const auto is_bullet = [](std::string_view text) {
    return text == "-" || text == "*" || text == "+";
  };
  const bool is_prefix = is_all_space(start_of_line(it.changed.base, it.begin)) &&
                         it.changed.base.substr(it.end).starts_with(' ');
  return it.rules.kind->is_prose && is_prefix && std::ranges::all_of(it.sides, is_bullet)
             ? Verdict(Ruling{it.sides[0]})
             : std::nullopt;
}

// base "", ours "- b\n", theirs "- a\n" -> "- a\n- b\n"
// base "x\n", ours "y\n", theirs "y\nz\n" -> "y\nz\n"
Verdict added_lines(const Collision& it) {
  if (!std::ranges::all_of(it.changes,
                           [&](const Change& change) { return it.changed.is_lines(change); }))
    return {};
  // Where lines went too, both sides must have taken out the same, and put the same in their place.
  if (!it.base.empty() &&
      (it.changes.size() != 2 || it.changes[0].begin != it.changes[1].begin ||
       it.changes[0].end != it.changes[1].end || it.sides[0].empty() ||
       line_end(it.sides[0], 0) != line_end(it.sides[1], 0) ||
       !it.sides[1].starts_with(it.sides[0].substr(0, line_end(it.sides[0], 0))))) {
    return {};
  }
  std::optional<std::string> lines = join_additions(
      it.sides[0], it.sides[1],
      {it.changed.lines_above(it.begin), it.changed.lines_below(it.end), it.changed.listed},
      it.rules);
  return lines ? Verdict(Ruling{std::move(*lines)}) : std::nullopt;
}

// base "a\n", ours "a,\n", theirs "a,\nb\n" -> "a,\nb\n"
Verdict same_ending_and_lines(const Collision& it) {
  const bool is_at_end = it.changed.base.substr(it.end).starts_with('\n');
  const bool is_same = it.changes.size() == 2 && it.changes[0].begin == it.changes[1].begin &&
                       it.changes[0].end == it.changes[1].end;
  return is_at_end && is_same && !it.sides[0].empty() && it.sides[1].starts_with(it.sides[0] + "\n")
             ? Verdict(Ruling{it.sides[1]})
             : std::nullopt;
}

// base "\n", ours "Rain.\n", theirs "Sun.\n" -> "Rain.\n\nSun.\n"
Verdict filled_blank_line(const Collision& it) {
  const std::string_view base = it.changed.base;
  if (!it.base.empty() || !starts_line(base, it.begin) || !base.substr(it.begin).starts_with('\n'))
    return {};
  std::optional<std::string> lines = join_additions(
      it.sides[0] + "\n", it.sides[1] + "\n",
      {it.changed.lines_above(it.begin), it.changed.lines_below(it.end + 1), it.changed.listed},
      it.rules);
  return lines ? Verdict(Ruling{lines->substr(0, lines->size() - 1)}) : std::nullopt;
}

// base "We left.", ours "We left. It rained.", theirs "We left. Ann sang." -> both sentences
// base "[a]", ours "[a, c]", theirs "[a, b]" -> "[a, b, c]"
Verdict added_sentences_or_elements(const Collision& it) {
  const std::string& first = it.sides[0];
  const std::string& second = it.sides[1];
  const auto both = [&](auto adds) {
    return adds(it.changed.base, it.begin, first) && adds(it.changed.base, it.begin, second);
  };
  if (!it.base.empty() || are_near_copies(first, second)) return {};
  const std::string_view separator = separator_of(first);
  const bool are_elements = both(adds_list_element) &&
                            second.starts_with(separator) == first.starts_with(separator) &&
                            separator_of(second) == separator;
  if (!are_elements && !(it.rules.kind->is_prose && both(adds_sentences))) return {};
  return Ruling{std::is_gt(compare_naturally(first, second)) ? second + first : first + second};
}

// base "tyep", ours "type", theirs "type and memory" -> "type and memory", told as close
Verdict same_edit_and_more(const Collision& it) {
  if (it.changes.size() != 2 || it.changes[0].begin != it.changes[1].begin ||
      it.changes[0].end != it.changes[1].end || it.base.empty())
    return {};
  const bool is_longer = it.sides[0].size() > it.sides[1].size();
  const std::string& more = it.sides[is_longer ? 0 : 1];
  const std::string& less = it.sides[is_longer ? 1 : 0];
  if (!has_word(less) || !(more.starts_with(less + " ") || more.ends_with(" " + less))) return {};
  return Ruling{more, Outcome::close};
}

// The first that applies decides.
constexpr std::array rules_in_order{
    same_edit,         removals_alone,        spacing_yields,    one_bullet,
    added_lines,       same_ending_and_lines, filled_blank_line, added_sentences_or_elements,
    same_edit_and_more};

// A text without what a formatter is free to choose.
std::string without_style(std::string_view text, const Rules& rules) {
  std::string plain;
  const std::vector<OutlineLine> outline = outline_of(text, rules.kind->is_prose);
  std::vector<std::size_t> levels(outline.size());
  for (std::size_t at = 0; at < outline.size(); ++at) {
    const OutlineLine& line = outline[at];
    if (line.parent != OutlineLine::no_parent) levels[at] = levels[line.parent] + 1;
    if (line.shape.is_blank) {
      if (!plain.ends_with('\n')) plain += '\n';
      continue;
    }
    std::string_view rest = trimmed(line.text);
    // In prose, a line break before plain text is a matter of wrapping.
    if (line.shape.is_item || line.shape.heading > 0 || !rules.kind->is_prose)
      plain += "\r" + std::to_string(line.parent == OutlineLine::no_parent
                                         ? (line.shape.depth > 0 ? 1 : 0)
                                         : levels[at]);
    if (rules.kind->is_prose && line.shape.is_item && rest.find_first_of("*+-") == 0)
      rest.remove_prefix(1);
    plain += ' ';
    for (char c : rest) {
      if (c == '\t') c = ' ';
      if (c == '_' && rules.kind->is_prose) c = '*';
      if ((c != ' ' && (c != '-' || !rules.kind->is_prose)) || plain.back() != c) plain += c;
    }
  }
  return plain;
}

}  // namespace

std::optional<Ruling> rule_on(const Changed& changed, std::span<const Change> changes,
                              const Rules& rules) {
  Collision it{changed, rules, changes, changes[0].begin,
               std::ranges::max(changes, {}, &Change::end).end};
  it.base = changed.base.substr(it.begin, it.end - it.begin);
  for (const int side : {0, 1})
    it.sides.at(static_cast<std::size_t>(side)) =
        with_changes(changed.base, it.begin, it.end, changes, side);
  std::ranges::sort(it.sides);
  for (const auto rule : rules_in_order) {
    if (Verdict verdict = rule(it)) return verdict;
  }
  return {};
}

Outcome outcome_of_neighbours(const Changed& changed, const Change& first, const Change& second) {
  const std::string_view base = changed.base;
  const std::string_view between = base.substr(first.end, second.begin - first.end);
  const auto stands_alone = [&](const Change& it) {
    return changed.is_lines(it) || is_in_prefix(changed, it) ||
           (it.inserts() && adds_sentences(base, it.begin, it.text) &&
            (&it == &second || !between.empty() || it.text.ends_with(' ')));
  };
  const std::string end_of_first =
      std::string(first.text.empty() ? start_of_line(base, first.begin) : first.text)
          .append(between);
  if ((first.text.empty() && second.text.empty()) || stands_alone(first) || stands_alone(second) ||
      between.find_first_of("\n|") != std::string_view::npos || has_end_of_sentence(between) ||
      (!between.empty() && !has_word(between) && end_of_first.ends_with(' ') &&
       ends_a_sentence(end_of_first))) {
    return Outcome::apart;
  }
  if (has_word(between)) return Outcome::close;
  if (!first.inserts() && !second.inserts()) return Outcome::overlap;
  const Change& insertion = first.inserts() ? first : second;
  const Change& other = first.inserts() ? second : first;
  if (adds_list_element(base, insertion.begin, insertion.text)) return Outcome::close;
  return other.text.empty() || other.inserts() || are_near_copies(insertion.text, other.text)
             ? Outcome::overlap
             : Outcome::close;
}

bool are_restylings(std::string_view a, std::string_view b, const Rules& rules) {
  return without_style(a, rules) == without_style(b, rules);
}

}  // namespace fugue::policy
