#include <algorithm>
#include <new>

#include "command.hpp"
#include "fugue/version.hpp"
#include "git/url.hpp"
#include "help.hpp"
#include "parser.hpp"

namespace fugue::cli {
namespace {

bool asks_for_help(const std::string& word) {
  return word == "--help" || word == "-h" || word == "help";
}

[[noreturn]] void refuse_command(const std::string& name, const std::vector<Command>& commands) {
  std::vector<std::string> names{"--help", "--version"};
  for (const Command& command : commands) names.push_back(command.name);
  std::optional<std::string> meant = nearest(name, names);
  if (!meant) meant = nearest("git " + name, names);
  if (meant) refuse("there is no command '{}'; did you mean `fugue {}`?", name, *meant);
  refuse("there is no command '{}'; `fugue --help` lists them", name);
}

int dispatch(Context& context, std::span<const std::string> words) {
  if (!words.empty() && words[0] == "--version") {
    context.print(text("fugue {}", version()));
    return done;
  }
  bool wants_help = !words.empty() && asks_for_help(words[0]);
  if (wants_help) words = words.subspan(1);

  std::vector<Command> commands = all_commands();
  std::string name;
  if (!words.empty() && words[0] == "git") {
    name = "git ";
    std::erase_if(commands,
                  [&](const Command& command) { return !command.name.starts_with(name); });
    words = words.subspan(1);
  }
  if (words.empty() || asks_for_help(words[0])) {
    wants_help = wants_help || !words.empty();
    const std::string overview = overview_of(name);
    wants_help ? context.terminal.write_output(overview) : context.terminal.write_message(overview);
    return wants_help ? done : failed;
  }

  name += words[0];
  const auto command = std::ranges::find(commands, name, &Command::name);
  if (command == commands.end()) refuse_command(name, commands);
  const Arguments arguments = wants_help ? Arguments() : parse(*command, words.subspan(1));
  if (!wants_help && !arguments.has("--help")) return command->run(context, arguments);
  context.terminal.write_output(help_for(*command));
  return done;
}

}  // namespace

int run(Context& context, const std::vector<std::string>& words) {
  try {
    for (const std::string& word : words) {
      // A URL that is taken for a path loses a slash after its scheme.
      if (const std::string name = shown_url(word); name != word)
        context.show_as(word.substr(word.find("//") + 1), name.substr(name.find("//") + 1));
    }
    return dispatch(context, words);
  } catch (const std::bad_alloc&) {
    context.terminal.write_message(
        "fugue: out of memory; close other programs, or split the document into parts\n");
  } catch (const std::exception& error) {
    context.say(text("fugue: {}", error.what()));
  }
  return failed;
}

}  // namespace fugue::cli
