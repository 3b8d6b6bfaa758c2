#pragma once

// What stands in the text at an overlap.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "merge/policy/kind.hpp"

namespace fugue::policy {

// An overlap of each writer's whole lines. Where all versions stand, lines that they share stand
// once, and a line that one side removed comes back only to hold another side's new lines.
Decision overlap_of(std::string base, std::vector<std::string> sides, bool shows_one);

// One of the versions shows whole.
Decision whole_overlap(std::span<const Version> versions);

// Builds a merged text from pieces that need not be lines. Where the writers differ, it makes an
// overlap of the whole lines.
class Composer {
 public:
  Composer(std::size_t writers, bool shows_one) : writers_(writers), shows_one_(shows_one) {}

  void add(std::string_view text);
  // One text for each writer.
  void add_overlap(const std::vector<std::string>& texts);
  // Ends an overlap that is whole lines, so that the next one is another.
  void end_line();
  Decision finish();

 private:
  std::size_t writers_;
  bool shows_one_;
  Decision decision_;
  std::vector<std::string> open_;  // Each writer's lines so far, while an overlap is being built.
};

// The bytes of a text at which something can start, and the likeliest.
struct Window {
  std::size_t from = 0;
  std::size_t near = 0;
  std::size_t to = 0;
};

// Opens an earlier overlap again in a later decision, where that still has the lines that it
// showed. If they are gone, it counts as settled, unless it hides a version.
void reopen(Decision& decision, Finding overlap, std::string_view shown, Window window);

}  // namespace fugue::policy
