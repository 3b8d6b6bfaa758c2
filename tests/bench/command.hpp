#pragma once

// Whole processes, as a person runs them.

#include <string>
#include <utility>
#include <vector>

#include "bench/measure.hpp"
#include "io/process.hpp"

namespace fugue::bench {

// Gives the output, and ends the benchmark on a failure.
inline std::string run(const std::vector<std::string>& words,
                       const Surroundings& surroundings = {}) {
  Finished result = run_program(words, surroundings);
  check(result.status == 0, words[0] + " " + words[1] + ": " + result.messages);
  return std::move(result.output);
}

inline Job command(const std::vector<std::string>& words, const Surroundings& surroundings = {}) {
  return [=] { run(words, surroundings); };
}

}  // namespace fugue::bench
