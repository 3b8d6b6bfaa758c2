#include "sync/plan/half_written.hpp"

#include <algorithm>

#include "crdt/values.hpp"
#include "io/calendar.hpp"
#include "text/tokens.hpp"
#include "text/words.hpp"

namespace fugue {
namespace {

bool ends_inside_character(std::string_view bytes) {
  const std::string_view end = bytes.substr(bytes.size() - std::min<std::size_t>(bytes.size(), 3));
  for (std::size_t at = 0; at < end.size(); ++at) {
    const auto byte = static_cast<unsigned char>(end[at]);
    if (byte >= 0xC2 && first_code_point(end.substr(at)).size == 0) return true;
  }
  return false;
}

// Whether a text is empty, or ends in the middle of one of another's lines.
bool is_cut_off(std::string_view text, std::string_view other) {
  const std::string_view last = text.substr(text.rfind('\n') + 1);
  return text.empty() ||
         (!last.empty() && std::ranges::any_of(split_lines(other), [&](std::string_view line) {
           return line.starts_with(last) && !is_all_space(line.substr(last.size()));
         }));
}

// Whether a note ends otherwise than its base and its copy do. A person's edit may look so too.
bool lacks_end(std::string_view note, std::string_view base, std::string_view copy) {
  const std::string_view last = trimmed(base).substr(trimmed(base).rfind('\n') + 1);
  return base.empty() || note.find(last) == std::string_view::npos ||
         (!note.ends_with('\n') && copy.ends_with('\n'));
}

}  // namespace

bool is_half_written(const Text& note, std::string_view copy_bytes) {
  const Text copy = read_text(copy_bytes, note.form);
  const auto is_start = [](const Text& it, const Text& other) {
    return is_cut_off(it.content, other.content) ||
           (other.form.encoding == Encoding::utf8 &&
            ends_inside_character(file_bytes(it.content, it.form)));
  };
  return is_start(copy, note) || is_start(note, copy);
}

void await_winner(Ledger& ledger, std::uint64_t document, const Text& note, std::string_view base,
                  std::string_view copy, bool is_file) {
  std::vector<AwaitedWinner>& awaiting = ledger.books.carrying.awaiting_winners;
  std::erase_if(awaiting, [&](const AwaitedWinner& it) { return it.document == document; });
  std::optional<WinnerStart>& start =
      awaiting.emplace_back(AwaitedWinner{document, ledger.run}).start;
  const bool is_loser = is_file && copy == note.content;
  if (!is_loser && !lacks_end(note.content, base, copy)) return;
  const std::string bytes = is_loser ? "" : file_bytes(note.content, note.form);
  start = WinnerStart{bytes.size(), hash128(bytes)};
}

bool take_awaited_winner(Ledger& ledger, std::uint64_t document, std::string_view bytes,
                         Time saved) {
  std::vector<AwaitedWinner>& awaiting = ledger.books.carrying.awaiting_winners;
  const auto found = std::ranges::find(awaiting, document, &AwaitedWinner::document);
  if (found == awaiting.end()) return false;
  const AwaitedWinner it = *found;
  awaiting.erase(found);
  // A winner was saved before the conflict was found. Where the file has the time of its arrival
  // instead, that is soon after.
  return saved < it.since ||
         (saved - it.since < one_minute && it.start &&
          hash128(bytes.substr(0, static_cast<std::size_t>(it.start->size))) == it.start->digest);
}

}  // namespace fugue
