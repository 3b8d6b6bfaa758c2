#include "merge/policy/front_matter.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "merge/policy/lines.hpp"
#include "merge/policy/overlap.hpp"
#include "text/outline.hpp"
#include "text/words.hpp"

namespace fugue::policy {
namespace {

using Names = std::vector<std::string_view>;

// All the names, each after those that precede it in its own list. What two sides add at one place
// goes by the alphabet, and the side that changed the order sets it.
Names in_order(const Names& base, Names first, Names second) {
  const auto has = [](const Names& names, std::string_view name) {
    return std::ranges::count(names, name) > 0;
  };
  const auto is_reordered = [&](const Names& names) {
    auto next = base.begin();
    return std::ranges::any_of(names, [&](std::string_view name) {
      return has(base, name) && (next = std::find(next, base.end(), name)) == base.end();
    });
  };
  if (std::pair(!is_reordered(second), second) < std::pair(!is_reordered(first), first))
    std::swap(first, second);
  auto place = first.begin();
  for (const std::string_view name : second) {
    if (has(first, name)) {
      place = std::ranges::find(first, name) + 1;
      continue;
    }
    while (place != first.end() && !has(second, *place) &&
           (has(base, *place) || std::is_lt(compare_naturally(*place, name))))
      ++place;
    place = first.insert(place, name) + 1;
  }
  return first;
}

// A key's value as `key: [a, b]`, or as `key:` and a line for each element.
struct List {
  std::string_view start;  // Up to the first element.
  std::string between;
  std::string_view finish;
  Names elements;
};

std::optional<List> list_in(std::string_view lines) {
  const std::string_view head = lines.substr(0, line_end(lines, 0));
  const std::size_t sign = head.find_first_of(":=");
  if (sign == std::string_view::npos || lines.find_first_of("#{") != std::string_view::npos)
    return {};
  const std::string_view value = trimmed(head.substr(sign + 1));
  List list;
  if (value.starts_with('[') && value.ends_with(']') && head.size() == lines.size() &&
      value.find('[', 1) == std::string_view::npos) {
    list = {head.substr(0, head.find('[', sign) + 1), ", ", head.substr(head.rfind(']')), {}};
    for (std::string_view rest = trimmed(value.substr(1, value.size() - 2)); !rest.empty();) {
      const bool is_quoted = rest[0] == '"' || rest[0] == '\'';
      const std::size_t size =
          std::min(rest.find(',', is_quoted ? rest.find(rest[0], 1) : 0), rest.size());
      list.elements.push_back(trimmed(rest.substr(0, size)));
      rest = trimmed(rest.substr(std::min(size + 1, rest.size())));
    }
    return list;
  }
  if (!value.empty()) return {};
  for (const std::string_view line : split_lines(lines.substr(head.size()))) {
    const std::size_t bullet = line.find_first_not_of(" \t");
    if (!line.substr(bullet).starts_with("- ") || line.find(": ") != std::string_view::npos)
      return {};
    if (list.elements.empty())
      list = {lines.substr(0, head.size() + bullet + 2),
              "\n" + std::string(line.substr(0, bullet + 2)),
              "\n",
              {}};
    list.elements.push_back(trimmed(line.substr(bullet + 2)));
  }
  return list;
}

// base "t: [a, b]", ours "t: [a]", theirs "t: [a, b, c]" -> "t: [a, c]"
std::optional<std::string> merged_list(std::string_view base, std::string_view ours,
                                       std::string_view theirs) {
  const std::optional<List> old = base.empty() ? List{} : list_in(base);
  const std::optional<List> a = list_in(std::min(ours, theirs));
  const std::optional<List> b = list_in(std::max(ours, theirs));
  if (!old || !a || !b || base.find(lost_text) != std::string_view::npos) return {};
  const auto has = [](const List& list, std::string_view name) {
    return std::ranges::count(list.elements, name) > 0;
  };
  const auto has_new = [&](const List& list) {
    return std::ranges::any_of(list.elements, [&](std::string_view it) { return !has(*old, it); });
  };
  // Both may have put something else in the place of one element.
  if (has_new(*a) && has_new(*b) && std::ranges::any_of(old->elements, [&](std::string_view it) {
        return !has(*a, it) && !has(*b, it);
      })) {
    return {};
  }
  Names names = in_order(old->elements, a->elements, b->elements);
  std::erase_if(
      names, [&](std::string_view it) { return has(*old, it) && !(has(*a, it) && has(*b, it)); });
  const List& style =
      a->start.empty() || (a->between == old->between && !b->start.empty()) ? *b : *a;
  const bool is_inline = style.finish != "\n";
  if (names.empty()) return std::string(ours.substr(0, ours.find_first_of(":=") + 1)) + " []\n";
  std::string text(style.start);
  for (const std::string_view& name : names) {
    if (is_inline && name.find_first_of(",[]") != std::string_view::npos &&
        name.find_first_of("\"'") != 0)
      return {};
    text.append(&name == names.data() ? "" : style.between).append(name);
  }
  return text.append(style.finish);
}

Decision merge_value(std::string_view base, std::string_view ours, std::string_view theirs,
                     const Rules& rules) {
  if (ours == theirs || theirs == base) return {std::string(ours)};
  if (ours == base) return {std::string(theirs)};
  if (!ours.empty() && !theirs.empty()) {
    // base "modified: 1 May", ours "modified: 3 May", theirs "modified: 2 May" -> the later
    if (const auto is_later = is_later_change(ours, theirs))
      return {std::string(*is_later ? ours : theirs)};
    if (auto list = merged_list(base, ours, theirs)) return {std::move(*list)};
    Changed changed{base, {}, {}, changes_between(base, ours, 0)};
    std::ranges::move(changes_between(base, theirs, 1), std::back_inserter(changed.changes));
    changed.sort();
    Decision merged = merge_lines(std::move(changed), {kind_named("code"), rules.is_strict});
    if (!base.empty() && !merged.has_overlap()) return merged;
  }
  return overlap_of(std::string(base), {std::string(ours), std::string(theirs)}, true);
}

// A block's lines by their keys. What precedes the first key has the empty one.
struct Block {
  Names keys;
  std::map<std::string_view, std::string_view> lines;
  std::string_view fence;  // The last line.

  explicit Block(std::string_view text) {
    if (text.empty()) return;
    fence = text.substr(line_start(text, text.size() - 1));
    for (const Setting& setting : settings_in(text.substr(0, text.size() - fence.size()))) {
      keys.push_back(setting.key);
      lines[setting.key] = setting.lines;
    }
  }
  bool repeats_a_key() const { return keys.size() > lines.size(); }
};

}  // namespace

std::optional<Decision> merge_front_matter(std::string_view base, std::string_view ours,
                                           std::string_view theirs, const Rules& rules) {
  Block old(base);
  Block a(ours);
  Block b(theirs);
  if (ours.empty() || a.fence != b.fence || old.repeats_a_key() || a.repeats_a_key() ||
      b.repeats_a_key())
    return {};
  Decision decision;
  for (const std::string_view key : in_order(old.keys, a.keys, b.keys))
    decision.add(merge_value(old.lines[key], a.lines[key], b.lines[key], rules));
  decision.text += a.fence;
  return decision;
}

}  // namespace fugue::policy
