#include "sync/plan/listing.hpp"

#include <algorithm>

#include "merge/render/findings.hpp"
#include "sync/plan/overlaps.hpp"
#include "sync/store/history.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

// Whether a line is `pattern` with any text in the place of each mark for lost text.
bool fills(std::string_view line, std::string_view pattern) {
  const std::size_t first = pattern.find(policy::lost_text);
  if (first == std::string_view::npos) return line == pattern;
  const std::string_view tail =
      pattern.substr(pattern.rfind(policy::lost_text) + policy::lost_text.size());
  return first + tail.size() > 1 && line.size() >= first + tail.size() &&
         line.starts_with(pattern.substr(0, first)) && line.ends_with(tail);
}

// A state has no copy of what both sides replaced, but an earlier version of the file may.
std::optional<std::string> base_from_history(History& history, const std::string& path,
                                             const policy::Finding& overlap,
                                             std::string_view present) {
  constexpr int most_versions = 20;
  const std::vector<std::string_view> pattern = split_lines(overlap.base);
  std::optional<std::string> found;
  int tried = 0;
  history.scan_files(path, [&](const Revision& revision) {
    if (pattern.empty() || !revision.before || revision.before.blob) return !pattern.empty();
    const std::string text = read_text(history.bytes_of(revision.before)).content;
    const std::vector<std::string_view> lines = split_lines(text);
    for (auto at = lines.begin(); !found && (at = std::search(at, lines.end(), pattern.begin(),
                                                              pattern.end(), fills)) != lines.end();
         ++at) {
      std::string base;
      std::for_each(at, at + std::ssize(pattern), [&](std::string_view line) { base += line; });
      if (present.find(base) == std::string_view::npos &&
          std::ranges::count(overlap.sides, base) == 0)
        found = std::move(base);
    }
    return !found && ++tried < most_versions;
  });
  return found;
}

std::vector<OverlapDetails> details_of(Ledger& ledger, History& history, const Tracked& tracked) {
  const Bookkeeping& books = ledger.books;
  const FileText file(ledger.objects.state(tracked.state), ledger.objects.layout(tracked.state));
  std::vector<OverlapDetails> all;
  for (const policy::Finding& overlap : file.open_findings()) {
    OverlapDetails& details = all.emplace_back(OverlapDetails{known_base(overlap), {}});
    try {
      if (!details.before)
        details.before = base_from_history(history, tracked.file.path, overlap, file.text());
    } catch (const Error&) {
      // A damaged history only leaves that unknown.
    }
    const std::vector<std::string> versions = overlap.versions();
    for (std::size_t at = 0; at < versions.size(); ++at) {
      const auto writer =
          std::ranges::find(tracked.writers, version_hash(versions, at), &VersionWriter::version);
      const Saver saver = writer == tracked.writers.end() ? Saver() : writer->saver;
      const auto name = books.names.find(saver.tag);
      details.writers.push_back({name == books.names.end() ? "" : name->second, saver.time,
                                 saver.tag != 0 && saver.tag == books.card.tag});
    }
  }
  return all;
}

}  // namespace

std::vector<ListedFile> list_overlaps(Ledger& ledger, TreeView& tree, const std::string& path) {
  std::map<std::string, std::uint64_t> documents = documents_with_overlaps(ledger, tree, path);
  for (const FileOverlap& it : ledger.books.overlaps) {
    for (const std::uint64_t id : ledger.claimants(it.path)) {
      if (lies_in(it.path, path) && ledger.is_live(id) && !ledger.at(id).blob)
        documents.emplace(it.path, id);
    }
  }
  History history(ledger);
  std::vector<ListedFile> files;
  for (const auto& [name, id] : documents) {
    ledger.objects.trim();
    files.push_back({name, ledger.state_of(id), details_of(ledger, history, ledger.at(id)), {}});
    for (const FileOverlap& it : ledger.books.overlaps) {
      if (it.path == name) files.back().side_by_side.push_back(it.overlap);
    }
  }
  return files;
}

}  // namespace fugue
