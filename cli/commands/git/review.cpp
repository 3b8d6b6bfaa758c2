#include "git/review.hpp"

#include <utility>

#include "commands/git/commands.hpp"
#include "diff/show_diff.hpp"
#include "text/printable.hpp"
#include "text/tokens.hpp"

namespace fugue::cli {
namespace {

// On a terminal, with the words marked that the base lacks.
void show_side(const Context& context, std::string label, const std::string& lines,
               const std::string& base) {
  const std::string view = context.terminal.is_interactive(Terminal::Stream::output)
                               ? versions_view({base, lines}, context.has_colour()).back()
                               : printable(lines, "\n\t");
  if (view.empty()) context.print(text("{:>8} - (no lines here)", label));
  for (const std::string_view line : split_lines(view))
    context.terminal.write_output(
        text("{:>8} | {}\n", std::exchange(label, ""), line.substr(0, line.find('\n'))));
}

std::string_view why_whole(ReviewedPlace::Kind kind) {
  if (kind == ReviewedPlace::Kind::missing)
    return "one side removed it, renamed it or made it a link or a submodule";
  return kind == ReviewedPlace::Kind::binary
             ? "both sides changed it, and git takes it for binary"
             : "both sides changed it, and git stops at it as a whole; see its attributes and mode";
}

int review(Context& context, const Arguments& arguments) {
  const auto [merge, places] = review_merge(context.files, arguments.get("COMMIT"));
  for (const ReviewedPlace& place : places) {
    if (place.kind != ReviewedPlace::Kind::lines) {
      context.print(text("{}: {}", place.path, why_whole(place.kind)));
      continue;
    }
    context.print(text("{}:{}", place.path, place.line));
    show_side(context, "was", place.base, place.base);
    show_side(context, "ours", place.ours, place.base);
    show_side(context, "theirs", place.theirs, place.base);
    show_side(context, "result", place.result, place.base);
  }
  context.say(text("in {}, git would have stopped {}", merge,
                   places.empty() ? "nowhere" : "at " + counted(places.size(), "place")));
  return done;
}

}  // namespace

Command git_review_command() {
  return {"git review",
          "Show where git would have stopped in a merge, and what stands there",
          {{"COMMIT", "A merge; else the one under way, or HEAD", Operand::Count::optional}},
          {},
          "fugue git review",
          review};
}

}  // namespace fugue::cli
