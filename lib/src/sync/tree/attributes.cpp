#include "sync/tree/attributes.hpp"

#include <algorithm>
#include <fugue/error.hpp>
#include <optional>

#include "io/paths.hpp"
#include "sync/tree/glob.hpp"
#include "text/form.hpp"
#include "text/tokens.hpp"
#include "text/words.hpp"

namespace fugue {
namespace {

constexpr std::string_view ignore_value = "ignore";

// Takes a line's next word off it. One in double quotes may have blanks.
std::string take_field(std::string_view& line) {
  line = trimmed(line);
  if (!line.starts_with('"')) {
    const std::string_view word = line.substr(0, line.find_first_of(" \t"));
    line.remove_prefix(word.size());
    return std::string(word);
  }
  std::string word;
  std::size_t at = 1;
  for (; at < line.size() && line[at] != '"'; ++at) {
    if (line[at] == '\\' && at + 1 < line.size()) ++at;
    word += line[at];
  }
  line.remove_prefix(std::min(at + 1, line.size()));
  return word;
}

// Nothing where the rest of a line does not mention the attribute.
std::optional<std::string> attribute_value_in(std::string_view rest) {
  constexpr std::string_view assignment = "fugue=";
  std::optional<std::string> value;
  for (std::string word; !(word = take_field(rest)).empty();) {
    if (word.starts_with(assignment)) value = word.substr(assignment.size());
    if (word == "-fugue" || word == "!fugue" || word == "fugue") value = "";
  }
  return value;
}

}  // namespace

Attributes::Attributes(std::string_view attributes_file) {
  std::string text;
  try {
    text = read_text(attributes_file).content;
  } catch (const Error& error) {
    fault_ = error.what();
  }
  std::size_t number = 0;
  for (std::string_view line : split_lines(text)) {
    ++number;
    if (trimmed(line).starts_with('#')) continue;
    const std::string pattern = take_field(line);
    const std::optional<std::string> value = attribute_value_in(line);
    if (!value) continue;
    try {
      if (*value != ignore_value) policy::with_attribute({}, *value);
      lines_.push_back({pattern.substr(pattern.starts_with('/') ? 1 : 0),
                        pattern.find('/') != std::string::npos, *value});
    } catch (const Error& error) {
      if (fault_.empty())
        fault_ = "line " + std::to_string(number) + " has no effect: " + error.what() +
                 ", or else ignore";
    }
  }
}

std::string_view Attributes::value_for(const std::string& path) const {
  const auto last = std::find_if(lines_.rbegin(), lines_.rend(), [&](const Line& line) {
    return matches_glob(line.pattern, line.is_anchored ? path : name_of_path(path));
  });
  return last == lines_.rend() || path == attributes_file_name ? std::string_view() : last->value;
}

bool Attributes::ignores(const std::string& path) const {
  return value_for(path) == ignore_value;
}

policy::Rules Attributes::rules_for(const std::string& path, std::string_view bytes) const {
  return policy::with_attribute({&policy::kind_of_file(path, bytes)},
                                ignores(path) ? "" : value_for(path));
}

}  // namespace fugue
