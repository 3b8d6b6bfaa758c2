#include "format/registers.hpp"

#include "format/column.hpp"

namespace fugue {

std::string write_registers(const Registers& registers) {
  std::string bytes;
  for (const auto& [name, entry] : registers) {
    append_item(bytes, name);
    append_varint(bytes, entry.counter);
    append_item(bytes, entry.value);
  }
  return bytes;
}

Registers read_registers(std::string_view bytes) {
  Registers registers;
  while (!bytes.empty()) {
    const std::string_view name = take_bytes(bytes, take_number(bytes));
    const std::uint64_t counter = take_number(bytes);
    const std::string_view value = take_bytes(bytes, take_number(bytes));
    require_sound(counter > 0 && (registers.empty() || registers.rbegin()->first < name),
                  "its registers are out of order");
    registers.emplace_hint(registers.end(), name, Register{counter, std::string(value)});
  }
  return registers;
}

}  // namespace fugue
