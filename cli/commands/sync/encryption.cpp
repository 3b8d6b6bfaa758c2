#include "commands/sync/encryption.hpp"

#include <utility>

#include "git/url.hpp"
#include "text/printable.hpp"

namespace fugue::cli {
namespace {

constexpr const char* passphrase_file = "--passphrase-file";
constexpr std::size_t most_passphrase_bytes = 4096;
constexpr std::size_t short_passphrase = 16;

std::string ask(Context& context, const std::string& prompt) {
  return normal_passphrase(context.terminal.read_secret(context.shown(prompt)));
}

AskPassphrase asker(Context& context, const Arguments& arguments) {
  return [&context, &arguments](const std::string& folder, bool is_new) {
    return read_passphrase(context, arguments, passphrase_file, folder, is_new);
  };
}

// A slip in an encrypted FOLDER's name would publish everything.
void confirm_clear(Context& context, const Arguments& arguments) {
  context.say(
      text("warning: {} is not encrypted, unlike the FOLDERs so far: whoever holds it can read "
           "your files",
           arguments.get("FOLDER")));
  if (arguments.has("--dry-run") || !context.terminal.is_interactive(Terminal::Stream::input) ||
      !context.terminal.is_interactive(Terminal::Stream::output)) {
    return;
  }
  context.terminal.write_output("Use it anyway? [y/N] ");
  const std::string answer = context.terminal.read_line().value_or("");
  if (answer != "y" && answer != "Y" && answer != "yes")
    refuse("nothing was changed; check the name, or add --encrypt");
}

}  // namespace

Option passphrase_option() {
  return {passphrase_file, "FILE", "Read the passphrase of an encrypted FOLDER from this file"};
}

std::string read_passphrase(Context& context, const Arguments& arguments, const std::string& option,
                            const std::string& folder, bool is_new) {
  const bool is_typed = !arguments.has(option);
  if (is_typed && !context.terminal.is_interactive(Terminal::Stream::input)) {
    if (!is_new) return {};
    refuse("{}: it needs a new passphrase; run this on a terminal, or add {} FILE", folder, option);
  }
  if (is_new) {
    context.say("the passphrase cannot be recovered: write it down, and keep it apart from FOLDER");
  }
  std::string passphrase;
  if (is_typed) {
    passphrase =
        ask(context, text("{} for {}: ", is_new ? "New passphrase" : "Passphrase", folder));
    if (is_new && ask(context, "The same again: ") != passphrase) {
      refuse("the two passphrases differ, and nothing was changed; try again");
    }
  } else {
    const std::string path = arguments.get(option);
    const std::string bytes = context.read(path, most_passphrase_bytes);
    passphrase = naming(input_name(path), [&] { return normal_passphrase(bytes); });
  }
  if (is_new && passphrase.size() < short_passphrase) {
    context.say("warning: a short passphrase can be guessed; five random words cannot");
  }
  return passphrase;
}

std::vector<SyncedPath> paths_to_sync(Context& context, const Arguments& arguments) {
  const std::string folder = arguments.get("FOLDER");
  if (folder.empty() && arguments.has("--encrypt"))
    refuse("--encrypt needs both names: `fugue sync PATH FOLDER --encrypt`");
  const EncryptionMode mode = arguments.has("--link-keys")     ? EncryptionMode::linked
                              : arguments.has(passphrase_file) ? EncryptionMode::checked
                              : arguments.has("--encrypt")     ? EncryptionMode::required
                                                               : EncryptionMode::as_it_is;
  if (names_user_and_host(folder) && !is_url(context.files, folder))
    context.say(
        text("warning: {}: a local folder has this name, so that is used and nothing is "
             "pushed; move it away if you mean the git remote",
             folder));
  const std::string path = arguments.get("PATH", ".");
  const Encryption encryption{mode, asker(context, arguments), arguments.get(passphrase_file)};
  std::vector<SyncedPath> paths =
      arguments.has("--carried")
          ? std::vector{SyncedPath::open_carried(path, folder, encryption, &context.files)}
          : SyncedPath::open(path, folder, encryption, &context.files);
  if (paths[0].is_first_clear_folder()) confirm_clear(context, arguments);
  return paths;
}

void unlock_to_read(Context& context, const Arguments& arguments, const std::string& folder,
                    FolderReader& reader) {
  if (!reader.unlock(folder, asker(context, arguments))) {
    context.say(
        text("warning: {}: the passphrase opens keys there that are not linked, so this "
             "may hold the files of two FOLDERs",
             folder));
  }
  if (!reader.is_encrypted(folder) && arguments.has(passphrase_file))
    refuse("{}: it is not encrypted; leave out {} to read it anyway", folder, passphrase_file);
}

}  // namespace fugue::cli
