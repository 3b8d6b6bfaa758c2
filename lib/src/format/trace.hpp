#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "crdt/state.hpp"

namespace fugue {

// An editing history, in the JSON form that fugue(1) describes under `import`.
struct Trace {
  struct Patch {
    std::size_t index = 0;
    std::size_t deleted = 0;
    std::string inserted;
  };
  struct Transaction {
    std::uint64_t agent = 0;
    std::vector<std::size_t> parents;  // Earlier transactions; unused in a sequential trace.
    std::vector<Patch> patches;
  };

  bool concurrent = false;
  std::string start;
  std::optional<std::string> end;
  std::vector<Transaction> transactions;
};

Trace parse_trace(std::string_view json);

// The last transaction's state. Throws where it does not have the text that the trace expects.
State replay(const Trace& trace, Order order);

}  // namespace fugue
