#include "merge/record/rules.hpp"

namespace fugue {
namespace {

constexpr std::string_view kind_register = "kind";
constexpr std::string_view strict_register = "strict";

const policy::Kind& kind_by_path(const Registers& registers) {
  return policy::kind_of_file(register_value(registers, "path"));
}

}  // namespace

policy::Rules rules_of(const Registers& registers) {
  const std::string_view name = register_value(registers, kind_register);
  const policy::Kind* kind = name.empty() ? &kind_by_path(registers) : policy::kind_named(name);
  // A later release may know more kinds. As code, such a file at least shows one version.
  return {kind != nullptr ? kind : policy::kind_named("code"),
          !register_value(registers, strict_register).empty()};
}

Registers rules_change(const Registers& registers, const policy::Rules& rules) {
  const policy::Rules old = rules_of(registers);
  Registers change;
  const auto set = [&](std::string_view name, std::string_view value) {
    change.emplace(name, next_register(registers, name, std::string(value)));
  };
  if (rules.kind != old.kind)
    set(kind_register, rules.kind == &kind_by_path(registers) ? "" : rules.kind->name);
  if (rules.is_strict != old.is_strict) set(strict_register, rules.is_strict ? "1" : "");
  return change;
}

}  // namespace fugue
