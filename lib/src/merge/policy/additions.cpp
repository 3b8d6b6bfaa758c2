#include "merge/policy/additions.hpp"

#include <algorithm>

#include "text/outline.hpp"
#include "text/words.hpp"

namespace fugue::policy {
namespace {

constexpr std::size_t npos = std::string_view::npos;

// So many sorted items in a row are no chance.
constexpr std::size_t sorted_run = 5;

using Texts = std::vector<std::string_view>;

std::string_view first_filled_line(std::string_view text) {
  while (!text.empty() && is_all_space(text.substr(0, line_end(text, 0))))
    text.remove_prefix(line_end(text, 0));
  return text.substr(0, line_end(text, 0));
}

std::string_view last_line(std::string_view text) {
  return text.empty() ? text : text.substr(line_start(text, text.size() - 1));
}

// What an item is sorted by: its first line, up to its address or its description.
std::string_view name_of(std::string_view item) {
  std::string_view name = shape_of(first_filled_line(item)).content;
  for (const std::string_view end : {"](", " - ", ": "}) name = name.substr(0, name.find(end));
  return name;
}

// The time, date or version with which an item's first line starts, or that its heading has.
std::string_view stamp_of(std::string_view item) {
  constexpr std::size_t longest_lead = 12;
  const std::string_view line = shape_of(first_filled_line(item)).content;
  const std::size_t start = line.find_first_of("0123456789");
  if (start > longest_lead) return {};
  std::string_view stamp = line.substr(start);
  stamp = stamp.substr(0, stamp.find_first_not_of("0123456789.:-/T "));
  stamp = stamp.substr(0, stamp.find_last_of("0123456789") + 1);
  const bool is_led = !has_word(line.substr(0, start)) ||
                      outline_of(first_lines(item, 256), true).at(0).shape.heading > 0;
  return is_led && stamp.find_first_of(".:-/") != npos ? stamp : "";
}

// A way in which items can be sorted.
struct Sorting {
  std::string_view (*key)(std::string_view);
  bool descends;

  bool precedes(std::string_view a, std::string_view b) const {
    const std::weak_ordering order = compare_naturally(key(a), key(b));
    return descends ? std::is_gt(order) : std::is_lt(order);
  }
  bool allows(std::string_view a, std::string_view b) const {
    return !key(a).empty() && !key(b).empty() && !precedes(b, a);
  }
};

// The items of the same list that stand next to a place, nearest first, each with its next line.
template <class Lines>
Texts siblings_among(Lines lines, const OutlineLine& like, std::string_view text) {
  Texts siblings;
  for (const OutlineLine& line : lines) {
    if (line.shape.is_blank) continue;
    const bool is_outer = line.shape.heading > 0
                              ? like.shape.heading == 0 || line.shape.heading < like.shape.heading
                              : like.shape.heading == 0 && line.shape.depth < like.shape.depth;
    if (is_outer || siblings.size() == sorted_run) break;
    if (!line.is_like(like)) continue;
    const auto begin = static_cast<std::size_t>(line.text.data() - text.data());
    siblings.push_back(text.substr(begin, line_end(text, begin + line.text.size()) - begin));
  }
  return siblings;
}

class Additions {
 public:
  Additions(std::string_view a, std::string_view b, Surroundings around, const Rules& rules)
      : above_(around.above),
        below_(around.below),
        listed_(around.listed),
        has_headings_(rules.kind->is_prose),
        passages_{passage_of(std::min(a, b)), passage_of(std::max(a, b))} {}

  std::optional<std::string> join() const {
    const auto& [a, b] = passages_;
    if (is_all_space(a.text) || is_all_space(b.text)) return blank_and_other();
    for (const Passage& whole : passages_) {
      if (has_all_items(whole, &whole == &a ? b : a)) return std::string(whole.text);
    }
    if (!a.items.empty() && !b.items.empty() && a.items[0] == b.items[0])
      return after_shared_item();
    const std::optional<std::pair<Sorting, std::size_t>> sorting = find_sorting();
    if (are_alternatives(sorting && sorting->first.key == stamp_of)) return {};
    if (const std::optional<bool> a_is_first = order_by_outline())
      return *a_is_first ? joined(a.text, b.text) : joined(b.text, a.text);
    const Sorting by = sorting ? sorting->first : Sorting{name_of, false};
    const bool is_sorted = sorting && (by.key == stamp_of || sorting->second >= sorted_run);
    const bool is_listed = !is_sorted && are_listed();
    if (!is_listed && (!sorting || sorting->second < sorted_run))
      return by.precedes(b.items[0], a.items[0]) ? joined(b.text, a.text) : joined(a.text, b.text);
    Texts items;
    std::ranges::merge(a.items, b.items, std::back_inserter(items),
                       [&](std::string_view x, std::string_view y) {
                         return is_listed ? place_in_list(x) < place_in_list(y) : by.precedes(x, y);
                       });
    std::string text;
    for (const std::string_view item : items)
      text = text.empty() ? std::string(item) : joined(text, item);
    return text;
  }

 private:
  struct Passage {
    std::string_view text;
    Texts items;
    OutlineLine head;  // Its first line that is not blank.
  };

  Passage passage_of(std::string_view text) const {
    const std::vector<OutlineLine> outline = outline_of(text, has_headings_);
    const auto head =
        std::ranges::find_if(outline, [](const OutlineLine& it) { return !it.shape.is_blank; });
    return {text, top_items(outline), head == outline.end() ? OutlineLine{} : *head};
  }

  std::size_t place_in_list(std::string_view item) const {
    return find_lone_line(listed_, first_filled_line(item));
  }

  bool are_listed() const {
    constexpr std::size_t most_items = 64;
    return std::ranges::all_of(passages_, [&](const Passage& it) {
      return it.items.size() <= most_items &&
             std::ranges::none_of(it.items,
                                  [&](auto item) { return place_in_list(item) == npos; }) &&
             std::ranges::is_sorted(it.items, {}, [&](auto item) { return place_in_list(item); });
    });
  }

  // Blank lines part what is above from what is below, so they go where the other lines end.
  std::string blank_and_other() const {
    const bool is_first = is_all_space(passages_[0].text);
    const std::string_view blank = passages_.at(is_first ? 0 : 1).text;
    const Passage& other = passages_.at(is_first ? 1 : 0);
    if (other.text.starts_with(blank) || other.text.ends_with("\n" + std::string(blank)))
      return std::string(other.text);
    const bool goes_on = other.head.shape.is_item == shape_of(last_line(above_)).is_item ||
                         other.head.shape.depth > 0;
    return goes_on ? std::string(other.text).append(blank) : std::string(blank).append(other.text);
  }

  static bool has_all_items(const Passage& whole, const Passage& part) {
    auto next = whole.items.begin();
    for (const std::string_view item : part.items) {
      next = std::find_if(next, whole.items.end(), [&](std::string_view it) {
        const std::string_view core =
            item.substr(0, line_end(item, item.find_last_not_of(" \t\r\n")));
        return it.starts_with(core);
      });
      if (next == whole.items.end()) return false;
      ++next;
    }
    return whole.text.size() >= part.text.size();
  }

  std::optional<std::string> after_shared_item() const {
    const auto& [a, b] = passages_;
    const auto rest = std::ranges::mismatch(a.items, b.items).in1;
    const std::size_t size = rest == a.items.end()
                                 ? a.text.size()
                                 : static_cast<std::size_t>(rest->data() - a.text.data());
    const std::string shared(a.text.substr(0, size));
    const std::string above = std::string(above_) + shared;
    Additions more = *this;
    more.above_ = above;
    more.passages_ = {passage_of(a.text.substr(size)), passage_of(b.text.substr(size))};
    const std::optional<std::string> text = more.join();
    return text ? std::optional(shared + *text) : std::nullopt;
  }

  // The way in which each side's items are sorted among their neighbours, and how long the run is.
  std::optional<std::pair<Sorting, std::size_t>> find_sorting() const {
    const OutlineLine& like = passages_[0].head;
    if (!like.is_like(passages_[1].head)) return {};
    std::vector<OutlineLine> upward = outline_of(above_, has_headings_);
    std::ranges::reverse(upward);
    const Texts before = siblings_among(std::move(upward), like, above_);
    const Texts after = siblings_among(outline_of(below_, has_headings_), like, below_);
    for (const Sorting by :
         {Sorting{stamp_of, false}, {stamp_of, true}, {name_of, false}, {name_of, true}}) {
      const auto fits = [&](const Passage& it) {
        return std::ranges::adjacent_find(
                   it.items, [&](auto x, auto y) { return !by.allows(x, y); }) == it.items.end() &&
               !by.key(it.items[0]).empty() &&
               (before.empty() || by.key(before[0]).empty() ||
                by.allows(before[0], it.items.front())) &&
               (after.empty() || by.key(after[0]).empty() || by.allows(it.items.back(), after[0]));
      };
      if (!std::ranges::all_of(passages_, fits)) continue;
      std::size_t run = std::min(passages_[0].items.size(), passages_[1].items.size());
      for (std::size_t at = 0;
           at < before.size() && by.allows(before[at], before[at - (at > 0 ? 1 : 0)]); ++at)
        ++run;
      for (std::size_t at = 0;
           at < after.size() && by.allows(after[at - (at > 0 ? 1 : 0)], after[at]); ++at)
        ++run;
      // Few names descend by chance as often as they ascend.
      if (by.key == name_of && by.descends && run < sorted_run - 1) continue;
      return std::pair(by, run);
    }
    return {};
  }

  bool are_alternatives(bool has_stamps) const {
    constexpr std::size_t most_pairs = 10'000;
    const Passage& a = passages_[0];
    const Passage& b = passages_[1];
    const auto are_alike = [&](std::string_view x, std::string_view y) {
      if (has_stamps && stamp_of(x) != stamp_of(y)) return false;
      // An item that starts with a link is about what that names.
      if (name_of(x).starts_with('[') && std::is_eq(compare_naturally(name_of(x), name_of(y))))
        return true;
      const auto content = [](std::string_view item) {
        return item.substr(static_cast<std::size_t>(
            shape_of(first_filled_line(item)).content.data() == nullptr
                ? 0
                : shape_of(first_filled_line(item)).content.data() - item.data()));
      };
      return are_near_copies(content(x), content(y));
    };
    if (a.items.size() * b.items.size() > most_pairs) return are_near_copies(a.text, b.text);
    return std::ranges::any_of(a.items, [&](std::string_view x) {
      return std::ranges::any_of(b.items, [&](std::string_view y) { return are_alike(x, y); });
    });
  }

  // Whether the second passage would hang under a line of the first.
  bool takes_in(const Passage& first, const Passage& second) const {
    const std::string both =
        std::string(last_lines(first.text, 1 << 16)).append(first_lines(second.text, 1024));
    const std::vector<OutlineLine> outline = outline_of(both, has_headings_);
    const char* start = both.data() + last_lines(first.text, 1 << 16).size();
    const auto head = std::ranges::find_if(outline, [&](const OutlineLine& it) {
      return it.text.data() >= start && !it.shape.is_blank;
    });
    return head != outline.end() && head->parent != OutlineLine::no_parent;
  }

  // True where the first passage must go first, and false where the second must.
  std::optional<bool> order_by_outline() const {
    const Shape over = shape_of(last_line(above_));
    const Shape under = shape_of(below_.substr(0, line_end(below_, 0)));
    const auto reasons_to_lead = [&](const Passage& it, const Passage& other) {
      const bool starts_filled = it.head.text.data() == it.text.data();
      const bool goes_on = starts_filled && !over.is_blank;
      return std::array{
          goes_on && !it.head.shape.is_item && is_part_of(it.head.shape, over),  // A property.
          !takes_in(it, other), goes_on, under.is_blank || is_all_space(last_line(it.text)),
          goes_on && it.text.find("\n\n") == npos};
    };
    const auto a = reasons_to_lead(passages_[0], passages_[1]);
    const auto b = reasons_to_lead(passages_[1], passages_[0]);
    return a == b ? std::nullopt : std::optional(a > b);
  }

  // Two paragraphs that each stood between blank lines get one between them.
  std::string joined(std::string_view first, std::string_view second) const {
    const Shape end = shape_of(last_line(first));
    const Shape start = shape_of(second.substr(0, line_end(second, 0)));
    const bool stood_apart = !above_.empty() && is_all_space(last_line(above_)) &&
                             !below_.empty() && is_all_space(below_.substr(0, line_end(below_, 0)));
    const bool are_rows = (end.is_item || end.depth > 0) && start.is_item;
    return std::string(first)
        .append(stood_apart && !end.is_blank && !start.is_blank && !are_rows ? "\n" : "")
        .append(second);
  }

  std::string_view above_;
  std::string_view below_;
  std::string_view listed_;
  bool has_headings_;
  std::array<Passage, 2> passages_;
};

// The start of an item's line, which a formatter or a move in an outline changes.
struct Prefix {
  std::string indent;
  char bullet = 0;

  friend bool operator==(const Prefix&, const Prefix&) = default;
};

Prefix prefix_of(std::string_view line) {
  const std::size_t size = std::min(line.find_first_not_of(" \t"), line.size());
  const std::string_view rest = line.substr(size, 2);
  return {std::string(line.substr(0, size)),
          rest == "- " || rest == "* " || rest == "+ " ? rest[0] : '\0'};
}

// The prefix of the base's line at a byte, and what one side made of it.
std::pair<Prefix, Prefix> prefixes_at(const Changed& changed, std::size_t start, int side) {
  const std::string_view line = changed.base.substr(start, line_end(changed.base, start) - start);
  const Prefix old = prefix_of(line);
  std::vector<Change> own;
  for (auto at = std::ranges::lower_bound(changed.changes, start, {}, &Change::begin);
       at != changed.changes.end() && at->begin <= start + old.indent.size(); ++at) {
    if (at->side == side && at->end < start + line.size() && at->text.find('\n') == npos)
      own.push_back(*at);
  }
  const Prefix now = prefix_of(with_changes(changed.base, start, start + line.size(), own));
  return {old, now.bullet == 0 ? old : now};
}

std::string with_prefix(std::string_view lines, const Prefix& old, const Prefix& now) {
  std::string text;
  for (const std::string_view line : split_lines(lines)) {
    const Prefix own = prefix_of(line);
    if (is_all_space(line) || !own.indent.starts_with(old.indent)) {
      text += line;
      continue;
    }
    std::string rest(line.substr(old.indent.size()));
    if (own.bullet == old.bullet) rest[own.indent.size() - old.indent.size()] = now.bullet;
    text += now.indent + rest;
  }
  return text;
}

}  // namespace

std::optional<std::string> join_additions(std::string_view a, std::string_view b,
                                          Surroundings around, const Rules& rules) {
  return Additions(a, b, around, rules).join();
}

void restyle_additions(Changed& changed) {
  const std::string_view base = changed.base;
  for (Change& change : changed.changes) {
    if (!change.inserts() || !changed.is_lines(change)) continue;
    const Prefix own = prefix_of(change.text);
    const int other = 1 - change.side;
    const auto [above, above_now] =
        change.begin == 0 ? std::pair<Prefix, Prefix>()
                          : prefixes_at(changed, line_start(base, change.begin - 1), other);
    const auto [below, below_now] = prefixes_at(changed, change.begin, other);
    const bool is_under = above.bullet != 0 && own.indent.size() > above.indent.size() &&
                          own.indent.starts_with(above.indent);
    // Neighbours that the other side treated differently give no hint.
    if (own.bullet != 0 && own == below && (own != above || above_now == below_now)) {
      change.text = with_prefix(change.text, below, below_now);
    } else if (is_under || (own.bullet != 0 && own == above && own != below)) {
      change.text = with_prefix(change.text, above, above_now);
    }
  }
}

}  // namespace fugue::policy
