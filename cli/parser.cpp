#include "parser.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>

#include "help.hpp"

namespace fugue::cli {
namespace {

// "-", "-5" and "- a list item" are values.
bool looks_like_option(const std::string& word) {
  const std::size_t start = word.starts_with("--") ? 2 : 1;
  return word.starts_with('-') && word.size() > start &&
         std::isalpha(static_cast<unsigned char>(word[start])) != 0;
}

bool is_flag(const Command& command, const std::string& name) {
  return std::ranges::any_of(command.options, [&](const Option& option) {
    return option.name == name && option.value.empty();
  });
}

// CLI11 gives "++", "[a,b]" and other words a meaning of their own. File names and text must come
// through as they are, so it sees only their positions.
class MaskedWords {
 public:
  MaskedWords(const Command& command, std::span<const std::string> words) {
    bool has_options = true;
    for (const std::string& word : words) {
      if (has_options && word == "--") {
        has_options = false;
      } else if (has_options && looks_like_option(word)) {
        const std::size_t equals = word.starts_with("--") ? word.find('=') : std::string::npos;
        masked_.push_back(word.substr(0, equals));
        if (equals != std::string::npos) {
          if (is_flag(command, masked_.back())) refuse("{} takes no value", masked_.back());
          mask(word.substr(equals + 1));
        }
      } else {
        mask(word);
      }
    }
  }

  std::vector<std::string> for_parser() const { return {masked_.rbegin(), masked_.rend()}; }

  std::string unmask(const std::string& word) const {
    const auto found = values_.find(word);
    return found == values_.end() ? word : found->second;
  }

 private:
  void mask(std::string value) {
    // No real word holds a zero byte.
    masked_.push_back(std::string("w\0", 2) + std::to_string(values_.size()));
    values_[masked_.back()] = std::move(value);
  }

  std::vector<std::string> masked_;
  std::map<std::string, std::string> values_;
};

[[noreturn]] void refuse_usage(const Command& command, const std::string& cause) {
  refuse("{}; the form is `{}`, and `fugue {} --help` tells more", cause, usage_of(command),
         command.name);
}

[[noreturn]] void refuse_option(const Command& command, const std::string& word) {
  std::vector<std::string> names;
  for (const Option& option : command.options) names.push_back(option.name);
  const auto meant = nearest(word, names);
  if (meant) refuse("{} has no option {}; did you mean {}?", command.name, word, *meant);
  refuse_usage(command,
               text("there is no option {} (put -- before a value that starts with a dash)", word));
}

void assign_operands(const Command& command, const std::vector<std::string>& values,
                     Arguments& arguments) {
  using Count = Operand::Count;
  auto next = values.begin();
  for (const Operand& operand : command.operands) {
    if (next == values.end() && (operand.count == Count::one || operand.count == Count::many)) {
      refuse_usage(command, operand.name + " is missing");
    }
    while (next != values.end()) {
      if (next->empty() && operand.name != "STRING")
        refuse_usage(command, operand.name + " is empty");
      arguments.add(operand.name, *next++);
      if (operand.count == Count::one || operand.count == Count::optional) break;
    }
  }
  if (next != values.end()) refuse_usage(command, text("'{}' is one word too many", *next));
}

}  // namespace

Arguments parse(const Command& command, std::span<const std::string> words) {
  CLI::App app;
  app.allow_extras();
  for (const Option& option : command.options) {
    const std::string names =
        option.letter == 0 ? option.name : text("-{},{}", option.letter, option.name);
    option.value.empty() ? app.add_flag(names) : app.add_option(names);
  }

  const MaskedWords masked(command, words);
  Arguments arguments;
  try {
    app.parse(masked.for_parser());
  } catch (const CLI::CallForHelp&) {
    arguments.add("--help", {});
    return arguments;
  } catch (const CLI::ParseError& error) {
    const std::string message = error.what();
    refuse_usage(command, message.substr(0, message.find(':')) + " takes one value");
  }

  for (const Option& option : command.options) {
    for (const std::string& word : app.get_option(option.name)->results()) {
      const std::string value = masked.unmask(word);
      if (!option.value.empty() && value.empty()) refuse_usage(command, option.name + " is empty");
      arguments.add(option.name, value);
    }
  }
  std::vector<std::string> values;
  for (const std::string& word : app.remaining()) {
    if (word.starts_with('-')) refuse_option(command, word);
    values.push_back(masked.unmask(word));
  }
  assign_operands(command, values, arguments);
  return arguments;
}

}  // namespace fugue::cli
