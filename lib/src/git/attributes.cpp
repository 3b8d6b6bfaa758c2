#include "git/attributes.hpp"

#include <algorithm>

#include "text/tokens.hpp"

namespace fugue {
namespace {

constexpr std::string_view merge_attribute = "merge=fugue";
constexpr std::string_view diff_attribute = "diff=fugue";
constexpr std::string_view blanks = " \t\r\n";

// A line's pattern and then its attributes; nothing for a comment.
std::vector<std::string_view> fields_of(std::string_view line) {
  std::vector<std::string_view> fields;
  for (std::size_t at = 0; (at = line.find_first_not_of(blanks, at)) != std::string_view::npos;) {
    if (fields.empty() && line[at] == '#') break;
    std::size_t end = at;
    if (fields.empty() && line[at] == '"') {
      for (++end; end < line.size() && line[end] != '"'; ++end) end += line[end] == '\\' ? 1U : 0U;
    }
    end = std::min(line.find_first_of(blanks, end), line.size());
    fields.push_back(line.substr(at, end - at));
    at = end;
  }
  return fields;
}

bool has(const std::vector<std::string_view>& fields, std::string_view attribute) {
  return !fields.empty() && std::find(fields.begin() + 1, fields.end(), attribute) != fields.end();
}

// A pattern as git reads it back: in C's quotes where it has blanks or starts oddly.
std::string quoted(std::string pattern) {
  if (pattern.starts_with('!') || pattern.starts_with("[attr]")) pattern.insert(0, "\\");
  if (pattern.find_first_of(" \t\r\n\"") == std::string::npos && !pattern.starts_with('#'))
    return pattern;
  std::string result = "\"";
  for (const char c : pattern) {
    const std::size_t special = std::string_view("\t\r\n\"\\").find(c);
    if (special != std::string_view::npos) result += '\\';
    result += special == std::string_view::npos ? c : "trn\"\\"[special];
  }
  return result + '"';
}

// The reverse, for the escapes that it writes.
std::string unquoted(std::string_view field) {
  if (field.size() < 2 || !field.starts_with('"') || !field.ends_with('"')) {
    return std::string(field);
  }
  std::string pattern;
  for (std::size_t at = 1; at + 1 < field.size(); ++at) {
    if (field[at] != '\\') {
      pattern += field[at];
      continue;
    }
    const std::size_t special = std::string_view("trn").find(field[++at]);
    pattern += special == std::string_view::npos ? field[at] : "\t\r\n"[special];
  }
  return pattern;
}

}  // namespace

std::string with_fugue_attributes(std::string file, const std::vector<std::string>& patterns) {
  const std::string_view line_end = file.find("\r\n") == std::string::npos ? "\n" : "\r\n";
  const auto add = [&](const std::string& pattern, std::initializer_list<std::string_view> wanted) {
    const bool is_there = std::ranges::any_of(split_lines(file), [&](std::string_view line) {
      const auto fields = fields_of(line);
      return std::ranges::all_of(wanted, [&](std::string_view one) { return has(fields, one); }) &&
             fields[0] == pattern;
    });
    if (is_there) return;
    if (!file.empty() && !file.ends_with('\n')) file += line_end;
    file += pattern;
    for (const std::string_view attribute : wanted) file.append(" ").append(attribute);
    file += line_end;
  };
  add(std::string(state_pattern), {merge_attribute, diff_attribute, "-text"});
  for (const std::string& pattern : patterns) add(quoted(pattern), {merge_attribute});
  return file;
}

std::string without_fugue_attributes(std::string_view file) {
  std::string result;
  for (const std::string_view line : split_lines(file)) {
    auto fields = fields_of(line);
    if (!has(fields, merge_attribute) && !has(fields, diff_attribute)) {
      result += line;
      continue;
    }
    const bool is_for_states = fields[0] == state_pattern;
    std::erase_if(fields, [&](std::string_view field) {
      return field == merge_attribute || field == diff_attribute ||
             (is_for_states && field == "-text");
    });
    if (fields.size() < 2) continue;
    for (const std::string_view& field : fields)
      result.append(&field == fields.data() ? "" : " ").append(field);
    result += line.substr(line.find_last_not_of("\r\n") + 1);
  }
  return result;
}

bool keeps_line_ends(std::string_view file, std::string_view pattern) {
  bool keeps = false;
  for (const std::string_view line : split_lines(file)) {
    const auto fields = fields_of(line);
    if (fields.empty() || (fields[0] != pattern && fields[0] != "*")) continue;
    if (has(fields, "text") || has(fields, "text=auto")) keeps = false;
    if (has(fields, "-text") || has(fields, "binary")) keeps = true;
  }
  return keeps;
}

std::vector<WrittenPattern> fugue_patterns(std::string_view file) {
  std::vector<WrittenPattern> patterns;
  for (const std::string_view line : split_lines(file)) {
    const auto fields = fields_of(line);
    if (has(fields, merge_attribute))
      patterns.push_back({std::string(fields[0]), unquoted(fields[0])});
  }
  return patterns;
}

}  // namespace fugue
