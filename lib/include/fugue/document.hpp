#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fugue/sequence.hpp"

namespace fugue {

/// How much Document::record changed, in code points.
struct Recorded {
  std::size_t added = 0;
  std::size_t removed = 0;
};

/// A replicated text. Indexes count code points from 0. See Sequence and Lattice for the rest.
///
///     auto mine = fugue::Document::from_text("milk\n");
///     auto yours = mine;
///     mine.insert(0, "tea\n");
///     yours.record("milk\neggs\n");
///     mine.join(yours);  // "tea\nmilk\neggs\n"
class Document : public Lattice<Document> {
 public:
  /// An empty text.
  explicit Document(Order order = Order::fuguemax);

  /// Starts from a text file's bytes, in any encoding that fugue(1) lists. Two starts from one
  /// text are one document. Throws for binary data.
  static Document from_text(std::string_view bytes, Order order = Order::fuguemax);

  /// The list as UTF-8 with LF line ends, which is what indexes count. Where recorded edits met, it
  /// has their characters side by side; show file_bytes() instead, or call settle_as_shown() first.
  /// A recorded byte that was not Unicode is one code point from U+DC80 to U+DCFF; see fst(5).
  std::string text() const;
  std::string text(std::size_t index, std::size_t count) const;

  /// The text as a file, in the encoding and with the line ends that were last recorded. At an
  /// open overlap, it has each side's lines whole.
  std::string file_bytes() const;

  /// Inserts UTF-8 at `index`, in logarithmic time. Throws where either is invalid.
  void insert(std::size_t index, std::string_view text);

  /// Makes file_bytes() equal to `bytes`, by the edits that a diff finds. The same edit recorded
  /// on two copies counts once. It settles the overlaps whose lines it changes. Throws for binary
  /// data.
  Recorded record(std::string_view bytes);

  /// Where this one's edits and those of `other` overlap, by line in the text of their join.
  std::vector<Overlap> overlaps(const Document& other) const;

  /// The overlaps of recorded edits that nobody has settled, by line in file_bytes().
  std::vector<OpenOverlap> open_overlaps() const;

  /// The close merges since the last edit, by line in file_bytes().
  std::vector<CloseMerge> close_merges() const;

  MergeRules rules() const;
  /// An edit like any other, which leaves the text as it is. Set the rules before copies part, as
  /// an edit is recorded for them. Throws for an unknown kind.
  void set_rules(const MergeRules& rules);

  /// Each settles the open overlap of this index, as an edit: with one of its versions, with all of
  /// them, or with lines of UTF-8. Any that shares lines with it is settled as it shows, and later
  /// ones move up. Each throws where there is no such overlap or version.
  void keep_version(std::size_t overlap, std::size_t version);
  void keep_all_versions(std::size_t overlap);
  void settle(std::size_t overlap, std::string_view text);

  /// Settles every overlap as file_bytes() shows it, so that text() has the same lines.
  void settle_as_shown();

 private:
  friend class Lattice<Document>;
  static constexpr Kind kind = Kind::text;

  explicit Document(Sequence&& sequence) : Lattice(std::move(sequence)) {}
  explicit Document(State&& state);
};

/// The text() of a saved Document, several times quicker than loading it.
std::string saved_text(std::string_view bytes);

struct MergedText {
  std::string bytes;
  std::vector<Overlap> overlaps;
};

/// Merges two versions of a text file that were edited from `base`, with no state. Both sides of
/// an overlap are kept: one after the other, or with a `marker_size` between git's conflict
/// markers.
MergedText merge_text(std::string_view base, std::string_view ours, std::string_view theirs,
                      std::size_t marker_size = 0);

struct MergeReport : MergedText {
  std::vector<CloseMerge> close_merges;
};

/// The same for any kind of file. Throws for an unknown kind.
MergeReport merge_text(std::string_view base, std::string_view ours, std::string_view theirs,
                       std::size_t marker_size, const MergeRules& rules);

/// The rules that a file's name asks for.
MergeRules rules_for_file(std::string_view path);

}  // namespace fugue
