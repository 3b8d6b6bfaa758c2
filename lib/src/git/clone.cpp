#include "git/clone.hpp"

#include <algorithm>
#include <array>

#include "format/parallel.hpp"
#include "git/repository.hpp"
#include "git/url.hpp"
#include "io/calendar.hpp"
#include "io/paths.hpp"
#include "io/safe_write.hpp"
#include "text/tokens.hpp"

namespace fugue {
namespace {

constexpr const char* branch = "refs/heads/fugue";
constexpr const char* fetched = "refs/remotes/fugue/fugue";
// It holds the commit that the index is known to show, and is empty where the remote has none.
constexpr std::string_view base_name = "base";

// The person's settings give the way to the remote. None of them may convert or link a file, run a
// hook, or take a URL for a command.
constexpr std::array clone_settings{"remote.fugue.fetch=+refs/heads/fugue:refs/remotes/fugue/fugue",
                                    "core.hooksPath=/dev/null",
                                    "core.symlinks=false",
                                    "core.fileMode=false",
                                    "core.fsmonitor=false",
                                    "core.sparseCheckout=false",
                                    "core.splitIndex=false",
                                    "core.ignoreStat=false",
                                    "core.longpaths=true",
                                    "submodule.recurse=false",
                                    "protocol.ext.allow=never",
                                    "protocol.fd.allow=never",
                                    "gc.autoDetach=false",
                                    "http.lowSpeedLimit=1",
                                    "http.lowSpeedTime=120"};

// It has a byte for each transfer that has outlasted its time since the last that succeeded.
constexpr std::string_view delays_name = "delays";

}  // namespace

std::string files_of_clone(const std::string& top) {
  return join_path(top, "files");
}

Clone::Clone(FileSystem& files, std::string top, std::string url, bool may_ask)
    : files_(files), top_(std::move(top)), url_(std::move(url)), may_ask_(may_ask) {
  if (url_.starts_with('-') || url_.find_first_of("\r\n") != std::string::npos)
    throw Error(Error::Code::bad_argument, shown_url(url_) + ": it is no URL that git can take");
  // Git would take that for a host's name.
  if (url_.starts_with("file:") && !url_.starts_with("file://"))
    throw Error(Error::Code::bad_argument,
                url_ + ": a local repository's URL starts with file:///");
}

std::string Clone::path_of(std::string_view name) const {
  return join_path(top_, name);
}

// The URL goes in a variable, where it is no option.
Finished Clone::try_git(std::vector<std::string> arguments, Surroundings surroundings) const {
  std::vector<std::string> words{"git",
                                 "-C",
                                 files_of_clone(top_),
                                 "--git-dir=../git",
                                 "--work-tree=.",
                                 "--config-env=remote.fugue.url=FUGUE_REMOTE"};
  for (const char* setting : clone_settings) words.insert(words.end(), {"-c", setting});
  words.insert(words.end(), arguments.begin(), arguments.end());
  surroundings.variables["FUGUE_REMOTE"] = url_;
  return run_program(words, apart_from_caller(std::move(surroundings)));
}

std::string Clone::git(std::vector<std::string> arguments, Surroundings surroundings) const {
  Finished result = try_git(std::move(arguments), std::move(surroundings));
  if (result.status != 0) fail(result);
  return std::move(result.output);
}

void Clone::fail(const Finished& git) const {
  std::string words;
  std::size_t lines = 0;
  for (std::string_view line : split_lines(git.messages)) {
    line = line.substr(0, line.find_last_not_of(" .\r\n") + 1);
    if (line.empty() || line.starts_with("To ") || line.starts_with("hint:")) continue;
    if (lines++ < 2) words.append(words.empty() ? "" : "; ").append(line);
  }
  throw Error(
      Error::Code::system,
      shown_url(url_) + ": " +
          (words.empty() ? "git got no answer" : "git says: " + without_secrets(words, url_)));
}

Surroundings Clone::for_network(Time patience) const {
  if (may_ask_) return {};
  return {{{"GIT_TERMINAL_PROMPT", "0"},
           {"GIT_ASKPASS", ""},
           {"SSH_ASKPASS_REQUIRE", "never"},
           {"GCM_INTERACTIVE", "never"}},
          {},
          patience};
}

// A link that has died looks like a slow one. So a transfer that outlasts its time is ended, and
// the next gets four times as long.
Finished Clone::transfer(std::vector<std::string> arguments) {
  constexpr std::uint64_t most_delays = 4;
  const std::string path = path_of(delays_name);
  const std::uint64_t delays = std::min(files_.status(path).stamp.size, most_delays);
  const Time patience = 5 * one_minute << 2 * delays;
  const Time start = files_.now();
  Finished result = try_git(std::move(arguments), for_network(patience));
  if (result.status == 0 && delays > 0) files_.remove(path);
  if (result.status != 0 && files_.now() - start >= patience)
    replace_file(files_, path, std::string(static_cast<std::size_t>(delays) + 1, '.'));
  return result;
}

void Clone::take_lock() {
  if (lock_) return;
  make_folders(files_, files_of_clone(top_));
  lock_ = lock_folder(files_, top_);
  // A git that was killed has left them.
  files_.remove(path_of("git/index.lock"));
  files_.remove(path_of(std::string("git/") + fetched + ".lock"));
}

std::optional<std::string> Clone::base() const {
  if (files_.status(path_of(base_name)).kind != FileKind::file) return {};
  return files_.read_part(path_of(base_name), 0, 64);
}

void Clone::set_base(const std::optional<std::string>& commit) {
  commit ? replace_file(files_, path_of(base_name), *commit) : files_.remove(path_of(base_name));
}

void Clone::make_anew() {
  set_base({});
  for (const std::string& folder : {path_of("git"), files_of_clone(top_)})
    remove_tree(files_, folder);
  make_folders(files_, files_of_clone(top_));
  git({"init", "--quiet", "--template=", "--object-format=sha1"});
  make_folders(files_, path_of("git/info"));
  replace_file(files_, path_of("git/info/attributes"),
               "* -text -filter -ident -working-tree-encoding\n");
}

std::string Clone::remote_tip() const {
  const std::string listed =
      git({"ls-remote", "--heads", "fugue", branch}, for_network(one_minute));
  const std::size_t tab = listed.find("\t" + std::string(branch) + "\n");
  if (tab == std::string::npos) return {};
  const std::size_t begin = listed.rfind('\n', tab) + 1;
  return listed.substr(begin, tab - begin);
}

void Clone::check_out(const std::string& tip) {
  if (!tip.empty()) {
    const Finished got =
        transfer({"fetch", "--quiet", "--no-tags", "--no-recurse-submodules", "fugue"});
    if (got.status != 0) fail(got);
  }
  const std::string commit = tip.empty() ? "" : without_last_lf(git({"rev-parse", fetched}));
  set_base({});
  git({"read-tree", "--reset", "-u", commit.empty() ? without_last_lf(git({"mktree"})) : commit});
  set_base(commit);
  was_checked_out_ = true;
}

bool Clone::pull() {
  take_lock();
  const auto is_sound = [&] { return try_git({"fsck", "--connectivity-only"}).status == 0; };
  if (files_.status(path_of("git/info/attributes")).kind != FileKind::file ||
      files_.status(path_of("git/HEAD")).stamp.size == 0)
    make_anew();
  const std::string tip = remote_tip();
  if (tip == base()) return false;
  try {
    check_out(tip);
  } catch (const Error&) {
    if (is_sound()) throw;
    make_anew();
    check_out(tip);
  }
  return true;
}

// A file that differs was cut short by a crash, and must not be pushed. Only one that came damaged
// from the remote is written again, and that happens after a checkout.
Clone::Changes Clone::changes() const {
  Changes found;
  std::ptrdiff_t differing = 0;
  // One git would read the folders first, and only then look at the files that it knows.
  std::string known;
  std::string added;
  run_both(
      true,
      [&] {
        known = git({"ls-files", "-z", "-t", "--deleted", "--modified"});
      },
      [&] {
        added =
            git({"ls-files", "-z", "-t", "--others", "--exclude=.~fugue-*", "--exclude=.fugue-*"});
      });
  // Each is a letter, a blank and the path. A removed file is listed as changed too.
  for (const std::string& entry : split_fields(added + known)) {
    if (entry[0] != '?') differing += entry[0] == 'C' ? 1 : -1;
    if (entry[0] != 'C' || was_checked_out_) found.paths.append(entry, 2).push_back('\0');
  }
  found.has_damage = differing > 0 && !was_checked_out_;
  return found;
}

std::string Clone::commit(const std::string& paths, const std::string& parent) {
  const std::string list = path_of("changes");
  draft_file(files_, list, paths, {}, list);
  git({"update-index", "--add", "--remove", "-z", "--stdin"}, {{}, list});
  std::vector<std::string> arguments{"commit-tree", "--no-gpg-sign", "-m", "Sync",
                                     without_last_lf(git({"write-tree"}))};
  if (!parent.empty()) arguments.insert(arguments.end(), {"-p", parent});
  if (const Finished own = try_git(arguments); own.status == 0) return without_last_lf(own.output);
  return without_last_lf(git(with_own_name(std::move(arguments))));
}

bool Clone::push() {
  take_lock();
  const std::optional<std::string> parent = base();
  std::string made;
  try {
    const Changes changed = parent ? changes() : Changes();
    if (parent && changed.paths.empty() && !changed.has_damage) return true;
    set_base({});
    if (parent && !changed.has_damage) made = commit(changed.paths, *parent);
  } catch (const Error&) {
    make_anew();
  }
  if (made.empty()) return !pull();
  const Finished pushed =
      transfer({"push", "--quiet", "--no-verify", "--no-follow-tags", "--no-signed",
                "--recurse-submodules=no", "fugue", made + ":" + branch});
  if (pushed.status != 0) {
    if (remote_tip() == parent) fail(pushed);
    return !pull();
  }
  set_base(made);
  // Only a fetch would pack the objects otherwise.
  if (made.starts_with("00")) try_git({"gc", "--auto", "--quiet"});
  return true;
}

bool Clone::has_unpushed() {
  try {
    return !base() || !changes().paths.empty();
  } catch (const Error&) {
    return true;
  }
}

}  // namespace fugue
