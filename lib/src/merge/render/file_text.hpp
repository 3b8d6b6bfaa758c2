#pragma once

// The file's text: the list, except where sights show that edits met. There it has what the policy
// decides. It follows from the state alone, so it is the same on every device.

#include <fugue/types.hpp>
#include <string>
#include <vector>

#include "crdt/positions.hpp"
#include "merge/policy/kind.hpp"
#include "merge/regions/groups.hpp"
#include "text/form.hpp"

namespace fugue {

// Raised whenever a release draws some state in another way, so that a sync looks at its files
// anew.
inline constexpr std::uint64_t drawing_version = 5;

// The state must outlive it.
class FileText {
 public:
  // A span of the list, and the bytes that stand for it in the list's text and in the file's.
  struct Patch {
    Span span;
    std::size_t list_begin = 0;
    std::size_t list_end = 0;
    std::size_t begin = 0;
    std::size_t end = 0;
    bool has_overlap = false;
  };

  FileText(const State& state, const Layout& layout);

  const Positions& positions() const { return positions_; }
  const std::vector<Group>& groups() const { return groups_; }
  const policy::Rules& rules() const { return rules_; }
  const std::string& text() const { return is_drawn_ ? drawn_.text : positions_.text(); }
  const std::vector<Patch>& patches() const { return patches_; }

  // The byte of the file's text for one of the list's.
  std::size_t offset_of(std::size_t list_offset) const;

  // The open overlaps with their bytes, and the same for people.
  std::vector<policy::Finding> open_findings() const;
  std::vector<OpenOverlap> overlaps() const;
  std::vector<CloseMerge> close_merges() const;

  // For a save, which makes the next text. The groups, the patches and the rules stay.
  void drop_text() { positions_.drop_text(); }

 private:
  void draw_regions();
  void reopen_held(const Registers& registers);

  Positions positions_;
  std::vector<Group> groups_;
  policy::Rules rules_;
  std::vector<Patch> patches_;
  policy::Decision drawn_;
  bool is_drawn_ = false;  // Otherwise the text is the list's, and nothing is open.
};

// Each throws for a list of items.
Text text_of(const State& state, const Layout& layout);
Text text_of(const State& state);
std::string file_bytes(Text text);
void require_text(const Identity& identity);

// False where it is plain that no edits met, without a look at the text.
bool may_have_findings(const State& state);

// By line. A list of items has none.
std::vector<OpenOverlap> open_overlaps(const State& state, const Layout& layout);

}  // namespace fugue
