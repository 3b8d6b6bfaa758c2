#include "git/resolve.hpp"
#include "commands/git/commands.hpp"
#include "notices.hpp"

namespace fugue::cli {
namespace {

int resolve(Context& context, const Arguments& arguments) {
  const std::vector<Resolution> resolutions =
      resolve_unmerged(context.files, arguments.all("PATH"), arguments.has("--keep-both"));
  int status = done;
  for (const auto& [path, overlaps, obstacle, close] : resolutions) {
    tell_close_merges(context, path, close);
    tell_overlaps(context, path, overlaps);
    context.say(obstacle.empty() ? path + ": merged and staged"
                                 : text("{}: still unmerged: {}", path, obstacle));
    if (!obstacle.empty()) status = answer_is_no;
  }
  if (resolutions.empty()) {
    context.say("no file is unmerged");
  } else if (status == done) {
    context.say("`git status` says how to go on");
  }
  return status;
}

}  // namespace

Command git_resolve_command() {
  return {"git resolve",
          "Finish a merge that stopped because git ran without the driver",
          {{"PATH", "Files to merge; else those that are set to merge with fugue",
            Operand::Count::any}},
          {{"--keep-both", "", "Keep both sides of an overlap, with no markers"}},
          "fugue git resolve",
          resolve};
}

}  // namespace fugue::cli
