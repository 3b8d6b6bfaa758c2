#include "sync/store/file_bytes.hpp"

#include "crdt/values.hpp"
#include "sync/model/editions.hpp"

namespace fugue {
namespace {

std::string list_bytes(Objects& objects, const Digest& digest) {
  const State& state = objects.state(digest);
  return file_bytes(gather(state, objects.layout(digest).list()), form_of(state.registers));
}

}  // namespace

std::string bytes_of(Objects& objects, const Digest& state) {
  const State& whole = objects.state(state);
  return is_attachment(whole) ? "" : file_bytes(text_of(whole, objects.layout(state)));
}

std::string bytes_in(Objects& objects, const Checkout& file) {
  if (!file || file.blob) return {};
  if (const std::string* bytes = objects.text_at_hand(file.content)) return *bytes;
  if (file.drawn) return std::string(first_item(objects.state(file.drawn).values));
  std::string bytes = list_bytes(objects, file.base);
  if (objects.state(file.base).sights.live.empty() || hash128(bytes) == file.content) return bytes;
  return bytes_of(objects, file.base);
}

void set_bytes(Objects& objects, Checkout& file, const Digest& base, std::string_view bytes) {
  const State& state = objects.state(base);
  file.base = base;
  file.content = hash128(bytes);
  file.drawn = {};
  file.is_outdated = false;
  if (state.sights.live.empty() || list_bytes(objects, base) == bytes) return;
  std::string item;
  append_item(item, bytes);
  file.drawn = objects.put(
      first_state({state.identity.document, Order::fuguemax, Payload::items}, std::move(item)));
}

}  // namespace fugue
