#include "sync/model/tags.hpp"

#include <algorithm>

#include "crdt/hash.hpp"
#include "crdt/varint.hpp"
#include "io/file_system.hpp"
#include "merge/record/passages.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

constexpr std::string_view tag_digits =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
constexpr std::size_t time_size = 4;

std::string tag_register(Tag tag) {
  std::string name = "@";
  for (unsigned shift = 0; shift < tag_bits; shift += 6) name += tag_digits[tag >> shift & 63];
  return name;
}

// The saver whose passages in a span have the most text that this version has and another lacks.
const Saver* likely_writer(const FileText& file, Span span,
                           const std::vector<std::string>& versions, std::size_t version,
                           const std::vector<Saver>& savers) {
  std::vector<std::size_t> sizes(savers.size());
  file.positions().for_each(span, [&](const Stretch& stretch) {
    const std::uint64_t replica = file.positions().structure().id_of(stretch.keys.begin).replica;
    for (std::size_t at = 0; at < savers.size(); ++at) {
      if (((savers[at].tag ^ replica) & writer_bits) != 0) continue;
      for (const std::string_view line : split_lines(stretch.text)) {
        const auto has_it = [&](const std::string& text) {
          return text.find(line) != std::string::npos;
        };
        if (has_it(versions[version]) && !std::ranges::all_of(versions, has_it))
          sizes[at] += line.size();
      }
    }
  });
  const auto most = std::ranges::max_element(sizes);
  return most == sizes.end() || *most == 0
             ? nullptr
             : &savers[static_cast<std::size_t>(most - sizes.begin())];
}

}  // namespace

Tag tag_from_hash(std::uint64_t hash) {
  return static_cast<Tag>(hash >> (64 - tag_bits)) | 1;
}

void add_tag(State& state, const Saver& saver) {
  if (saver.tag == 0) return;
  std::string seconds;
  append_fixed(seconds,
               static_cast<std::uint64_t>(std::clamp<Time>(saver.time / one_second, 0, 0xFFFFFFFF)),
               time_size);
  const std::string name = tag_register(saver.tag);
  state.registers[name] = next_register(state.registers, name, std::move(seconds));
}

std::vector<Saver> savers_since(const Registers& before, const Registers& now) {
  std::vector<Saver> savers;
  for (auto entry = now.lower_bound("@"); entry != now.end() && entry->first.starts_with('@');
       ++entry) {
    const auto& [name, save] = *entry;
    Tag tag = 0;
    for (std::size_t at = name.size(); at-- > 1;) tag = tag << 6 | (tag_digits.find(name[at]) & 63);
    const auto old = before.find(name);
    if (name == tag_register(tag) && save.value.size() == time_size &&
        (old == before.end() || old->second < save))
      savers.push_back({tag, static_cast<Time>(read_fixed(save.value)) * one_second});
  }
  return savers;
}

std::uint64_t version_hash(const std::vector<std::string>& versions, std::size_t at) {
  std::uint64_t hash = at;
  for (const std::string& version : versions) hash = hash64(version, hash);
  return hash;
}

std::vector<VersionWriter> find_writers(const FileText& file, const Registers& registers,
                                        const std::vector<VersionWriter>& known) {
  const std::vector<Saver> savers = savers_since({}, registers);
  std::vector<VersionWriter> writers;
  for (const policy::Finding& overlap : file.open_findings()) {
    const std::vector<std::string> versions = overlap.versions();
    const auto patch = std::ranges::find_if(file.patches(), [&](const FileText::Patch& it) {
      return it.begin <= overlap.begin && overlap.end <= it.end;
    });
    std::vector<Saver> others = savers;
    std::vector<std::uint64_t> unknown;
    for (std::size_t at = 0; at < versions.size(); ++at) {
      const std::uint64_t version = version_hash(versions, at);
      const auto old = std::ranges::find(known, version, &VersionWriter::version);
      const Saver* saver = old != known.end() ? &old->saver
                           : patch != file.patches().end()
                               ? likely_writer(file, patch->span, versions, at, savers)
                               : nullptr;
      if (saver == nullptr) {
        unknown.push_back(version);
        continue;
      }
      writers.push_back({version, *saver});
      std::erase_if(others, [&](const Saver& it) { return it.tag == saver->tag; });
    }
    // A version that only takes text out has no passage to tell by.
    if (unknown.size() == 1 && others.size() == 1) writers.push_back({unknown[0], others[0]});
  }
  return writers;
}

}  // namespace fugue
