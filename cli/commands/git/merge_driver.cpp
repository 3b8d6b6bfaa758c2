#include "commands/git/commands.hpp"
#include "crdt/limits.hpp"
#include "format/parallel.hpp"
#include "git/caller.hpp"
#include "git/driver.hpp"
#include "notices.hpp"
#include "outputs.hpp"

namespace fugue::cli {
namespace {

int merge_driver(Context& context, const Arguments& arguments) {
  const std::string ours = arguments.get("OURS");
  const std::string name = arguments.get("--path", ours);
  const std::size_t marker_size = arguments.size("--marker-size", usual_marker_size);
  if (marker_size == 0 || marker_size > max_marker_size) {
    refuse("{}: --marker-size is {}; give one from 1 to {}", name, marker_size, max_marker_size);
  }
  const auto style = marker_style_named(arguments.get("--marker-style", "merge"));
  if (!style)
    refuse("--marker-style is '{}'; give merge, diff3 or zdiff3", arguments.get("--marker-style"));
  const std::string out = arguments.get("--output", ours);
  if (ours == "-" && !arguments.has("--output"))
    refuse("OURS gets the result, so it must be a file");
  const std::string base = context.read(arguments.get("BASE"), max_file_bytes);
  const std::string theirs = context.read(arguments.get("THEIRS"), max_file_bytes);

  Outputs outputs(context, {out});
  if (is_scratch_of_git(out)) outputs.allow_loss();
  const std::string present =
      arguments.has("--output") ? context.read(ours, max_file_bytes) : outputs.existing(ours);
  const auto merged_as = [&](std::string_view attribute) {
    policy::Rules rules = rules_in_git(name, present, attribute);
    rules.is_strict = rules.is_strict || arguments.has("--strict");
    if (arguments.has("--keep-both")) {
      DriverResult both = drive_merge(base, present, theirs, rules, 0);
      // Only markers tell the merge that follows where its base has a conflict.
      if (both.overlaps.empty() || !is_making_a_base(name, marker_size)) return both;
    }
    DriverResult marked = drive_merge(base, present, theirs, rules, {marker_size, *style});
    if (!marked.has_markers || arguments.has("--marker-style")) return marked;
    const MarkerStyle asked = callers_marker_style();
    return asked == *style ? marked
                           : drive_merge(base, present, theirs, rules, {marker_size, asked});
  };
  const auto merged = [&] {
    const std::string path = arguments.get("--path");
    if (is_namesake(path, base, present, theirs))
      return merge_by_git(arguments.get("BASE"), ours, arguments.get("THEIRS"), marker_size);
    // Asking git takes as long as a merge, and most files have no attribute.
    std::string attribute;
    DriverResult usual;
    run_both(
        !path.empty(), [&] { usual = merged_as({}); },
        [&] { attribute = callers_attribute(context.files, path); });
    const bool is_usual = rules_in_git(name, present, attribute) == rules_in_git(name, present, {});
    return is_usual ? std::move(usual) : merged_as(attribute);
  };
  DriverResult result;
  try {
    result = naming(name, merged);
  } catch (const Error& error) {
    // Were one side left as the base, git would take the other for the only change.
    if (error.code() != Error::Code::system && is_making_a_base(name, marker_size)) {
      outputs.write(out, base);
      outputs.commit();
    }
    throw;
  }
  outputs.write(out, std::move(result.bytes));
  outputs.commit();

  if (result.left_encoding) tell_reencoded(context, name);
  tell_close_merges(context, name, result.close);
  tell_overlaps(context, name, result.overlaps);
  return result.has_markers ? answer_is_no : done;
}

}  // namespace

Command merge_driver_command() {
  return {"merge-driver",
          "Merge three versions of a text or a state, as git's merge driver",
          {{"BASE", "The common ancestor (%O)"},
           {"OURS", "Our version, which gets the result (%A)"},
           {"THEIRS", "Their version (%B)"}},
          {{"--path", "P", "The file's name, which gives its kind (%P)"},
           {"--strict", "", "Stop where two edits share a sentence, instead of combining them"},
           {"--marker-size", "N", "The length of conflict markers (%L); 7 by default"},
           {"--marker-style", "STYLE", "merge, diff3 or zdiff3; else as git's merge.conflictStyle"},
           {"--keep-both", "", "Keep both sides of an overlap, with no markers, and exit with 0"},
           {"--output", "FILE", "Write the result here, and leave OURS as it is", 'o'}},
          "fugue merge-driver base.md ours.md theirs.md",
          merge_driver};
}

}  // namespace fugue::cli
