#include "sync/plan/conflict_copies.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "diff/diff.hpp"
#include "io/calendar.hpp"
#include "merge/policy/policy.hpp"
#include "merge/record/record.hpp"
#include "merge/record/rules.hpp"
#include "merge/render/file_text.hpp"
#include "sync/model/conflict_names.hpp"
#include "sync/model/messages.hpp"
#include "sync/model/synced_document.hpp"
#include "sync/plan/concerns.hpp"
#include "sync/plan/copy_base.hpp"
#include "sync/plan/half_written.hpp"
#include "sync/plan/saves.hpp"
#include "sync/plan/wording.hpp"
#include "sync/store/file_bytes.hpp"
#include "sync/store/history.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

// A carrier brings a copy and its note within a minute.
bool has_just_come(const Ledger& ledger, const LocalFile& copy) {
  return ledger.run - copy.seen.changed < one_minute;
}

// A line with words that each side has once, and the merge twice; empty where there is none.
std::string doubled_line(const std::array<std::string_view, 3>& merge_and_sides) {
  std::map<std::string_view, std::array<std::size_t, 3>> counts;
  for (std::size_t at = 0; at < merge_and_sides.size(); ++at) {
    for (const std::string_view line : split_lines(merge_and_sides.at(at)))
      ++counts[line.substr(0, line.find('\n'))].at(at);
  }
  for (const auto& [line, count] : counts) {
    if (count == std::array<std::size_t, 3>{2, 1, 1} && !wording_of(line, true).empty())
      return std::string(line);
  }
  return {};
}

std::string outside_overlaps(const policy::Decision& decision) {
  std::string text;
  std::size_t copied = 0;
  for (const policy::Finding& it : decision.findings) {
    if (it.outcome != policy::Outcome::overlap) continue;
    text.append(decision.text, copied, it.begin - copied);
    copied = it.end;
  }
  return text.append(decision.text, copied);
}

// The first line of a text that another lacks; empty where there is none.
std::string line_only_in(std::string_view text, std::string_view other) {
  for (const Hunk& hunk : diff_whole_lines(other, text)) {
    for (const std::string_view line : split_lines(text.substr(hunk.new_begin, hunk.added()))) {
      if (!is_all_space(line) && other.find(line) == std::string_view::npos)
        return std::string(line.substr(0, line.find('\n')));
    }
  }
  return {};
}

// Of the notes that have or had the copy's name, the latest whose text it continues, or else the
// one that has the name now.
std::optional<std::uint64_t> note_of(Ledger& ledger, const LocalFile& copy) {
  const std::string path = original_of_copy(copy.path);
  const Ledger::Ids live = ledger.live_claimants(path);
  Ledger::Ids ids = live;
  for (std::vector<Predecessor> earlier = ledger.predecessors_at(path); !earlier.empty();
       earlier.pop_back())
    ids.push_back(earlier.back().document);
  std::erase_if(ids, [&](std::uint64_t id) {
    return ledger.find(id) == nullptr || ledger.is_absorbed(id) || ledger.at(id).blob;
  });
  const auto alike = std::ranges::find_if(ids, [&](std::uint64_t id) {
    return is_same_note(bytes_of(ledger.objects, ledger.at(id).state),
                        text_in(ledger.objects, copy));
  });
  if (alike != ids.end()) return *alike;
  return !ids.empty() && std::ranges::count(live, ids[0]) > 0 ? std::optional(ids[0])
                                                              : std::nullopt;
}

}  // namespace

void set_copies_apart(Ledger& ledger, TreeView& tree, Scan& scan, Report& report) {
  Carrying& carrying = ledger.books.carrying;
  const bool is_first_look = carrying.since == 0;
  if (is_first_look) {
    carrying.since = ledger.run;
    ledger.load_all();
    for (const auto& [id, tracked] : ledger.loaded) {
      if (!tracked.file.blob && !original_of_copy(tracked.file.path).empty())
        carrying.old_copies.insert(tracked.file.path);
    }
  }
  std::erase_if(scan.fresh, [&](const LocalFile& file) {
    ledger.objects.trim();
    // Another computer's report is no note.
    if (original_of_copy(file.path).empty() || file.blob)
      return text_in(ledger.objects, file).starts_with(report_note_head);
    if (is_first_look) carrying.old_copies.insert(file.path);
    if (!carrying.old_copies.contains(file.path)) scan.copies.push_back(file);
    return true;
  });
  std::ranges::stable_sort(scan.copies, {}, [](const LocalFile& it) { return it.seen.modified; });
  // The copy tells what has become of a note, so no editor is suspected of it.
  for (const LocalFile& copy : scan.copies) {
    for (const std::uint64_t id : ledger.live_claimants(original_of_copy(copy.path)))
      ledger.at(id).file.trail.clear();
  }
  if (!scan.is_whole) return;
  std::erase_if(carrying.old_copies,
                [&](const std::string& path) { return tree.status(path).kind != FileKind::file; });
  for (const std::string& path : carrying.old_copies)
    report.tell(Notice::Kind::conflict_copy, path, Reason::old_conflict_copy,
                {original_of_copy(path)});
}

bool is_being_replaced(Ledger& ledger, const Scan& scan, const Checkout& file) {
  return std::ranges::any_of(scan.copies, [&](const LocalFile& copy) {
    return (has_just_come(ledger, copy) || copy.content == file.content) &&
           original_of_copy(copy.path) == file.path;
  });
}

void list_received_copies(Ledger& ledger) {
  for (const auto& [id, growth] : ledger.changed) {
    const Tracked& tracked = ledger.at(id);
    if (growth.has_new_path && !tracked.blob && !original_of_copy(tracked.path).empty())
      ledger.books.carrying.old_copies.insert(tracked.path);
  }
}

bool merge_copy(Ledger& ledger, std::uint64_t document, const LocalFile& copy, Report& report,
                bool is_requested) {
  Objects& objects = ledger.objects;
  const Tracked& tracked = ledger.at(document);
  const Digest before = tracked.state;
  const Text note = text_of(objects.state(before), objects.layout(before));
  const CopyBase base = find_copy_base(ledger, document, note, copy, is_requested);
  if (base.is_repeat) return false;
  const std::string bytes = objects.text(copy.content);

  const std::string text = read_text(bytes, note.form).content;
  const policy::Rules rules = rules_of(objects.state(before).registers);
  policy::Decision decision = policy::decide(base.text, note.content, text, rules);
  const std::string path = tracked.path;
  const std::size_t lost = lines_taken_out(note.content, decision.text).size();
  if (!copy.path.empty()) {
    note_merged_copy(ledger, document, copy.path, bytes, copy.seen.modified);
    report.tell(Notice::Kind::merged_copy, copy.path, Reason::copy_merged,
                {path, std::to_string(lost)});
    std::erase_if(ledger.books.concerns, [&](const Notice& it) {
      return it.kind == Notice::Kind::stale_save && it.path == path;
    });
  }
  if (!is_requested) await_winner(ledger, document, note, base.text, text, !copy.path.empty());
  // A note that has come together with the copy is the winner, and may be the older side too.
  const bool has_won = ledger.changed.contains(document);
  if (base.is_presumed && (lost > 0 || (has_won && !lines_taken_out(text, decision.text).empty())))
    raise_concern(ledger.books, {Notice::Kind::joined, path, Reason::copy_may_be_older}, report);
  if (base.rival) {
    const std::string line =
        line_only_in(decision.text, policy::decide(*base.rival, note.content, text, rules).text);
    if (!line.empty())
      raise_concern(ledger.books, {Notice::Kind::joined, path, Reason::edit_may_be_undone, {line}},
                    report);
  }
  // The base may be too early, so that one line looks like an addition of each side.
  if (const std::string line = doubled_line({outside_overlaps(decision), note.content, text});
      !line.empty())
    raise_concern(ledger.books, {Notice::Kind::joined, path, Reason::line_doubled, {line}}, report);
  if (decision.text == note.content && !decision.has_overlap()) return false;

  const bool was_removed = tracked.removed;
  const Saver saver = ledger.saver(ledger.run);
  Recording recording = record_decision(objects.state(before), objects.layout(before),
                                        std::move(decision), saver.tag);
  if (recording.delta.empty()) return false;
  ledger.join(record_delta(objects, before, recording.delta, saver), before);
  if (was_removed)
    ledger.changed[document].guesses.push_back({Notice::Kind::revived, {}, Reason::removal_undone});
  return true;
}

std::vector<LocalFile> merge_copies(Ledger& ledger, TreeView& tree, std::vector<LocalFile> copies,
                                    Report& report) {
  std::erase_if(copies, [&](const LocalFile& copy) {
    ledger.objects.trim();
    const std::string path = original_of_copy(copy.path);
    if (text_in(ledger.objects, copy).starts_with(report_note_head)) return false;
    const std::optional<std::uint64_t> id = note_of(ledger, copy);
    const bool is_busy =
        tree.is_in_use(path) ||
        (id && (ledger.at(*id).is_held ||
                (has_just_come(ledger, copy) &&
                 is_half_written(text_of(ledger.state_of(*id)), text_in(ledger.objects, copy)))));
    if (id && !is_busy && !tree.is_passed_over(ledger.at(*id).path)) {
      merge_copy(ledger, *id, copy, report);
      return false;
    }
    if (tree.is_passed_over(path)) return true;
    if (tree.is_in_use(path) || has_just_come(ledger, copy)) {
      report.tell(Notice::Kind::waiting, copy.path, Reason::copy_awaits_note, {path});
      report.wants_look_soon = true;
    } else {
      report.tell(Notice::Kind::conflict_copy, copy.path, Reason::copy_without_note, {path});
    }
    return true;
  });
  return copies;
}

void tell_possible_copies(Ledger& ledger, const std::vector<LocalFile>& fresh, Report& report) {
  for (const LocalFile& file : fresh) {
    if (file.blob) continue;
    for (const std::string& path : possible_originals(file.path)) {
      ledger.objects.trim();
      const Ledger::Ids ids = ledger.live_claimants(path);
      if (!ids.empty() && is_same_note(bytes_of(ledger.objects, ledger.at(ids[0]).state),
                                       text_in(ledger.objects, file)))
        raise_concern(ledger.books,
                      {Notice::Kind::possible_copy, file.path, Reason::possible_copy, {path}},
                      report);
    }
  }
}

}  // namespace fugue
