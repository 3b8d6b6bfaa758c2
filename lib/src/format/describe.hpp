#pragma once

#include <string>
#include <string_view>

#include "crdt/layout.hpp"
#include "format/json.hpp"

namespace fugue {

std::string_view order_name(Order order);

// A state's runs, tombstones and registers.
Json state_json(const State& state, const Layout& layout);

// A state's tree in Graphviz's language, with a box for each stretch of a run.
std::string state_dot(const State& state, const Layout& layout);

}  // namespace fugue
