#pragma once

// Finds the places in a merge where git's own rules would have stopped, and what stands there now.

#include <cstdint>
#include <string>
#include <vector>

#include "io/file_system.hpp"

namespace fugue {

struct ReviewedPlace {
  enum class Kind : std::uint8_t {
    lines,
    binary,   // Git merges no file that it takes for binary, such as a state.
    missing,  // One side has no such file.
    whole,    // Git stops at it although its lines merge, as an attribute can have it do.
  };

  std::string path;
  Kind kind = Kind::lines;
  std::size_t line = 0;  // In the result, from 1.
  std::string base{};
  std::string ours{};
  std::string theirs{};
  std::string result{};
};

struct Review {
  std::string merge;  // As a message calls it.
  std::vector<ReviewedPlace> places;
};

// With no commit, it takes the merge, squash, rebase, cherry-pick or revert under way, or else
// HEAD.
Review review_merge(FileSystem& files, const std::string& commit);

}  // namespace fugue
