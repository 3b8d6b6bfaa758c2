#include "inputs.hpp"

#include "crdt/limits.hpp"
#include "format/describe.hpp"
#include "format/envelope.hpp"
#include "io/paths.hpp"

namespace fugue::cli {

bool is_text_file(const std::string& path, std::string_view bytes) {
  return !bytes.empty() && !bytes.starts_with('\xF5') &&
         bytes.substr(0, 8000).find('\0') == std::string_view::npos && path != "-" &&
         state_name_for(path) != path;
}

Decoded decode_state(const std::string& path, std::string_view bytes) {
  if (is_text_file(path, bytes)) {
    refuse(
        "{0}: it is a text file, not a state; use {2}, which `fugue init {1}` makes and "
        "`fugue record {2} {1}` keeps up to date",
        path, typed(path), typed(state_name_for(path)));
  }
  return naming(input_name(path), [&] { return decode(bytes); });
}

void require_no_state(const std::string& path, std::string_view bytes) {
  if (looks_like_state(bytes)) {
    refuse(
        "{}: it is a state, where a text file belongs; check the order of the names, or get "
        "its text with `fugue export {}`",
        input_name(path), typed(path));
  }
}

Decoded read_state(Context& context, const std::string& path) {
  return decode_state(path, context.read(path, max_file_bytes));
}

std::string read_text_file(Context& context, const std::string& path) {
  std::string bytes = context.read(path, max_value_bytes);
  require_no_state(path, bytes);
  return bytes;
}

std::string state_name_for(const std::string& path) {
  const std::string_view name = name_of_path(path);
  const std::size_t dot = name.rfind('.');
  const std::size_t ending = dot == std::string_view::npos || dot == 0 ? 0 : name.size() - dot;
  return path.substr(0, path.size() - ending) + ".fst";
}

void require_joinable(const std::string& first, const Identity& a, const std::string& second,
                      const Identity& b) {
  naming(input_name(second), [&] {
    if (a.payload != b.payload) require_same_document(a, b);
  });
  if (a == b) return;
  refuse("{}: it is a state of another document than {}; check the names{}", input_name(second),
         input_name(first),
         a.payload == Payload::text ? ", or fold its text in with `fugue merge --unrelated`" : "");
}

Option order_option() {
  return {"--order", "ORDER", "fuguemax (the default) or fugue"};
}

Order order_in(const Arguments& arguments) {
  const std::string name = arguments.get("--order", "fuguemax");
  for (const Order order : {Order::fuguemax, Order::fugue}) {
    if (order_name(order) == name) return order;
  }
  refuse("--order is '{}'; give fuguemax or fugue", name);
}

}  // namespace fugue::cli
