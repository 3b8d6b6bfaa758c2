#include "sync/plan/past_texts.hpp"

#include <algorithm>
#include <iterator>

#include "sync/store/history.hpp"

namespace fugue {
namespace {

// Newest first.
std::vector<PastText> versions_of(History& history, std::uint64_t document) {
  std::vector<PastText> past;
  Version oldest;
  history.scan([&](const Revision& it) {
    if (it.document != document) return true;
    if (it.cause == Cause::merged) {
      past.push_back({it.before, it.run, it.cause, it.saved});
    } else if (it.after && it.before.content != it.after.content) {
      past.push_back({it.after, it.run, it.cause, it.cause == Cause::local ? it.saved : it.run});
    }
    oldest = it.cause == Cause::merged ? it.after : it.before;
    return true;
  });
  if (oldest) past.push_back({oldest});
  return past;
}

// Reads the latest versions and the oldest, and of a long history only some between. A version
// that is left out is one that fugue has not seen, which can bring a line back but lose none.
void read_some(History& history, std::vector<PastText>& past, const Text& note) {
  constexpr std::size_t most_bytes = std::size_t{16} << 20;
  const std::size_t half =
      std::clamp<std::size_t>(most_bytes / (note.content.size() + 1) / 2, 2, 200);
  const std::size_t stride = past.size() / half + 1;
  std::vector<PastText> read;
  for (std::size_t at = 0; at < past.size(); ++at) {
    if (at >= half && at % stride != 0 && at + 1 < past.size()) continue;
    try {
      past[at].text = read_text(history.bytes_of(past[at].version), note.form).content;
    } catch (const Error&) {
      continue;  // Damage has cut it off.
    }
    // Its parent may be among those that are left out.
    if (at + 1 >= half) past[at].cause = Cause::local;
    read.push_back(std::move(past[at]));
  }
  past.assign(std::make_move_iterator(read.rbegin()), std::make_move_iterator(read.rend()));
}

}  // namespace

std::vector<PastText> past_texts(Ledger& ledger, std::uint64_t document, const Text& note) {
  History history(ledger);
  std::vector<PastText> past = versions_of(history, document);
  // A note that has not changed for as long as the history goes.
  if (const Checkout& file = ledger.at(document).file; past.empty() && file)
    past.push_back({version_of(file)});
  read_some(history, past, note);
  return past;
}

LineTexts lines_in(std::string_view text) {
  LineTexts lines;
  for (const std::string_view line : split_lines(text))
    lines.insert(line.substr(0, line.find('\n')));
  return lines;
}

}  // namespace fugue
