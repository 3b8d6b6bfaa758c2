#include "merge/policy/region.hpp"

#include <algorithm>

namespace fugue::policy {
namespace {

template <class Test>
bool any_source(const Version& version, std::size_t begin, std::size_t end, Test test) {
  for (auto at = std::ranges::upper_bound(version.sources, begin, {}, &Source::end); begin < end;
       ++at) {
    if (test(*at)) return true;
    begin = at->end;
  }
  return false;
}

}  // namespace

const Source& Version::source_at(std::size_t offset) const {
  return *std::ranges::upper_bound(sources, offset, {}, &Source::end);
}

std::uint64_t Version::origin_at(std::size_t offset) const {
  const Source* source = &source_at(offset);
  return source->origin + (offset - (source == sources.data() ? 0 : source[-1].end));
}

std::uint64_t Version::knowers_of(std::size_t begin, std::size_t end) const {
  std::uint64_t knowers = ~std::uint64_t{0};
  any_source(*this, begin, end, [&](const Source& it) { return (knowers &= it.knowers) == 0; });
  return knowers;
}

bool Version::is_fresh(std::size_t begin, std::size_t end) const {
  return any_source(*this, begin, end, [](const Source& it) { return it.is_fresh; });
}

std::vector<std::string> Finding::versions() const {
  std::vector<std::string> all = sides;
  std::ranges::sort(all, [](const std::string& a, const std::string& b) {
    return a.empty() != b.empty() ? b.empty() : a < b;
  });
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

void Decision::add(std::string_view lines, Finding finding) {
  finding.begin = text.size();
  finding.end = text.append(lines).size();
  findings.push_back(std::move(finding));
}

void Decision::add(Decision more) {
  is_reordered = is_reordered || more.is_reordered;
  for (Finding& finding : more.findings) {
    finding.begin += text.size();
    finding.end += text.size();
    findings.push_back(std::move(finding));
  }
  if (text.empty()) {
    text = std::move(more.text);
  } else {
    text += more.text;
  }
}

bool Decision::has_overlap() const {
  return std::ranges::count(findings, Outcome::overlap, &Finding::outcome) > 0;
}

}  // namespace fugue::policy
