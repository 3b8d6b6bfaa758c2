#include "git/driver.hpp"

#include <optional>
#include <utility>

#include "format/codec.hpp"
#include "format/envelope.hpp"
#include "git/conflicted_base.hpp"
#include "git/state_merge.hpp"
#include "io/file_system.hpp"
#include "merge/merge.hpp"
#include "merge/record/record.hpp"

namespace fugue {
namespace {

Decoded decode_side(std::string_view side, std::string_view bytes) {
  return naming(side, [&] { return decode(bytes); });
}

DriverResult merge_state_files(std::string_view base_bytes, std::string_view our_bytes,
                               std::string_view their_bytes) {
  const Decoded ours = decode_side("our version", our_bytes);
  const Decoded theirs = decode_side("their version", their_bytes);
  std::optional<Decoded> base;
  if (!base_bytes.empty()) base = decode_side("the base version", base_bytes);
  Merged merged = merge_from_base(base, ours, theirs);
  return {encode(merged.state, merged.layout), std::move(merged.overlaps), false, false,
          std::move(merged.close)};
}

}  // namespace

std::optional<MarkerStyle> marker_style_named(std::string_view name) {
  if (name == "merge") return MarkerStyle::merge;
  if (name == "diff3") return MarkerStyle::diff3;
  if (name == "zdiff3") return MarkerStyle::zdiff3;
  return {};
}

bool is_namesake(std::string_view path, std::string_view base, std::string_view ours,
                 std::string_view theirs) {
  return (path.ends_with(".fst") || path.ends_with(".FST")) && !looks_like_state(base) &&
         !looks_like_state(ours) && !looks_like_state(theirs);
}

DriverResult drive_merge(std::string_view base, std::string_view ours, std::string_view theirs,
                         const policy::Rules& rules, Markers markers) {
  if (looks_like_state(base) || looks_like_state(ours) || looks_like_state(theirs)) {
    return merge_state_files(base, ours, theirs);
  }
  const Text old = read_text(base);
  TextMerge merge = merge_over_conflicts(old, read_text(ours, old.form),
                                         read_text(theirs, old.form), rules, markers);
  const bool has_markers = markers.size > 0 && !merge.overlaps.empty();
  const bool left_encoding = !fits(merge.text.content, merge.text.form.encoding);
  return {file_bytes(std::move(merge.text)), std::move(merge.overlaps), has_markers, left_encoding,
          std::move(merge.close)};
}

policy::Rules rules_in_git(std::string_view path, std::string_view bytes,
                           std::string_view attribute) {
  const bool has_value = attribute != "unspecified" && attribute != "unset" && attribute != "set";
  return policy::with_attribute({&policy::kind_of_file(path, bytes)}, has_value ? attribute : "");
}

}  // namespace fugue
