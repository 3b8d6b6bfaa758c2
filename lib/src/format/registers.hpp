#pragma once

#include <string>
#include <string_view>

#include "crdt/state.hpp"

namespace fugue {

// The content of a file's section of registers.
std::string write_registers(const Registers& registers);
Registers read_registers(std::string_view bytes);

}  // namespace fugue
