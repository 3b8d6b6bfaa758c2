#include "sync/engine/report_note.hpp"

#include <algorithm>

#include "crdt/limits.hpp"
#include "io/names.hpp"
#include "io/safe_write.hpp"
#include "sync/model/messages.hpp"
#include "sync/plan/overlaps.hpp"
#include "text/printable.hpp"

namespace fugue {
namespace {

// Names and excerpts come from other people, and must never be markup.
std::string as_markdown(std::string_view words) {
  std::string escaped;
  for (const char c : printable(words)) {
    if (std::string_view("\\`*_[]<>{}#|&!~$%=^:@").find(c) != std::string_view::npos)
      escaped += '\\';
    escaped += c;
  }
  return escaped;
}

std::string link_to(const std::string& path, const std::string& note) {
  if (!is_safe_path(path)) return as_markdown(path);
  std::string target;
  for (auto depth = std::ranges::count(note, '/'); depth > 0; --depth) target += "../";
  for (const char c : path) {
    const bool is_plain = std::string_view("/.-_").find(c) != std::string_view::npos ||
                          (c >= '0' && c <= '9') ||
                          (ascii_lower_case(c) >= 'a' && ascii_lower_case(c) <= 'z');
    target += is_plain ? std::string(1, c) : "%" + hex(static_cast<unsigned char>(c)).substr(14);
  }
  return "[" + as_markdown(path) + "](" + target + ")";
}

bool is_someone_elses(WorkingTree& tree, const std::string& path) {
  const FileKind kind = tree.status(path).kind;
  return !tree.obstacle_above(path).empty() ||
         (kind != FileKind::missing &&
          (kind != FileKind::file ||
           tree.head_of(path, report_note_head.size()) != report_note_head));
}

// Two computers may keep one report in a carried PATH. Each writes it only when its own list has
// changed or the note is gone, or they would take turns for ever.
bool has_changed(WorkingTree& tree, const std::string& list) {
  if (!tree.place.is_carried()) return true;
  const std::string last = join_path(tree.place.store(), "reported");
  const bool is_there = tree.files.status(last).kind == FileKind::file;
  if ((is_there ? tree.files.read(last, max_value_bytes) : "") == list) return false;
  replace_file(tree.files, last, list);
  return true;
}

}  // namespace

void choose_report_note(WorkingTree& tree, Ledger& ledger, const std::string& path) {
  const auto refuse = [&](const char* why) {
    throw Error(Error::Code::bad_argument, path + ": " + why);
  };
  if (!path.empty() && (!is_safe_path(path) || !tree.place.only_file.empty()))
    refuse("the report needs a path that counts from the top of a synced folder, and stays in it");
  if (!path.empty() && (is_someone_elses(tree, path) || !ledger.live_claimants(path).empty()))
    refuse("a file of yours has this name; choose another for the report");
  ledger.books.report_note = path;
}

void update_report_note(WorkingTree& tree, Ledger& ledger, const std::string& path, bool is_wanted,
                        Report& report) {
  std::string items;
  if (is_wanted) {
    Report standing;
    ledger.load_due();
    list_standing_overlaps(ledger, tree, standing);
    for (const FileOverlap& it : standing.standing_overlaps)
      items += "- " + link_to(it.path, path) + ", line " + std::to_string(it.overlap.line) +
               ": two edits overlap; edit those lines into one. " +
               as_markdown(it.overlap.excerpt) + "\n";
    for (const Notice& it : ledger.books.concerns)
      items += "- " + link_to(it.path, path) + ": " + as_markdown(message_of(it)) + "\n";
  }
  const std::string whole = tree.place.whole_path(path);
  const std::string note = std::string(report_note_head) + "# What needs you\n\n" + items;
  try {
    if (is_someone_elses(tree, path)) {
      if (is_wanted) report.tell(Notice::Kind::skipped, path, Reason::report_name_taken);
    } else if (!has_changed(tree, items.empty() ? "" : path + items) &&
               (items.empty() || tree.status(path).kind != FileKind::missing)) {
      return;
    } else if (items.empty()) {
      tree.files.remove(whole);
    } else if (tree.bytes(path) != note) {
      make_folders(tree.files, parent_of(whole));
      replace_file(tree.files, whole, note);
    }
  } catch (const Error& error) {
    report.quote(Notice::Kind::skipped, path, error.what());
  }
}

}  // namespace fugue
