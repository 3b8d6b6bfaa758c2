#pragma once

// The sights of a save, in place of all whose spans it touches. They have the lines that it changed
// and one line on either side, so that they meet the sights of a concurrent save wherever git's
// hunks would. Front matter is one sight, and so is a file that merges by its structure.

#include <map>
#include <set>
#include <vector>

#include "merge/render/file_text.hpp"

namespace fugue {

// One edit of a save, in the list as it is afterwards.
struct Touch {
  Span span;
  Position inserted = 0;   // How many of the span's nodes are new,
  std::size_t begin = 0;   // and the bytes
  std::size_t end = 0;     // that they have in the text.
  bool ends_line = false;  // What it removed ends in a line break.
};

struct Save {
  std::vector<Touch> touches;  // Ascending.
  // The lines that it moved, by the bytes at which they now start.
  std::map<std::size_t, std::vector<OldPlace>> came;
  std::vector<Id> moved_units{};  // As a sight lists them.
};

// It also renews the sights that met, or that others' edits have changed, so that the deleted text
// in them goes.
Sights sight_save(const Save& save, const FileText& before, const Sights& known,
                  const Positions& after);

}  // namespace fugue
