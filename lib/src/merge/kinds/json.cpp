// JSON merges by keys, and by the elements of arrays, which go by their `id` where they have one.
// The result is put together from the versions' own bytes, so their layout stays.

#include <algorithm>
#include <deque>
#include <unordered_map>
#include <utility>

#include "diff/diff.hpp"
#include "merge/policy/entries.hpp"
#include "merge/policy/overlap.hpp"
#include "text/json_tree.hpp"

namespace fugue::policy::kinds {
namespace {

// A node in its text.
struct JsonValue {
  std::string_view text;
  const JsonNode* node = nullptr;

  explicit operator bool() const { return node != nullptr; }
  std::string_view bytes() const { return text.substr(node->begin, node->end - node->begin); }
  std::string_view with_key() const { return text.substr(node->start, node->end - node->start); }
  char bracket() const {
    return text[node->begin] == '{' || text[node->begin] == '[' ? text[node->begin] : '\0';
  }
  std::size_t size() const { return node->children.size(); }
  JsonValue operator[](std::size_t at) const { return {text, &node->children[at]}; }

  // Empty for an element without one.
  std::string_view id() const {
    const auto found = std::ranges::find(node->children, "id", &JsonNode::key);
    return found == node->children.end() ? "" : JsonValue{text, &*found}.bytes();
  }

  // The bytes before a child, or for the index after the last, those before the closing bracket.
  std::pair<std::size_t, std::size_t> gap(std::size_t at) const {
    return {at == 0 ? node->begin + 1 : node->children[at - 1].end,
            at == size() ? node->end - 1 : node->children[at].start};
  }
};

class JsonMatcher {
 public:
  std::vector<Hunk> matches;

  void match(JsonValue old, JsonValue now) {
    if (old.bytes() == now.bytes())
      return add(old.node->begin, now.node->begin, old.bytes().size());
    if (old.bracket() == '\0' || old.bracket() != now.bracket()) return;
    add(old.node->begin, now.node->begin, 1);
    old.bracket() == '{' ? match_members(old, now) : match_elements(old, now);
    add(old.node->end - 1, now.node->end - 1, 1);
  }

 private:
  void add(std::size_t old_begin, std::size_t new_begin, std::size_t size) {
    matches.push_back({old_begin, old_begin + size, new_begin, new_begin + size});
  }

  void match_members(JsonValue old, JsonValue now) {
    const auto key_of = [](JsonValue it) {
      return it.text.substr(it.node->start, it.node->key_end - it.node->start);
    };
    std::unordered_map<std::string_view, std::size_t> members;
    for (std::size_t at = 0; at < now.size(); ++at) members.emplace(key_of(now[at]), at);
    for (std::size_t at = 0; at < old.size(); ++at) {
      const auto found = members.find(key_of(old[at]));
      if (found == members.end()) continue;
      add(old[at].node->start, now[found->second].node->start, found->first.size());
      match(old[at], now[found->second]);
    }
  }

  // Whether two containers without an ID have at least half of their children in common.
  static bool are_alike(JsonValue old, JsonValue now) {
    if (old.bracket() == '\0' || old.bracket() != now.bracket() || !old.id().empty() ||
        !now.id().empty())
      return false;
    std::vector<std::string_view> own;
    for (std::size_t at = 0; at < old.size(); ++at) own.push_back(old[at].with_key());
    std::ranges::sort(own);
    std::size_t shared = 0;
    for (std::size_t at = 0; at < now.size(); ++at)
      shared += std::ranges::binary_search(own, now[at].with_key()) ? 1U : 0U;
    return 2 * shared >= std::min(old.size(), now.size());
  }

  // What tells an element from the others, whatever its layout.
  static std::string name_of(JsonValue element) {
    std::string name(element.id());
    if (!name.empty() || element.bracket() == '\0')
      return name.append(name.empty() ? element.bytes() : ":");
    name = element.bracket();
    for (std::size_t at = 0; at < element.size(); ++at)
      name.append(element[at].node->key()).append(":").append(name_of(element[at])).append(",");
    return name + "]";
  }

  void match_elements(JsonValue old, JsonValue now) {
    std::array<std::vector<std::string>, 2> names;
    for (std::size_t at = 0; at < old.size(); ++at) names[0].push_back(name_of(old[at]));
    for (std::size_t at = 0; at < now.size(); ++at) names[1].push_back(name_of(now[at]));
    const std::vector<std::string_view> before(names[0].begin(), names[0].end());
    const std::vector<std::string_view> after(names[1].begin(), names[1].end());
    std::vector<Hunk> hunks = diff_lines(before, after);
    std::unordered_map<std::string_view, std::deque<std::size_t>> arrived;
    for (const Hunk& hunk : hunks) {
      for (std::size_t at = hunk.new_begin; at < hunk.new_end; ++at)
        arrived[after[at]].push_back(at);
    }
    hunks.push_back({old.size(), old.size(), now.size(), now.size()});
    std::vector<bool> has_left(old.size());
    std::vector<bool> is_taken(now.size());
    Hunk last;
    for (const Hunk& hunk : hunks) {
      for (std::size_t at = last.old_end; at < hunk.old_begin; ++at)
        match(old[at], now[last.new_end + at - last.old_end]);
      for (std::size_t at = hunk.old_begin; at < hunk.old_end; ++at) {
        std::deque<std::size_t>& places = arrived[before[at]];
        if (places.empty()) continue;
        match(old[at], now[places.front()]);
        has_left[at] = is_taken[places.front()] = true;
        places.pop_front();
      }
      last = hunk;
    }
    // What is left was edited in its place, or replaced.
    for (const Hunk& hunk : hunks) {
      for (std::size_t at = hunk.old_begin, next = hunk.new_begin;
           at < hunk.old_end && next < hunk.new_end; ++at, ++next) {
        if (!has_left[at] && !is_taken[next] && are_alike(old[at], now[next]))
          match(old[at], now[next]);
      }
    }
  }
};

std::optional<std::vector<Hunk>> match_json(std::string_view before, std::string_view after) {
  const std::optional<JsonTree> old = parse_json(before);
  const std::optional<JsonTree> now = parse_json(after);
  if (!old || !now) return {};
  JsonMatcher matcher;
  matcher.match({before, &old->root}, {after, &now->root});
  return std::move(matcher.matches);
}

class JsonMerger {
 public:
  // One for each version; empty where that has none here.
  using Values = std::vector<JsonValue>;

  explicit JsonMerger(std::span<const Version> versions)
      : versions_(versions), out_(versions.size(), true) {}

  Decision run(const Values& roots) {
    out_.add(
        freshest(roots, [](JsonValue it) { return std::pair(std::size_t{0}, it.node->begin); }));
    merge(roots);
    out_.add(freshest(roots, [](JsonValue it) { return std::pair(it.node->end, it.text.size()); }));
    return out_.finish();
  }

 private:
  enum class Fate : std::uint8_t { stays, goes, overlaps };

  // Of the layout that the versions have at one place, one that a writer changed.
  template <class Bytes>
  std::string_view freshest(const Values& values, Bytes bytes_of) const {
    std::optional<std::tuple<bool, std::size_t, std::string_view>> best;
    for (std::size_t at = 0; at < values.size(); ++at) {
      if (!values[at]) continue;
      const auto [begin, end] = bytes_of(values[at]);
      // Where nobody added a blank, the shorter one is the change.
      const auto own = std::tuple(!versions_[at].is_fresh(begin, end), end - begin,
                                  values[at].text.substr(begin, end - begin));
      if (!best || own < *best) best = own;
    }
    return best ? std::get<2>(*best) : "";
  }

  // The versions whose writers have seen all of a value, its layout apart.
  std::uint64_t knowers_of(std::size_t version, JsonValue value) const {
    const JsonNode& node = *value.node;
    std::uint64_t knowers = versions_[version].knowers_of(
        node.begin, value.bracket() == '\0' ? node.end : node.begin + 1);
    for (std::size_t at = 0; at < value.size(); ++at)
      knowers &= versions_[version].knowers_of(value[at].node->start, value[at].node->key_end) &
                 knowers_of(version, value[at]);
    return knowers;
  }

  void add_overlap(const Values& values, const std::vector<std::size_t>& standing) {
    std::vector<std::string> texts;
    for (std::size_t at = 0; at < values.size(); ++at)
      texts.emplace_back(values[std::ranges::count(standing, at) > 0 ? at : standing[0]].bytes());
    out_.add_overlap(texts);
  }

  void merge(Values values) {
    const JsonValue first = *std::ranges::find_if(values, [](JsonValue it) { return bool(it); });
    const auto all = [&](auto test) {
      return std::ranges::all_of(values, [&](JsonValue it) { return !it || test(it); });
    };
    if (all([&](JsonValue it) { return it.bytes() == first.bytes(); }))
      return out_.add(first.bytes());
    const bool are_containers = first.bracket() != '\0' &&
                                all([&](JsonValue it) { return it.bracket() == first.bracket(); });
    if (are_containers && merge_children(values, first.bracket())) return;
    std::vector<std::optional<Value>> candidates(values.size());
    for (std::size_t at = 0; at < values.size(); ++at) {
      // A container whose bytes are all old may still lack some, or have them in another order.
      if (values[at])
        candidates[at] = {values[at].bytes(), are_containers ? 0 : knowers_of(at, values[at])};
    }
    const std::vector<std::size_t> standing = standing_values(candidates);
    standing.size() == 1 ? out_.add(values[standing[0]].bytes()) : add_overlap(values, standing);
  }

  std::vector<Entry> entries_of(std::size_t version, JsonValue container) const {
    std::vector<Entry> entries(container ? container.size() : 0);
    for (std::size_t at = 0; at < entries.size(); ++at) {
      const JsonValue child = container[at];
      Entry& entry = entries[at];
      entry.is_fresh = versions_[version].source_at(child.node->start).is_fresh;
      if (container.bracket() == '{') {
        entry.sort_key = child.node->key();
        entry.names = {":" + std::string(entry.sort_key)};
      } else {
        entry.sort_key = child.id().empty() ? child.bytes() : child.id();
        entry.origins = {versions_[version].origin_at(child.node->start)};
        entry.names = {std::string(child.id().empty() ? "" : ":").append(entry.sort_key)};
      }
    }
    return entries;
  }

  static Values children_in(const Values& containers, const Slot& slot) {
    Values children(containers.size());
    for (std::size_t at = 0; at < containers.size(); ++at) {
      if (slot[at]) children[at] = containers[at][*slot[at]];
    }
    return children;
  }

  // Whether a writer has seen a child, and no longer has it.
  bool was_removed_by(std::size_t writer, const Values& containers, const Values& children) const {
    if (!containers[writer] || children[writer]) return false;
    for (std::size_t at = 0; at < children.size(); ++at) {
      if (children[at] &&
          versions_[at].is_known_to(writer, children[at].node->start, children[at].node->start + 1))
        return true;
    }
    return false;
  }

  Fate fate_of(const Values& containers, const Values& children) const {
    Fate fate = Fate::stays;
    for (std::size_t remover = 0; remover < children.size(); ++remover) {
      if (!was_removed_by(remover, containers, children)) continue;
      fate = Fate::goes;
      for (std::size_t at = 0; at < children.size(); ++at) {
        if (children[at] && (knowers_of(at, children[at]) >> remover & 1) == 0)
          return Fate::overlaps;
      }
    }
    return fate;
  }

  // base [1, 2], ours [5, 2], theirs [7, 2] or [2]: an element without an ID that took another's
  // place is an overlap, unless all other writers still have that one.
  void mark_replacements(const Values& containers, const std::vector<Values>& children,
                         std::vector<Fate>& fates) const {
    const auto is_shared = [&](std::size_t slot) {
      return std::ranges::equal(children[slot], containers,
                                [](JsonValue a, JsonValue b) { return bool(a) == bool(b); });
    };
    for (std::size_t begin = 0, end = 0; begin < children.size(); begin = end + 1) {
      for (end = begin; end < children.size() && !is_shared(end);) ++end;
      const auto run = std::span(children).subspan(begin, end - begin);
      bool is_overlap = false;
      for (std::size_t writer = 0; writer < containers.size(); ++writer) {
        const auto replaces = [&](const Values& it) {
          return it[writer] && it[writer].id().empty() &&
                 versions_[writer].source_at(it[writer].node->start).replaces;
        };
        const auto was_replaced = [&](const Values& it) {
          return was_removed_by(writer, containers, it);
        };
        is_overlap = is_overlap || (std::ranges::any_of(run, replaces) &&
                                    std::ranges::none_of(run, was_replaced));
      }
      for (std::size_t at = begin; at < end && is_overlap; ++at) {
        if (fates[at] == Fate::stays) fates[at] = Fate::overlaps;
      }
    }
  }

  // The comma and the blanks between two children, as the versions have them before this one.
  std::string separator_before(const Values& containers, const Slot& slot,
                               const std::string& usual) const {
    Values holders = containers;
    for (std::size_t at = 0; at < holders.size(); ++at) {
      if (slot[at].value_or(0) == 0) holders[at] = {};
    }
    const auto count = [](const Values& values) {
      return std::ranges::count_if(values, [](JsonValue it) { return bool(it); });
    };
    if (count(holders) == 0 || (count(holders) < count(containers) && !usual.empty())) return usual;
    return std::string(freshest(holders, [&](JsonValue it) {
      return it.gap(*slot[static_cast<std::size_t>(
          std::ranges::find(holders, it.node, &JsonValue::node) - holders.begin())]);
    }));
  }

  // False, with nothing added, where the children can only overlap as a whole.
  bool merge_children(const Values& containers, char bracket) {
    std::vector<std::vector<Entry>> entries;
    for (std::size_t at = 0; at < containers.size(); ++at)
      entries.push_back(entries_of(at, containers[at]));
    const LineUp line = line_up(entries);
    std::vector<Values> children;
    std::vector<Fate> fates;
    for (const Slot& slot : line.slots)
      fates.push_back(fate_of(containers, children.emplace_back(children_in(containers, slot))));
    if (bracket == '[') mark_replacements(containers, children, fates);
    const bool has_any = std::ranges::count(fates, Fate::stays) > 0;
    if ((bracket == '[' && line.do_orders_overlap) ||
        (!has_any && std::ranges::count(fates, Fate::overlaps) > 0))
      return false;

    // Only a version that has children tells how they are laid out, and only an empty one the rest.
    Values models = containers;
    for (JsonValue& model : models) {
      if (model && (model.size() > 0) != has_any) model = {};
    }
    const std::string_view opening = freshest(models, [](JsonValue it) { return it.gap(0); });
    out_.add(std::string(1, bracket).append(opening));
    std::string usual;
    bool is_first = true;
    for (std::size_t at = 0; at < fates.size(); ++at) {
      if (fates[at] == Fate::goes) continue;
      std::string separator = separator_before(containers, line.slots[at], usual);
      if (!is_first && !separator.empty()) usual = separator;
      if (separator.empty()) separator = usual_separator(models, opening);
      if (fates[at] == Fate::overlaps) {
        add_overlapping_child(children[at], is_first ? "" : separator, is_first ? separator : "");
        continue;
      }
      if (!std::exchange(is_first, false)) out_.add(separator);
      out_.add(freshest(children[at],
                        [](JsonValue it) { return std::pair(it.node->start, it.node->begin); }));
      merge(children[at]);
    }
    if (has_any) out_.add(freshest(models, [](JsonValue it) { return it.gap(it.size()); }));
    out_.add(bracket == '{' ? "}" : "]");
    return true;
  }

  std::string usual_separator(Values models, std::string_view opening) const {
    for (JsonValue& model : models) {
      if (model && model.size() < 2) model = {};
    }
    const std::string_view found = freshest(models, [](JsonValue it) { return it.gap(1); });
    return found.empty() ? "," + std::string(opening.empty() ? " " : opening) : std::string(found);
  }

  // It brings its own comma, so that the text parses with it and without it.
  void add_overlapping_child(const Values& children, const std::string& before,
                             const std::string& after) {
    std::vector<std::string> texts;
    for (const JsonValue child : children)
      texts.push_back(child ? before + std::string(child.with_key()) + after : "");
    out_.add_overlap(texts);
  }

  std::span<const Version> versions_;
  Composer out_;
};

std::optional<Decision> merge_json(std::span<const Version> versions, const Rules& /*rules*/) {
  std::deque<JsonTree> trees;
  JsonMerger::Values roots;
  for (const Version& version : versions) {
    std::optional<JsonTree> tree = parse_json(version.text);
    if (!tree) return {};
    roots.push_back({version.text, &trees.emplace_back(std::move(*tree)).root});
  }
  Decision decision = JsonMerger(versions).run(roots);
  trees.clear();
  return parse_json(decision.text) ? std::move(decision) : whole_overlap(versions);
}

}  // namespace

extern const Kind json{.name = "json",
                       .suffixes = ".json .canvas .ipynb .excalidraw .geojson .webmanifest ",
                       .merge = merge_json,
                       .match = match_json,
                       .filler = " \t\r\n,:"};

}  // namespace fugue::policy::kinds
