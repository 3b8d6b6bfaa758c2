#include "sync/model/card.hpp"

#include "crdt/values.hpp"
#include "crdt/varint.hpp"
#include "format/column.hpp"
#include "format/envelope.hpp"
#include "io/file_system.hpp"

namespace fugue {
namespace {

constexpr std::string_view card_magic("\xF5\x44\0", 3);

}  // namespace

std::string encode_card(const Card& card) {
  std::string bytes(card_magic);
  append_fixed(bytes, card.tag, 4);
  append_varint(bytes, card.number);
  append_fixed(bytes, static_cast<std::uint64_t>(card.time / one_second), 4);
  append_fixed(bytes, card.summary);
  append_varint(bytes, card.has_all_blobs ? 1 : 0);
  append_item(bytes, card.name);
  append_checksum(bytes);
  return bytes;
}

// A later release may add fields at the end.
Card decode_card(std::string_view bytes) {
  std::string_view body = checked_body(bytes);
  require_sound(take_bytes(body, card_magic.size()) == card_magic, "it is no card");
  Card card;
  card.tag = static_cast<Tag>(read_fixed(take_bytes(body, 4)));
  card.number = take_number(body);
  card.time = static_cast<Time>(read_fixed(take_bytes(body, 4))) * one_second;
  card.summary = read_fixed(take_bytes(body, 8));
  card.has_all_blobs = (take_number(body) & 1) != 0;
  card.name = take_bytes(body, take_number(body));
  require_sound(card.name.size() <= max_device_name && card.number >> 62 == 0, "it is senseless");
  return card;
}

}  // namespace fugue
