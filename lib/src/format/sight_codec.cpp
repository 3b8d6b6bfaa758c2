#include "format/sight_codec.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "crdt/limits.hpp"
#include "format/column.hpp"
#include "fugue/error.hpp"

namespace fugue {
namespace {

constexpr std::uint64_t most_retired = std::uint64_t{1} << sight_id_bits;

// Bounds what a file's sights may take in memory, whatever they share on disk.
class SightBudget {
 public:
  void spend(std::uint64_t bytes) {
    if (bytes <= left_) {
      left_ -= bytes;
      return;
    }
    throw Error(Error::Code::too_large,
                "the state's saved lines pass the limit of 1 GiB; start a new state from its text");
  }
  void spend(const Seen& seen) {
    spend(sizeof seen + seen.text.size() + seen.runs.size() * sizeof(SeenRun) +
          seen.came.size() * sizeof(OldPlace) + seen.left.size() * sizeof(Id));
  }

 private:
  std::uint64_t left_ = std::uint64_t{4} * max_value_bytes;
};

// Goes through a sight's nodes in stretches. `visit` gets each one's length, and its values where
// the state has them.
template <class Visit>
void for_each_value(const Seen& seen, const State& state, const Layout& layout, Visit visit) {
  const auto values_in = [&](const Piece& piece, Range part) {
    std::string_view values = std::string_view(state.values).substr(piece.offset);
    values.remove_prefix(piece.bytes(Payload::text, values, counter_of(part.begin - piece.key)));
    return values.substr(0, piece.bytes(Payload::text, values, part.size()));
  };
  std::span<const Piece> ahead;  // In the list, after the last piece that was found.
  for (const SeenRun& run : seen.runs) {
    const auto first = state.structure.key_of(run.first);
    if (!first) {
      visit(run.length, std::string_view{});
      continue;
    }
    Range rest{*first, *first + run.length};
    // Mostly a run is the next live piece, which spares a search.
    for (int look = 0; look < 8 && !ahead.empty() && ahead[0].dead; ++look)
      ahead = ahead.subspan(1);
    if (!ahead.empty() && !ahead[0].dead && rest == Range{ahead[0].key, ahead[0].end()}) {
      visit(run.length, values_in(ahead[0], rest));
      ahead = ahead.subspan(1);
      continue;
    }
    auto next = std::ranges::upper_bound(layout.by_id, rest.begin, {},
                                         [&](std::uint32_t at) { return layout.pieces[at].end(); });
    for (; next != layout.by_id.end() && layout.pieces[*next].key < rest.end; ++next) {
      const Piece& piece = layout.pieces[*next];
      const Range part{std::max(piece.key, rest.begin), std::min(piece.end(), rest.end)};
      if (rest.begin < part.begin) visit(Range{rest.begin, part.begin}.size(), std::string_view{});
      visit(part.size(), values_in(piece, part));
      ahead = std::span(layout.pieces).subspan(*next + 1);
      rest.begin = part.end;
    }
    if (rest.size() > 0) visit(rest.size(), std::string_view{});
  }
}

class SightWriter {
 public:
  SightWriter(const State& state, const Layout& layout, const Positions& positions)
      : state_(state), layout_(layout) {
    SightBudget budget;
    std::vector<std::pair<Span, const Sight*>> placed;
    for (const Sight& sight : state.sights.live) {
      budget.spend(*sight);
      const auto span = positions.span_of(*sight);
      if (span && positions.is_as_seen(*sight, *span)) {
        placed.emplace_back(*span, &sight);
      } else {
        loose_.push_back(&sight);
      }
    }
    std::ranges::sort(placed);
    for (const auto& entry : placed) {
      if (plain_.empty() || plain_.back().first.end <= entry.first.begin) {
        plain_.push_back(entry);
      } else {
        loose_.push_back(entry.second);
      }
    }
  }

  Columns write() {
    std::string gaps;
    std::string lengths;
    Position previous = 0;
    std::size_t marked = 0;
    for (const auto& [span, sight] : plain_) {
      const Seen& seen = **sight;
      const bool has_extras = seen.salt > 0 || !seen.came.empty() || !seen.left.empty();
      append_varint(gaps, 2 * (span.begin - previous) + (has_extras ? 1 : 0));
      append_varint(lengths, span.end - span.begin - 1);
      if (has_extras) add_extras(seen);
      marked += seen.came.size();
      previous = span.end;
    }
    for (const Sight* sight : loose_) add_loose(**sight);

    Columns result;
    std::string& bytes = result.bytes;
    const auto add = [&](std::string_view part) {
      bytes += part;
      result.ends.push_back(bytes.size());
    };
    append_varint(bytes, loose_.size());
    append_varint(bytes, marked);
    append_varint(bytes, plain_.size());
    append_varint(bytes, state_.sights.retired.size());
    append_varint(bytes, strangers_.size());
    for (const std::uint64_t replica : strangers_) append_fixed(bytes, replica);
    append_varint(bytes, values_.size());
    add(values_);
    add(gaps);
    add(lengths);
    // The low bytes of the steps between sorted hashes are noise, and the rest compresses.
    std::string high;
    std::string low;
    SightId last = 0;
    for (const SightId id : state_.sights.retired) {
      const std::uint64_t step = id - std::exchange(last, id);
      append_varint(high, step >> 16);
      append_fixed(low, step, 2);
    }
    add(low);
    add(high);
    add(numbers_);
    return result;
  }

 private:
  void add_id(Id id) {
    if (id == no_id) {
      append_varint(numbers_, 0);
      return;
    }
    const auto key = state_.structure.key_of(id);
    std::uint64_t index = key ? replica_index(*key) : state_.structure.replicas.size();
    if (!key) {
      const auto [entry, is_new] = stranger_indexes_.emplace(id.replica, strangers_.size());
      if (is_new) strangers_.push_back(id.replica);
      index += entry->second;
    }
    append_varint(numbers_, index + 1);
    append_varint(numbers_, id.counter);
  }

  void add_extras(const Seen& seen) {
    append_varint(numbers_, seen.salt);
    append_varint(numbers_, seen.came.size());
    for (const OldPlace& place : seen.came) {
      add_id(place.first);
      add_id(place.last);
      append_varint(numbers_, place.is_edited ? 1 : 0);
    }
    append_varint(numbers_, seen.left.size());
    for (const Id id : seen.left) add_id(id);
  }

  void add_loose(const Seen& seen) {
    std::string missing;
    std::string_view rest = seen.text;
    const bool is_narrow = ascii_prefix(rest) == rest.size();
    bool agrees = true;
    for_each_value(seen, state_, layout_, [&](std::uint32_t count, std::string_view held) {
      const std::string_view own =
          rest.substr(0, is_narrow ? count : bytes_of_first(Payload::text, rest, count));
      if (held.empty()) missing += own;
      agrees = agrees && (held.empty() || held == own);
      rest.remove_prefix(own.size());
    });
    add_id(seen.after);
    add_id(seen.last);
    append_varint(numbers_, 2 * seen.runs.size() + (agrees ? 0 : 1));
    for (const SeenRun& run : seen.runs) {
      append_varint(numbers_, run.dead_before);
      add_id(run.first);
      append_varint(numbers_, run.length - 1);
    }
    append_varint(numbers_, seen.dead_after);
    add_extras(seen);
    values_ += agrees ? missing : seen.text;
  }

  const State& state_;
  const Layout& layout_;
  std::vector<std::pair<Span, const Sight*>> plain_;
  std::vector<const Sight*> loose_;
  std::vector<std::uint64_t> strangers_;  // Replicas that only sights mention.
  std::map<std::uint64_t, std::size_t> stranger_indexes_;
  std::string numbers_;
  std::string values_;
};

class SightReader {
 public:
  SightReader(std::string_view bytes, const Structure& structure, const State& state,
              const Layout& layout)
      : bytes_(bytes), state_(state), layout_(layout), replicas_(structure.replicas) {}

  Sights read(const Positions& positions) {
    const std::size_t loose = count();
    const std::uint64_t marked = take_number(bytes_);
    std::vector<std::uint64_t> gaps(count());
    std::vector<SightId> retired(count());
    for (std::size_t left = count(); left > 0; --left) {
      replicas_.push_back(read_fixed(take_bytes(bytes_, 8)));
    }
    values_ = take_bytes(bytes_, take_number(bytes_));
    const auto valid = count_valid(Payload::text, values_);
    require_sound(valid.has_value(), "a sight holds an invalid code point");
    values_left_ = *valid;

    for (std::uint64_t& gap : gaps) gap = take_number(bytes_);
    std::vector<Span> spans;
    for (const std::uint64_t gap : gaps) {
      const Position previous = spans.empty() ? 0 : spans.back().end;
      const std::uint64_t length = take_number(bytes_);
      require_sound(
          previous + gap / 2 <= positions.end() && length <= positions.end() - previous - gap / 2,
          "a sight passes the end of the list");
      spans.push_back({previous + gap / 2, previous + gap / 2 + length + 1});
    }
    read_retired(retired);

    std::vector<Sight> live;
    std::uint64_t came = 0;
    for (std::size_t at = 0; at < spans.size(); ++at) {
      Seen seen = positions.seen_in(spans[at]);
      if (gaps[at] % 2 == 1) read_extras(seen);
      came += seen.came.size();
      budget_.spend(seen);
      live.emplace_back(std::move(seen));
    }
    for (std::size_t left = loose; left > 0; --left) live.emplace_back(read_loose());
    require_sound(bytes_.empty() && values_.empty() && came == marked, "its sights do not add up");
    const std::size_t listed = live.size();
    Sights sights = make_sights(std::move(live), std::move(retired));
    require_sound(sights.live.size() == listed && !sights.empty(),
                  "a sight is repeated or retired");
    return sights;
  }

 private:
  // A number of things that each take a byte or more.
  std::size_t count(std::uint64_t number) const {
    require_sound(number <= bytes_.size() && number <= max_runs, "a length passes the end");
    return static_cast<std::size_t>(number);
  }
  std::size_t count() { return count(take_number(bytes_)); }

  void read_retired(std::vector<SightId>& retired) {
    const std::string_view low = take_bytes(bytes_, 2 * std::uint64_t{retired.size()});
    for (std::size_t at = 0; at < retired.size(); ++at) {
      const std::uint64_t high = take_number(bytes_);
      const std::uint64_t step = high << 16 | read_fixed(low.substr(2 * at, 2));
      retired[at] = step + (at > 0 ? retired[at - 1] : 0);
      require_sound(
          high < most_retired >> 16 && retired[at] < most_retired && (step > 0 || at == 0),
          "its retired sights are out of order");
    }
  }

  Id read_id() {
    const std::uint64_t index = take_number(bytes_);
    if (index == 0) return no_id;
    const std::uint64_t counter = take_number(bytes_);
    require_sound(index <= replicas_.size() && counter < counter_limit,
                  "a replica or a counter is out of range");
    return {replicas_[static_cast<std::size_t>(index - 1)], counter};
  }

  OldPlace read_old_place() {
    OldPlace place{read_id(), read_id()};
    const std::uint64_t is_edited = take_number(bytes_);
    require_sound(is_edited <= 1, "a moved line has an unknown mark");
    place.is_edited = is_edited == 1;
    return place;
  }

  void read_extras(Seen& seen) {
    seen.salt = take_number(bytes_);
    for (std::size_t left = count(); left > 0; --left) seen.came.push_back(read_old_place());
    for (std::size_t left = count(); left > 0; --left) seen.left.push_back(read_id());
  }

  std::string_view take_values(std::uint32_t wanted) {
    require_sound(wanted <= values_left_, "a sight's runs disagree with its text");
    values_left_ -= wanted;
    return take_bytes(values_, bytes_of_first(Payload::text, values_, wanted));
  }

  Seen read_loose() {
    Seen seen;
    seen.after = read_id();
    seen.last = read_id();
    const std::uint64_t head = take_number(bytes_);
    for (std::size_t left = count(head / 2); left > 0; --left) {
      const std::uint64_t dead = take_number(bytes_);
      const Id first = read_id();
      const std::uint64_t length = take_number(bytes_);
      require_sound(first != no_id && length < counter_limit - first.counter,
                    "a replica or a counter is out of range");
      seen.runs.push_back({dead, first, counter_of(length + 1)});
    }
    seen.dead_after = take_number(bytes_);
    read_extras(seen);
    budget_.spend(seen);
    for_each_value(seen, state_, layout_, [&](std::uint32_t length, std::string_view held) {
      if (held.empty() || head % 2 == 1) held = take_values(length);
      budget_.spend(held.size());
      seen.text += held;
    });
    return seen;
  }

  std::string_view bytes_;
  const State& state_;
  const Layout& layout_;
  std::vector<std::uint64_t> replicas_;
  std::string_view values_;
  std::size_t values_left_ = 0;
  SightBudget budget_;
};

}  // namespace

Columns write_sights(const State& state, const Layout& layout, const Positions& positions) {
  if (state.sights.empty()) return {};
  if (std::max(state.sights.live.size(), state.sights.retired.size()) > max_runs) {
    throw Error(Error::Code::too_large,
                "the state passes the limit of 16,777,216 saved lines; start a new state from its "
                "text");
  }
  return SightWriter(state, layout, positions).write();
}

Sights read_sights(std::string_view bytes, const State& state, const Layout& layout,
                   const Positions& positions) {
  return SightReader(bytes, state.structure, state, layout).read(positions);
}

bool has_plain_sights_only(std::string_view bytes) {
  return bytes.empty() || bytes.starts_with('\0');
}

Sights read_plain_sights(std::string_view bytes, const Structure& structure,
                         const Positions& positions) {
  return SightReader(bytes, structure, {}, {}).read(positions);
}

bool leaves_list_as_is(std::string_view bytes) {
  return bytes.empty() || bytes.starts_with(std::string_view("\0\0", 2));
}

}  // namespace fugue
