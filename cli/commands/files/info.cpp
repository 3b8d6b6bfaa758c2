#include <variant>

#include "commands/files/commands.hpp"
#include "crdt/limits.hpp"
#include "format/describe.hpp"
#include "inputs.hpp"
#include "merge/render/file_text.hpp"
#include "sync/model/synced_document.hpp"

namespace fugue::cli {
namespace {

using Fact = std::pair<std::string_view, std::variant<std::uint64_t, bool, std::string>>;

std::vector<Fact> facts_of(const Decoded& decoded, std::uint64_t bytes) {
  const auto& [state, layout] = decoded;
  const Structure& structure = state.structure;
  const bool is_text = state.identity.payload == Payload::text;
  std::vector<Fact> facts{{"document", hex(state.identity.document)},
                          {"digest", hex(digest(state))},
                          {"kind", std::string(is_text ? "text" : "list")},
                          {"order", std::string(order_name(state.identity.order))},
                          {"length", layout.shown},
                          {"waiting", layout.waiting},
                          {"nodes", count_keys(structure.nodes())},
                          {"runs", std::uint64_t{structure.runs.size()}},
                          {"tombstones", count_keys(structure.tombstones)},
                          {"tombstone_ranges", std::uint64_t{structure.tombstones.size()}},
                          {"replicas", std::uint64_t{structure.replicas.size()}},
                          {"bytes", bytes}};
  if (is_text) {
    const Form form = form_of(state.registers);
    facts.emplace_back("encoding", std::string(name_of(form.encoding)));
    facts.emplace_back("line_ends", std::string(name_of(form.line_ends)));
    facts.emplace_back("sights", std::uint64_t{state.sights.live.size()});
    facts.emplace_back("open_overlaps", std::uint64_t{open_overlaps(state, layout).size()});
  }
  if (!path_of(state.registers).empty()) {
    facts.emplace_back("path", std::string(path_of(state.registers)));
    facts.emplace_back("removed", is_removed(state));
  }
  return facts;
}

Json json_of(std::uint64_t value) {
  return Json::number(value);
}
Json json_of(bool value) {
  return Json::boolean(value);
}
Json json_of(const std::string& value) {
  return Json::string(value);
}

int info(Context& context, const Arguments& arguments) {
  const std::string path = arguments.get("STATE");
  const std::string bytes = context.read(path, max_file_bytes);
  Json::Members members;
  for (const Fact& fact : facts_of(decode_state(path, bytes), bytes.size())) {
    std::visit(
        [&](const auto& value) {
          members.emplace_back(fact.first, json_of(value));
          if (!arguments.has("--json")) context.print(text("{:<17}{}", fact.first, value));
        },
        fact.second);
  }
  if (arguments.has("--json")) context.print(Json::object(members).text());
  return done;
}

}  // namespace

Command info_command() {
  return {"info",
          "Show a state's document, digest and counts",
          {{"STATE", "A state or a delta"}},
          {{"--json", "", "Print one JSON object"}},
          "fugue info notes.fst",
          info};
}

}  // namespace fugue::cli
