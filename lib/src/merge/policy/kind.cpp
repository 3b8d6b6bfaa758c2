#include "merge/policy/kind.hpp"

#include <algorithm>
#include <array>
#include <fugue/error.hpp>

namespace fugue::policy {

namespace kinds {
#define FUGUE_KIND(name) extern const Kind name;
#include "merge_kinds.inc"
#undef FUGUE_KIND
}  // namespace kinds

std::span<const Kind* const> all_kinds() {
  static constexpr std::array all{
#define FUGUE_KIND(name) &kinds::name,
#include "merge_kinds.inc"
#undef FUGUE_KIND
  };
  return all;
}

const Kind* kind_named(std::string_view name) {
  const auto found = std::ranges::find(all_kinds(), name, &Kind::name);
  return found == all_kinds().end() ? nullptr : *found;
}

const Kind& kind_of_file(std::string_view path, std::string_view text) {
  path.remove_prefix(path.find_last_of("/\\") + 1);
  const std::size_t dot = path.rfind('.');
  std::string ending =
      " " + std::string(path.substr(dot == std::string_view::npos ? 0 : dot)) + " ";
  for (char& c : ending) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c | 0x20) : c;
  const Kind* found = &kinds::prose;
  for (const Kind* kind : all_kinds()) {
    if (kind->recognises != nullptr && kind->recognises(text)) return *kind;
    if (kind->suffixes.starts_with(ending.substr(1)) ||
        kind->suffixes.find(ending) != std::string_view::npos)
      found = kind;
  }
  return *found;
}

Rules with_attribute(Rules rules, std::string_view value) {
  while (!value.empty()) {
    const std::string_view word = value.substr(0, value.find(','));
    value.remove_prefix(std::min(word.size() + 1, value.size()));
    if (word == "strict") {
      rules.is_strict = true;
    } else if (const Kind* kind = kind_named(word)) {
      rules.kind = kind;
    } else {
      std::string names;
      for (const Kind* known : all_kinds()) names.append(known->name).append(", ");
      throw Error(Error::Code::bad_argument,
                  "'" + std::string(word) + "' is no kind of file; give " + names + "or strict");
    }
  }
  return rules;
}

}  // namespace fugue::policy
