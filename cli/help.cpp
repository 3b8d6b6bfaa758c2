#include "help.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "commands/all.hpp"

namespace fugue::cli {
namespace {

// The fewest letters to add, drop, change or swap with a neighbour.
std::size_t slips_between(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1,
                             cost[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

std::string usage_of(const Command& command) {
  std::string usage = "fugue " + command.name;
  for (const Operand& operand : command.operands) {
    const std::array forms{operand.name, "[" + operand.name + "]", operand.name + "...",
                           "[" + operand.name + "...]"};
    usage += " " + forms.at(static_cast<std::size_t>(operand.count));
  }
  return usage + (command.options.empty() ? "" : " [OPTIONS]");
}

std::string help_for(const Command& command) {
  std::string help = text("{}.\n\nUsage: {}\n\n", command.summary, usage_of(command));
  for (const Operand& operand : command.operands) {
    help += text("  {:<20} {}\n", operand.name, operand.help);
  }
  for (const Option& option : command.options) {
    const std::string letter = option.letter == 0 ? "" : text("-{}, ", option.letter);
    help += text("  {:<20} {}\n", text("{}{} {}", letter, option.name, option.value), option.help);
  }
  return help + text("  {:<20} Show this help\n\nExample: {}\n", "-h, --help", command.example);
}

std::string overview_of(const std::string& prefix) {
  std::string help =
      "fugue merges text that was edited apart.\n\n"
      "Usage: fugue COMMAND [ARGUMENTS]\n"
      "       fugue --version | --help\n";
  for (const Use& use : all_uses()) {
    std::string title = text("\n{}:\n", use.title);
    for (const Command& command : use.commands) {
      if (!command.name.starts_with(prefix)) continue;
      help += text("{}  {:<14} {}\n  {:<14}   {}\n", std::exchange(title, {}), command.name,
                   command.summary, "", command.example);
    }
  }
  return help +
         "\n`fugue COMMAND --help` gives a command's options, and `man fugue` the whole manual.\n"
         "For the first steps with notes, also on a phone, see `man fugue-start`.\n"
         "A download has these pages in its folder man/.\n"
         "A file named - is standard input or output. The exit status is 0 for done, 1 for no,\n"
         "and 2 for an error.\n";
}

std::optional<std::string> nearest(const std::string& word, const std::vector<std::string>& names) {
  std::optional<std::string> best;
  std::size_t least = word.size() < 5 ? 2 : 3;
  for (const std::string& name : names) {
    const bool is_prefix = word.size() > 2 && name.starts_with(word);
    const std::size_t slips = is_prefix ? 1 : slips_between(word.substr(0, 64), name);
    if (slips < least) {
      least = slips;
      best = name;
    }
  }
  return best;
}

}  // namespace fugue::cli
