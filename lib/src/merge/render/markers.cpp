#include "merge/render/markers.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <utility>

#include "diff/align.hpp"

#include "merge/render/findings.hpp"
#include "text/printable.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

class MarkedText {
 public:
  explicit MarkedText(std::size_t marker_size) : marker_size_(marker_size) {}

  std::size_t line() const { return line_; }
  std::string finish() { return std::move(text_); }

  void add(std::string_view text) {
    line_ += static_cast<std::size_t>(std::ranges::count(text, '\n'));
    text_ += text;
  }
  void add(Items lines) {
    for (const std::string_view it : lines) add(it);
  }
  void mark(char sign, std::string_view label = {}) {
    if (!text_.empty() && !text_.ends_with('\n')) add("\n");
    add(std::string(marker_size_, sign).append(label.empty() ? "" : " ").append(label) + "\n");
  }

 private:
  std::size_t marker_size_;
  std::string text_;
  std::size_t line_ = 1;
};

// Writes one overlap, and returns the line of its opening marker with an excerpt.
Overlap add_conflict(MarkedText& out, const policy::Finding& overlap, MarkerStyle style) {
  const auto our_lines = split_lines(overlap.sides.front());
  const auto their_lines = split_lines(overlap.sides.back());
  Items ours = our_lines;
  Items theirs = their_lines;
  Items tail;
  // Lines with which both begin or end stay outside the markers, as in git.
  if (style != MarkerStyle::diff3) {
    const auto head =
        static_cast<std::size_t>(std::ranges::mismatch(ours, theirs).in1 - ours.begin());
    out.add(ours.first(head));
    ours = ours.subspan(head);
    theirs = theirs.subspan(head);
    tail = ours.last(static_cast<std::size_t>(
        std::mismatch(ours.rbegin(), ours.rend(), theirs.rbegin(), theirs.rend()).first -
        ours.rbegin()));
    ours = ours.first(ours.size() - tail.size());
    theirs = theirs.first(theirs.size() - tail.size());
  }
  const Items quoted = ours.empty() ? theirs : ours;
  Overlap place{overlap.cause, out.line(), quoted.empty() ? "" : excerpt_of(quoted[0])};
  out.mark('<', "ours");
  out.add(ours);
  if (style != MarkerStyle::merge) {
    out.mark('|', "base");
    out.add(overlap.base);
  }
  out.mark('=');
  out.add(theirs);
  out.mark('>', "theirs");
  out.add(tail);
  return place;
}

}  // namespace

std::string between_markers(const std::vector<std::string>& versions, std::size_t marker_size) {
  MarkedText out(marker_size);
  for (const std::string& version : versions) {
    &version == versions.data() ? out.mark('<', "version 1") : out.mark('=');
    out.add(version);
  }
  out.mark('>', "version " + std::to_string(versions.size()));
  return out.finish();
}

bool has_version_markers(std::string_view text, std::size_t marker_size) {
  return std::ranges::any_of(split_lines(text), [&](std::string_view line) {
    return line.starts_with(std::string(marker_size, '<') + " version ") ||
           line.starts_with(std::string(marker_size, '>') + " version ");
  });
}

std::string with_markers(const FileText& file, std::size_t marker_size) {
  const std::string_view text = file.text();
  MarkedText out(marker_size);
  std::size_t copied = 0;
  for (const policy::Finding& overlap : file.open_findings()) {
    out.add(text.substr(copied, overlap.begin - copied));
    out.add(between_markers(overlap.versions(), marker_size));
    copied = overlap.end;
  }
  out.add(text.substr(copied));
  return out.finish();
}

TextMerge with_markers(const policy::Decision& decision, Markers markers) {
  const std::string_view text = decision.text;
  MarkedText out(markers.size);
  TextMerge merge;
  std::size_t copied = 0;
  for (const policy::Finding& finding : decision.findings) {
    out.add(text.substr(copied, finding.begin - copied));
    copied = finding.end;
    if (finding.outcome == policy::Outcome::close) {
      merge.close.push_back({out.line(), excerpt_of_first_line(decision.shown(finding))});
      out.add(decision.shown(finding));
    } else if (markers.size > 0) {
      merge.overlaps.push_back(add_conflict(out, finding, markers.style));
    } else {
      merge.overlaps.push_back(
          {finding.cause, out.line(), excerpt_of_first_line(finding.together)});
      out.add(finding.together);
    }
  }
  out.add(text.substr(copied));
  merge.text.content = out.finish();
  return merge;
}

}  // namespace fugue
