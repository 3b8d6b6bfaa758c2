#pragma once

// Finds the lines that a save took out at one place and put in at one other.

#include <map>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "merge/record/record.hpp"
#include "merge/record/sighting.hpp"

namespace fugue {

class MoveFinder {
 public:
  explicit MoveFinder(const FileText& file) : file_(file), list_(file.positions().text()) {}

  // An edit of the list's text. `text` must outlive this.
  void add(std::size_t begin, std::size_t end, std::string_view text, std::size_t new_begin);

  // The old places of the moved lines, by the bytes at which they now start.
  std::map<std::size_t, std::vector<OldPlace>> finish() const;

 private:
  // Whole lines with words, and the bytes at which they start.
  using Starts = std::unordered_map<std::string_view, std::size_t>;

  bool is_one_edit(std::size_t from, std::size_t to) const;
  std::vector<OldPlace> places_of(std::string_view line, std::size_t offset, bool is_edited) const;

  const FileText& file_;
  std::string_view list_;
  Starts removed_;
  Starts added_;
  std::vector<Hunk> edits_;
};

// For a kind that merges by its structure: the units that this save and earlier ones moved, as a
// sight lists them.
std::vector<Id> moved_units(const FileText& before, const Positions& after,
                            const std::vector<Touch>& touches);

}  // namespace fugue
