#include "commands/files/commands.hpp"
#include "commands/files/edit.hpp"
#include "merge/record/record.hpp"
#include "outputs.hpp"

namespace fugue::cli {
namespace {

int insert(Context& context, const Arguments& arguments) {
  const std::size_t index = arguments.size("INDEX");
  const std::uint64_t writer = arguments.number("--replica");
  const std::string string = arguments.get("STRING");
  return edit_state(context, arguments, [&](Replica& replica) {
    if (arguments.has("--replica")) replica.write_as(writer);
    replica.editor().insert(index, string, count_inserted(string));
  });
}

}  // namespace

Command insert_command() {
  return {"insert",
          "Insert a string at an index",
          {{"STATE", "The state to change"},
           {"INDEX", "Where, in code points from 0"},
           {"STRING", "The text, in UTF-8"}},
          {{"--replica", "N", "Write under this number instead of a random one"}, delta_option()},
          "fugue insert notes.fst 0 'Dear all, '",
          insert};
}

}  // namespace fugue::cli
