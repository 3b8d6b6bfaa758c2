#include "crdt/positions.hpp"

#include <numeric>
#include <span>
#include <utility>

namespace fugue {
namespace {

// Finding a value among some of several bytes takes a scan, so such parts are kept short.
constexpr std::uint32_t max_wide_part = 256;

}  // namespace

Positions::Positions(const State& state, const Layout& layout)
    : Positions(state.structure, layout.list(), gather(state, layout.list())) {}

Positions::Positions(const Structure& structure, std::span<const Piece> list, std::string text)
    : structure_(structure), text_(std::move(text)) {
  parts_.reserve(list.size() + 1);
  Position position = 0;
  std::size_t offset = 0;
  for (const Piece& piece : list) {
    if (piece.dead || piece.narrow) {
      parts_.push_back({piece.key, position, offset});
      offset += piece.live_length();
    } else {
      for (std::uint64_t done = 0; done < piece.length; done += max_wide_part) {
        parts_.push_back({piece.key + done, position + done, offset});
        const auto count = std::min(max_wide_part, counter_of(piece.length - done));
        offset += bytes_of_first(Payload::text, std::string_view(text_).substr(offset), count);
      }
    }
    position += piece.length;
  }
  parts_.push_back({no_key, position, offset});
}

void Positions::index_keys() const {
  by_key_.resize(parts_.size() - 1);
  std::iota(by_key_.begin(), by_key_.end(), 0U);
  std::vector<std::uint32_t> sorted(by_key_.size());
  // One pass of a radix sort, which leaves where each digit's parts begin.
  const auto sort_by = [&](std::size_t digits, auto digit_of) {
    replica_starts_.assign(digits + 1, 0);
    for (const Part& part : std::span(parts_).first(sorted.size()))
      ++replica_starts_[digit_of(part.key)];
    std::partial_sum(replica_starts_.begin(), replica_starts_.end(), replica_starts_.begin());
    for (std::size_t at = sorted.size(); at-- > 0;) {
      sorted[--replica_starts_[digit_of(parts_[by_key_[at]].key)]] = by_key_[at];
    }
    by_key_.swap(sorted);
  };
  constexpr unsigned digit_bits = 9;
  std::uint32_t counters = 0;
  for (const std::uint32_t part : by_key_) counters |= counter_of(parts_[part].key);
  for (unsigned shift = 0; std::uint64_t{counters} >> shift != 0; shift += digit_bits) {
    sort_by(1U << digit_bits,
            [=](Key key) { return (counter_of(key) >> shift) % (1U << digit_bits); });
  }
  sort_by(structure_.replicas.size(), [](Key key) { return replica_index(key); });
}

std::optional<Span> Positions::find(Range keys) const {
  if (replica_starts_.empty()) index_keys();
  const std::uint32_t replica = replica_index(keys.begin);
  const auto own =
      std::span(by_key_).first(replica_starts_[replica + 1]).subspan(replica_starts_[replica]);
  const auto next = std::ranges::upper_bound(own, keys.begin, {},
                                             [&](std::uint32_t part) { return parts_[part].key; });
  if (next == own.begin()) return {};
  const std::size_t part = next[-1];
  const Position begin = parts_[part].position + (keys.begin - parts_[part].key);
  if (begin >= parts_[part + 1].position) return {};
  return Span{begin, std::min(begin + keys.size(), parts_[part + 1].position)};
}

std::optional<Position> Positions::find(Id id) const {
  const auto key = structure_.key_of(id);
  const auto span = key ? find(Range{*key, *key + 1}) : std::nullopt;
  return span ? std::optional(span->begin) : std::nullopt;
}

std::size_t Positions::part_at(Position position) const {
  const auto next = std::ranges::upper_bound(parts_, position, {}, &Part::position);
  return static_cast<std::size_t>(next - parts_.begin()) - 1;
}

Id Positions::id_at(Position position) const {
  if (position >= end()) return no_id;
  const Part& part = parts_[part_at(position)];
  return structure_.id_of(part.key + (position - part.position));
}

// The size of a part's first `count` values.
std::size_t Positions::bytes_in(std::size_t part, Position count) const {
  const Part& own = parts_[part];
  const Part& next = parts_[part + 1];
  const std::size_t size = next.offset - own.offset;
  const Position length = next.position - own.position;
  if (size == 0 || count == length) return size;
  if (size == length) return static_cast<std::size_t>(count);
  return bytes_of_first(Payload::text, std::string_view(text_).substr(own.offset, size),
                        static_cast<std::size_t>(count));
}

std::size_t Positions::offset_at(Position position) const {
  if (position >= end()) return text_.size();
  const std::size_t part = part_at(position);
  return parts_[part].offset + bytes_in(part, position - parts_[part].position);
}

Position Positions::position_at(std::size_t offset) const {
  if (offset >= text_.size()) return end();
  const auto next = std::ranges::upper_bound(parts_, offset, {}, &Part::offset);
  const Part& part = next[-1];
  const std::string_view before = std::string_view(text_).substr(part.offset, offset - part.offset);
  const bool is_narrow = next->offset - part.offset == next->position - part.position;
  return part.position + (is_narrow ? before.size() : count_code_points(before));
}

std::string_view Positions::text_in(Span span) const {
  const std::size_t begin = offset_at(span.begin);
  return std::string_view(text_).substr(begin, offset_at(span.end) - begin);
}

std::optional<Span> Positions::span_of(const Seen& seen) const {
  const auto last = seen.last == no_id ? end() : find(seen.last);
  if (!last) return {};
  if (seen.after == no_id) return Span{0, *last + 1};
  const auto after = find(seen.after);
  if (!after || *after >= *last) return {};
  return Span{*after + 1, *last + 1};
}

Seen Positions::seen_in(Span span) const {
  Seen seen;
  if (span.begin > 0) seen.after = id_at(span.begin - 1);
  seen.last = id_at(span.end - 1);
  Key next = no_key;
  for_each(span, [&](const Stretch& stretch) {
    if (stretch.text.empty()) {
      seen.dead_after += stretch.keys.size();
    } else if (stretch.keys.begin == std::exchange(next, stretch.keys.end) &&
               seen.dead_after == 0) {
      seen.runs.back().length += stretch.keys.size();
    } else {
      seen.runs.push_back({std::exchange(seen.dead_after, 0), structure_.id_of(stretch.keys.begin),
                           stretch.keys.size()});
    }
  });
  seen.text = text_in(span);
  return seen;
}

bool Positions::is_as_seen(const Seen& seen, Span span) const {
  if (text_in(span) != seen.text) return false;
  const Seen now = seen_in(span);
  return now.runs == seen.runs && now.dead_after == seen.dead_after;
}

}  // namespace fugue
