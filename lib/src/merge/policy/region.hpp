#pragma once

// What the policy takes and gives. All of it is plain text: the policy knows no nodes.

#include <cstddef>
#include <cstdint>
#include <fugue/types.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace fugue::policy {

// In a base, this stands for text that both sides replaced, of which a state keeps no copy.
inline constexpr std::string_view lost_text = "\xEF\xBF\xBC";

// This ends a line of a base that both sides took from its place. Only its moved copy tells what it
// read, so nothing in it may go in silence.
inline constexpr std::string_view guessed_line = "\xEF\xBF\xBB";

// Where a stretch of a version comes from. Kinds that merge by their structure go by these instead
// of a base, as a base with lost text does not parse.
struct Source {
  std::size_t end = 0;       // It starts where the one before it ends.
  std::uint64_t origin = 0;  // Of its first byte. Bytes of one origin are one byte in all versions.
  std::uint64_t knowers = 0;  // A bit for each version whose writer has seen it.
  bool is_fresh = false;      // Its writer added it, or moved it here.
  bool replaces = false;      // Its writer put it in the place of text that others had seen.
};

// One writer's text.
struct Version {
  std::string text;
  std::string base{};  // What it started from, together with the versions before it.
  std::vector<Source> sources{};
  // What a state's list would have after just this version and those before it. It is empty for
  // the first, and for the last, where the part has it.
  std::string listed{};

  const Source& source_at(std::size_t offset) const;
  std::uint64_t origin_at(std::size_t offset) const;
  // The versions whose writers have seen all of these bytes, as bits.
  std::uint64_t knowers_of(std::size_t begin, std::size_t end) const;
  bool is_known_to(std::size_t version, std::size_t begin, std::size_t end) const {
    return (knowers_of(begin, end) >> version & 1) != 0;
  }
  // Whether any of them is.
  bool is_fresh(std::size_t begin, std::size_t end) const;
};

// One place in a file, with the text around it.
struct Part {
  std::vector<Version> versions;
  std::string_view before{};
  std::string_view after{};
  std::string_view listed{};                 // What a state's list has here; empty for git's texts.
  std::vector<std::string_view> arrivals{};  // Its lines that a save has moved here.
};

// Places that are decided together, since lines moved between them. Each has the same writers.
using Region = std::vector<Part>;

enum class Outcome : std::uint8_t { apart, close, overlap };

// A stretch of merged text in which edits were close, or overlap.
struct Finding {
  Outcome outcome = Outcome::overlap;
  Overlap::Kind cause = Overlap::Kind::inside_removed;
  std::string base{};
  std::vector<std::string> sides{};  // Each writer's lines here, in the order of the versions.
  std::string together{};            // What stands here if a person keeps all of them.
  bool hides = false;                // The text has just one of them.
  std::size_t begin = 0;
  std::size_t end = 0;
  // False where one side only added lines among those that the other took out. Its lines then
  // compete with none.
  bool has_alternatives = true;

  // The different sides, in an order that does not depend on who merges.
  std::vector<std::string> versions() const;
};

// A merged text. All that no finding names was apart.
struct Decision {
  std::string text;
  std::vector<Finding> findings{};  // Ascending.
  bool is_reordered = false;        // A rule asked for another order of lines than the list has.

  void add(std::string_view lines, Finding finding);
  void add(Decision more);
  std::string_view shown(const Finding& finding) const {
    return std::string_view(text).substr(finding.begin, finding.end - finding.begin);
  }
  bool has_overlap() const;
};

}  // namespace fugue::policy
