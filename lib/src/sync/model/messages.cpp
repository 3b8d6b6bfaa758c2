#include "sync/model/messages.hpp"

#include "io/quoting.hpp"

namespace fugue {

namespace {

// A path as a word of a command, in which it is no option.
std::string as_operand(const std::string& path) {
  return shell_word(path.starts_with('-') ? "./" + path : path);
}

}  // namespace

std::string dot_folder_hint(const std::string& name) {
  // Obsidian rewrites those files at each click, and they belong to one device.
  const std::string lines = name == ".obsidian" ? "lines !.obsidian/ and .obsidian/workspace*.json"
                                                : "line !" + name + "/";
  return "to sync it, put the " + lines + " into .fugueignore on each device";
}

std::string message_of(const Notice& notice) {
  const std::string own = as_operand(notice.path);
  const std::string remove = (this_system() == System::windows ? "`del " : "`rm ") + own +
                             "` in the synced folder removes it";
  std::string first = notice.details.empty() ? "" : notice.details[0];
  const std::string files = first + (first == "1" ? " file" : " files");
  const std::string merges =
      "`fugue resolve " + as_operand(first) + " --with " + own + "` in the synced folder merges it";
  const std::string or_remove = ", and `fugue sync --allow-removals` removes them on every device";
  // clang-format off
  switch (notice.reason) {
    case Reason::quoted:
    case Reason::broken_seal: break;
    case Reason::link: return "it is a link";
    case Reason::special_file: return "it is no regular file";
    case Reason::over_attachment_limit: return "it is larger than 256 GiB";
    case Reason::bad_name: return "its name is reserved or too long";
    case Reason::binary: return "it is a binary file";
    case Reason::over_text_limit: return "it is larger than 256 MiB";
    case Reason::still_changing: return "it is still being written, and goes with a later sync";
    case Reason::late_save_set_aside: return "it was saved during a sync, and cannot be merged";
    case Reason::not_shelved: return "its old version is left in FOLDER alone: " + first;
    case Reason::edited_since_arrival: return "it was edited since it came, so it stays";
    case Reason::changed_since: return "it was changed since, and cannot be merged, so it stays";
    case Reason::partial_file: return "it is empty, partial or damaged, and will be tried again";
    case Reason::not_a_file: return "it is a link or a placeholder, and will be tried again";
    // clang-format on
    case Reason::name_taken:
      return "another file has this name now; `fugue restore --list` has the old one";
    case Reason::no_memory_to_read:
      return "there is not enough memory to read it; close other programs";
    case Reason::placeholders_in_carrier:
      return "placeholders stand for " + first +
             " of its files; have the drive download them, and keep this folder on the device";
    case Reason::placeholders_for_content:
      return "placeholders in FOLDER stand for its content; have the drive download them";
    case Reason::edits_waiting:
      return "some edits are waiting for others that have not arrived yet";
    case Reason::being_written:
      return "a program is writing to it; it is synced once that has closed it";
    case Reason::displaced_being_written:
      return "a program still writes to the file that had this name; that text is taken in once "
             "the program has closed it";
    case Reason::open_database:
      return "it is a database that is open, or was not closed; it is synced once its program has "
             "closed it";
    case Reason::placeholder:
      return "a cloud drive has only a placeholder here; have it download the file";
    case Reason::placeholders:
      return "a cloud drive has only placeholders for " + first +
             " of its files; have it download them, and keep this folder on the device";
    case Reason::unsafe_path:
      return "the path leads outside the synced folder or to a reserved name, so it is not "
             "written; `fugue export` on its files in FOLDER shows the text";
    case Reason::windows_name:
      return "Windows cannot hold this name, as " + first + "; rename it on another device";
    case Reason::in_the_way:
      return "it cannot be written while " + first +
             " is in the way; if that stays so, rename one of them";
    case Reason::missing_folder:
      return "the folder is missing; plug it in, or drop it with `fugue sync PATH FOLDER --forget`";
    case Reason::name_clash:
      return "its name would collide with " + first +
             " on a disk that ignores case; rename one of them";
    case Reason::stale_edit:
      return "this save may have come from an editor that had not reloaded it, so what had arrived "
             "meanwhile is kept too; if you meant to take that out, run `fugue resolve " +
             own + " --as-saved` in the synced folder";
    case Reason::stale_reversal:
      return "this save takes out just what a sync brought in, as a stale editor buffer would; "
             "`fugue restore` with this file's name and `--id " +
             first + "` brings it back";
    case Reason::reencoded:
      return "the merged text does not fit " + first + ", so it is written as UTF-8";
    case Reason::no_memory:
      return "there is not enough memory to sync it; close other programs, split it into parts, or "
             "name it in .fugueignore";
    case Reason::version_not_at_hand:
      return "that version is neither on this device nor in a FOLDER at hand; another device may "
             "still have it";
    case Reason::attachments_are_off:
      return "attachments are off here; `fugue sync --attachments` turns them on";
    case Reason::all_vanished:
      return files +
             " vanished at once, so their removal is held back; `fugue undo` brings them back" +
             or_remove;
    case Reason::mount_missing:
      return "it is no longer mounted, so the removal of its " + files +
             " is held back; mounting it ends that" + or_remove;
    case Reason::many_removed_here:
    case Reason::many_removed_elsewhere:
      return first + " of its " + notice.details.at(1) + " files were removed " +
             (notice.reason == Reason::many_removed_here ? "here" : "on another device") +
             "; if that was not meant, `fugue undo` brings them back";
    case Reason::attachments_left_out:
      return "pictures and other files that are not text are left out here" +
             (first == "0" ? "" : ", " + first + " from other devices among them") +
             "; `fugue sync --attachments` syncs them from now on";
    case Reason::second_name:
      return "it is another version of " + first +
             ", made at the same time; remove it, or give it a name of your own";
    case Reason::was_clear:
      return "it is encrypted. " + clear_use_warning();
    case Reason::git_attributes:
      return "add the line `*.piece -text` to it, or git may change the line ends of attachments, "
             "which then never arrive";
    case Reason::other_key:
      return "this key file is altered, or of another key, whose files are not taken in. If "
             "another of your devices started this FOLDER too, run `fugue sync --link-keys`; if "
             "files were copied here from another FOLDER, remove them";
    case Reason::store_rebuilt:
      return "its database was damaged, so a sync rebuilds it from what is left and from FOLDER. "
             "No line is lost, but deletions that were not synced yet may come back; check the "
             "disk";
    case Reason::edit_lost:
      return "an edit to it has not arrived in 30 days, so the text that was waiting for that now "
             "stands at its end; move those words to their place";
    case Reason::version_lost:
      return "a newer version has not arrived in 30 days, so the one here is the file again on "
             "every device; if the newer one turns up, both are kept";
    case Reason::files_joined:
      return "two different files had this name, so it now has the lines of both; `fugue restore " +
             own + "` in the synced folder brings back what was here before";
    case Reason::removal_undone:
      return "it was removed on one device and changed on another, so it is kept, with the "
             "change; " +
             remove;
    case Reason::old_copy_of_removed:
      return "a file of this name was removed before this device joined, and this one differs from "
             "it, so it is kept; " +
             remove;
    case Reason::old_copy_of_renamed:
      return "it may be an old copy of " + first +
             ", which was renamed before this device joined, so both are kept; " + remove;
    case Reason::renamed_twice:
      return "two devices renamed it, and this name was kept; `" +
             std::string(this_system() == System::windows ? "move " : "mv ") + own + " " +
             as_operand(first) + "` in the synced folder takes the other";
    case Reason::report_name_taken:
      return "it has the report's name, so it is not synced, and no report is written; rename it";
    case Reason::copy_merged:
      return "into " + first +
             (notice.details.at(1) == "0"
                  ? ""
                  : ", which takes out " + notice.details[1] +
                        " of its lines; `fugue log` shows them, and `fugue undo` brings them back");
    case Reason::copy_may_be_older:
      return "the merge with a conflict copy left out lines that one side lacked, but that side "
             "may "
             "be older than fugue's first look, and never have had them; `fugue restore --list` "
             "has both sides";
    case Reason::edit_may_be_undone:
      return "of it and a conflict copy, one had lost or changed this line, but the other had it, "
             "so "
             "it stands; edit it again if that was meant: " +
             first;
    case Reason::bare_repository:
      return "it is a git repository, but a folder is used as a plain one; to push to it, run "
             "`fugue sync PATH " +
             own + " --forget`, and name it as " + shell_word("file://" + notice.path);
    case Reason::line_doubled:
      return "it and a conflict copy had this line in different places, so it now stands twice: " +
             first;
    case Reason::old_conflict_copy:
      return "this conflict copy is from before fugue's first look, or came through FOLDER, so it "
             "is left; " +
             merges;
    case Reason::copy_awaits_note:
      return "this conflict copy is merged once it and " + first +
             " have arrived whole; fugue waits a minute for that";
    case Reason::copy_without_note:
      return "it is a conflict copy of " + first +
             ", which is no note here, so it is not synced; rename it or remove it";
    case Reason::possible_copy:
      return "it may be a conflict copy of " + first + "; if so, " + merges;
    case Reason::looks_carried:
      return "another program seems to carry this folder, as " + first +
             " shows; if so, run `fugue sync " + own +
             " --carried`, which merges its conflict copies";
    case Reason::folder_has_notes:
      return "it holds plain notes, which fugue does not read in a FOLDER. Your notes come first, "
             "and "
             "FOLDER is best an empty one; `fugue sync PATH " +
             own +
             " --forget` drops this one. If "
             "these are notes that a phone shares, `fugue sync " +
             own + " --carried` merges their conflict copies";
    case Reason::remote_failed:
      return first + "; your edits are kept, and go with the next sync";
    case Reason::not_pushed:
      return "some changes are not pushed yet; `fugue sync` does that";
    case Reason::folder_replaced:
      return "it seems to be another folder than before, so the removal of " + files +
             " is held back; `fugue undo` brings them back" + or_remove;
    case Reason::dot_folder:
      return "other devices sync this folder, and it is left out here; " +
             dot_folder_hint(notice.path);
    case Reason::attachment_lost:
      return "its content has not arrived in 30 days, so it is no longer listed as on its way; it "
             "is still written if it turns up";
  }
  return first;
}

std::string clear_use_warning() {
  return "Warning: this device has used it as a clear FOLDER, so whoever holds it can read what "
         "was sent from here. Remove its .fst, .att, .piece and .list files, and the versions of "
         "them that the carrier keeps";
}

}  // namespace fugue
