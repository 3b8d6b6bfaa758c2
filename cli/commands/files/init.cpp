#include "commands/files/commands.hpp"
#include "inputs.hpp"
#include "merge/record/record.hpp"
#include "merge/record/rules.hpp"
#include "outputs.hpp"

namespace fugue::cli {
namespace {

int init(Context& context, const Arguments& arguments) {
  const Order order = order_in(arguments);
  const std::string source = arguments.get("TEXT");
  if ((source.empty() || source == "-") && !arguments.has("--output")) {
    refuse("the state needs a name; give a text file, or -o STATE");
  }
  const std::string path = arguments.get("--output", state_name_for(source));
  Text start;
  if (!source.empty()) {
    start = naming(input_name(source),
                   [&, bytes = read_text_file(context, source)] { return read_text(bytes); });
  }
  const std::size_t length = count_code_points(start.content);
  const policy::Rules rules{&policy::kind_of_file(source, start.content)};
  State state = start_document(std::move(start), order);
  state.registers.merge(rules_change(state.registers, rules));
  std::string bytes = encode(state);

  Outputs outputs(context, {path});
  outputs.create_state(path, std::move(bytes), arguments);
  outputs.commit();
  if (path != "-") context.say(text("{}: created with {}", path, counted(length, "character")));
  return done;
}

}  // namespace

Command init_command() {
  return {
      "init",
      "Make a new state from a text file",
      {{"TEXT", "The text to start from; without it the state is empty", Operand::Count::optional}},
      {{"--output", "STATE", "Where to write it; notes.txt gives notes.fst", 'o'},
       order_option(),
       force_option()},
      "fugue init notes.txt",
      init};
}

}  // namespace fugue::cli
