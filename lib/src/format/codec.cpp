#include "format/codec.hpp"

#include <array>
#include <atomic>
#include <functional>
#include <mutex>
#include <optional>

#include "crdt/varint.hpp"
#include "format/columns.hpp"
#include "format/damage.hpp"
#include "format/envelope.hpp"
#include "format/parallel.hpp"
#include "format/registers.hpp"
#include "format/sight_codec.hpp"
#include "fugue/error.hpp"

namespace fugue {
namespace {

// From these sizes on, text and structure are worth a thread each.
constexpr std::size_t parallel_runs = 2000;
constexpr std::size_t parallel_file_bytes = 20'000;

std::string encode_parts(const Identity& identity, const Registers& registers, bool is_large,
                         const std::function<Columns()>& make_columns,
                         const std::function<std::string_view()>& make_shown,
                         std::string_view waiting,
                         const std::function<Columns()>& make_sights = {}) {
  const std::string register_bytes = write_registers(registers);
  Envelope envelope{identity, pack_text(register_bytes), {}, pack_text(waiting), {}};
  Columns columns;
  std::once_flag once;
  std::atomic<std::size_t> next_block = 0;
  const auto cut_shown = [&] { envelope.shown = cut_text(make_shown()); };
  const auto pack_shown = [&] {
    std::call_once(once, cut_shown);
    for (std::size_t block = 0; (block = next_block++) < envelope.shown.blocks.size();)
      pack_text_block(envelope.shown, block);
  };
  Columns sights;
  const auto pack_shown_and_sights = [&] {
    if (make_sights) {
      std::call_once(once, cut_shown);
      sights = make_sights();
      envelope.sights = pack_columns(sights.bytes, sights.ends);
    }
    pack_shown();
  };
  run_both(is_large, pack_shown_and_sights, [&] {
    columns = make_columns();
    envelope.structure = pack_columns(columns.bytes, columns.ends);
    pack_shown();
  });
  return seal(envelope);
}

std::string unpacked(const Section& section) {
  std::string bytes;
  unpack(section, bytes);
  return bytes;
}

std::size_t count_checked(Payload payload, std::string_view values) {
  const auto count = count_valid(payload, values);
  require_sound(count.has_value(), "it holds an invalid code point or item");
  return *count;
}

}  // namespace

std::string encode(const State& state) {
  return encode(state, layout_of(state));
}

std::string encode(const State& state, const Layout& layout) {
  std::string shown;
  std::optional<Positions> positions;  // Where there are sights, it holds that text.
  return encode_parts(
      state.identity, state.registers,
      state.structure.runs.size() >= parallel_runs ||
          state.values.size() >= 4 * Section::shared_size,
      [&] { return write_columns(state.structure, state.identity.document); },
      [&]() -> std::string_view {
        if (state.sights.empty()) return shown = gather(state, layout.list());
        return positions.emplace(state, layout).text();
      },
      gather(state, layout.backlog()),
      [&] { return positions ? write_sights(state, layout, *positions) : Columns{}; });
}

std::string encode(Replica& replica) {
  Editor* editor = replica.open_editor_if_any();
  if (editor == nullptr || editor->waiting() > 0 || !editor->base().sights.empty() ||
      editor->draft().has_retired()) {
    const Layout& layout = replica.layout();
    return encode(replica.state(), layout);
  }
  // The editor has the list's order at hand, and stays open for the next keystroke.
  const Identity& identity = replica.identity();
  std::string shown;
  return encode_parts(
      identity, replica.registers(),
      editor->run_count() >= parallel_runs || editor->size() >= 4 * Section::shared_size,
      [&] { return write_columns(editor->structure(), identity.document); },
      [&]() -> std::string_view { return shown = replica.shown(); }, {});
}

Decoded decode(std::string_view bytes) {
  const Envelope envelope = unseal(bytes);
  const Identity& identity = envelope.identity;
  Decoded result{{identity, read_registers(unpacked(envelope.registers)), {}, {}}, {}};
  std::string listed;
  std::size_t shown = 0;
  std::size_t waiting = 0;
  run_both(
      bytes.size() >= parallel_file_bytes,
      [&] {
        result.state.structure = read_columns(unpacked(envelope.structure), identity.document);
        result.layout = arrange(result.state.structure, identity.order);
      },
      [&] {
        unpack(envelope.shown, listed);
        shown = count_checked(identity.payload, listed);
        unpack(envelope.waiting, listed);
        waiting =
            count_checked(identity.payload, std::string_view(listed).substr(envelope.shown.size()));
      });

  std::uint64_t live_waiting = 0;
  for (const Piece& piece : result.layout.backlog()) live_waiting += piece.live_length();
  require_sound(shown == result.layout.shown && waiting == live_waiting,
                "its runs' lengths disagree with its text");
  result.state.values = values_by_id(result.layout, identity.payload, listed);
  if (!envelope.sights.blocks.empty()) {
    listed.resize(envelope.shown.size());
    result.state.sights =
        read_sights(unpacked(envelope.sights), result.state, result.layout,
                    Positions(result.state.structure, result.layout.list(), std::move(listed)));
  }
  return result;
}

std::optional<DecodedPair> decode_pair(std::string_view first, std::string_view second) {
  try {
    const std::array envelopes{unseal(first), unseal(second)};
    const std::array sight_bytes{unpacked(envelopes[0].sights), unpacked(envelopes[1].sights)};
    if (envelopes[0].waiting.size() + envelopes[1].waiting.size() > 0 ||
        !std::ranges::all_of(sight_bytes, has_plain_sights_only))
      return {};
    const bool is_large = std::min(first.size(), second.size()) >= parallel_file_bytes;
    std::array<Listed, 2> sides;
    const auto read_structure = [&](std::size_t side) {
      const Envelope& envelope = envelopes[side];
      sides[side] = {envelope.identity,
                     read_registers(unpacked(envelope.registers)),
                     read_columns(unpacked(envelope.structure), envelope.identity.document),
                     {}};
    };
    run_both(
        is_large, [&] { read_structure(0); }, [&] { read_structure(1); });

    std::atomic<std::size_t> next_text = 0;
    const auto read_texts = [&] {
      for (std::size_t side = 0; (side = next_text++) < sides.size();) {
        unpack(envelopes[side].shown, sides[side].values);
        sides[side].count = count_checked(sides[side].identity.payload, sides[side].values);
      }
    };
    ListedJoiner joiner(sides[0], sides[1]);
    run_both(
        is_large,
        [&] {
          joiner.arrange();
          read_texts();
        },
        [&] {
          joiner.compare();
          read_texts();
        });
    auto joined = joiner.finish();
    if (!joined) return {};

    std::array<Sights, 2> sights;
    run_each(is_large && sight_bytes != decltype(sight_bytes){}, sides.size(), [&](std::size_t at) {
      if (sight_bytes[at].empty()) return;
      Listed& side = sides[at];
      sights[at] = read_plain_sights(
          sight_bytes[at], side.structure,
          {joined->state.structure, list_of_side(side.structure, *joined), std::move(side.values)});
    });
    joined->state.sights = join(sights[0], sights[1]);
    return DecodedPair{std::move(*joined), std::move(sides[0].structure),
                       std::move(sides[1].structure)};
  } catch (const Error&) {
    return {};
  }
}

std::array<Decoded, 2> decode_both(std::string_view first, std::string_view second) {
  std::array<Decoded, 2> both;
  run_both(
      std::min(first.size(), second.size()) >= parallel_file_bytes,
      [&] { both[0] = decode(first); }, [&] { both[1] = decode(second); });
  return both;
}

Preview preview(std::string_view bytes) {
  const Envelope envelope = unseal(bytes);
  Preview result{envelope.identity, read_registers(unpacked(envelope.registers)),
                 unpacked(envelope.shown), !envelope.waiting.blocks.empty(),
                 leaves_list_as_is(unpacked(envelope.sights))};
  count_checked(result.identity.payload, result.shown);
  return result;
}

Digest digest(const State& state) {
  const Identity& identity = state.identity;
  std::string summary;
  append_fixed(summary, identity.document);
  summary += static_cast<char>(identity.order);
  summary += static_cast<char>(identity.payload);
  const auto add = [&](std::string_view part) {
    const Digest hash = hash128(part);
    append_fixed(summary, hash.low);
    append_fixed(summary, hash.high);
  };
  add(write_registers(state.registers));
  add(write_columns(state.structure, identity.document).bytes);
  add(state.values);
  if (!state.sights.empty()) {
    std::string live;
    for (const Sight& sight : state.sights.live) append_fixed(live, sight.hash());
    std::string retired;
    for (const SightId id : state.sights.retired) append_fixed(retired, id);
    add(live);
    add(retired);
  }
  return hash128(summary);
}

}  // namespace fugue
