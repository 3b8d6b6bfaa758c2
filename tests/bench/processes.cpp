#include <unistd.h>
#include <filesystem>
#include <thread>

#include "bench/command.hpp"
#include "bench/notes.hpp"
#include "git/repository.hpp"

namespace fugue::bench {

void measure_processes() {
  // Every 1,000th character's line gets a word, on each side in turn: git merges that cleanly.
  const std::string base = saved_text(read("paper.fst"));
  std::array sides{base, base};
  std::string merged = base;
  for (std::size_t turn = base.size() / 1000; turn > 1; --turn) {
    const std::size_t at = base.find('\n', turn * 1000 - 500);
    if (base.find('\n', base.find('\n', at + 1) + 1) > turn * 1000 + 500) continue;
    sides.at(turn % 2).insert(at, " more");
    merged.insert(at, " more");
  }
  write("base.txt", base);
  write("theirs.txt", sides[1]);
  const std::string ours = read("paper-ours.fst");
  const std::string edited = read("recorded-ours.fst");
  const std::string paper = read("paper.fst");
  const std::string scratch = ".merge_file_ours";  // As git names it.
  const Job reset = [&] {
    write(scratch, sides[0]);
    write("ours.fst", ours);
    write("recorded.fst", paper);
    write("edited.fst", edited);
    write("edited.txt", saved_text(edited));
    ::sync();
  };
  run({"git", "init", "--bare", "driver.git"});
  const Surroundings under_git{
      {{"GIT_EXEC_PATH", without_last_lf(run({"git", "--exec-path"}))}, {"GIT_DIR", "driver.git"}}};

  const std::vector<std::pair<std::string, Job>> jobs{
      {"git merge-file", command({"git", "merge-file", scratch, "base.txt", "theirs.txt"})},
      {"fugue merge-driver",
       command({FUGUE_BINARY, "merge-driver", "base.txt", scratch, "theirs.txt"})},
      {"fugue merge-driver, as git runs it",
       command(
           {FUGUE_BINARY, "merge-driver", "--path", "paper.tex", "base.txt", scratch, "theirs.txt"},
           under_git)},
      {"fugue merge", command({FUGUE_BINARY, "merge", "ours.fst", "paper-theirs.fst"})},
      {"fugue merge --text, of the recorded files",
       command(
           {FUGUE_BINARY, "merge", "edited.fst", "recorded-theirs.fst", "--text", "edited.txt"})},
      {"fugue record", command({FUGUE_BINARY, "record", "recorded.fst", "theirs.txt"})},
      {"fugue export", [&] {
         check(run({FUGUE_BINARY, "export", "paper.fst"}) == base, "export");
       }}};
  std::vector<Job> only_jobs;
  for (const auto& [name, job] : jobs) {
    reset();
    job();
    if (name == "git merge-file" || name.starts_with("fugue merge-driver"))
      check(read(scratch) == merged, name);
    if (name == "fugue merge")
      check(saved_text(read("ours.fst")) == read("paper-merged.txt"), name);
    if (name.starts_with("fugue merge --text"))
      check(read("edited.txt") ==
                Document::load_joined(edited, read("recorded-theirs.fst")).file_bytes(),
            name);
    if (name == "fugue record") check(saved_text(read("recorded.fst")) == sides[1], name);
    only_jobs.push_back(job);
  }
  const std::vector<double> times = median_times(only_jobs, reset);
  for (std::size_t at = 0; at < jobs.size(); ++at) report("process " + jobs[at].first, times[at]);
}

void measure_sync() {
  write_notes("");
  // Both tools reread a file that is as new as their index.
  std::this_thread::sleep_for(std::chrono::seconds(2));
  run({"git", "init", "notes"});
  run({"git", "-C", "notes", "add", "."});
  run({"git", "-C", "notes", "-c", "user.name=bench", "-c", "user.email=bench@example.invalid",
       "-c", "gc.auto=0", "commit", "-m", "notes"});
  const Job sync = command({FUGUE_BINARY, "sync", "notes", "folder"});
  sync();
  ::sync();

  const std::vector<double> idle = median_times({command({"git", "-C", "notes", "status"}), sync});
  report("sync git status", idle[0]);
  report("sync nothing to do", idle[1]);
  std::string text = read(note_path(0));
  report("sync one changed note",
         median_time(sync, [&] { write(note_path(0), text += "more\n"); }));
  check(run({FUGUE_BINARY, "export", "folder", "--path", "0/0.md"}) == text, "sync");
}

void measure_remote() {
  const std::string here = std::filesystem::current_path();
  const auto git = [](std::vector<std::string> words) {
    words.insert(words.begin(), {"git", "-C", "plain/notes", "-c", "user.name=bench", "-c",
                                 "user.email=bench@example.invalid", "-c", "gc.autoDetach=false"});
    run(words);
  };
  const std::array<std::string, 2> tops{"plain/", "remote/"};
  for (const std::string& top : tops) {
    write_notes(top);
    run({"git", "init", "--bare", top + "hub.git"});
  }
  std::this_thread::sleep_for(std::chrono::seconds(2));
  git({"init"});
  git({"add", "."});
  git({"commit", "-m", "notes"});
  git({"push", "--set-upstream", "file://" + here + "/plain/hub.git", "HEAD"});
  const std::string url = "file://" + here + "/remote/hub.git";
  run({FUGUE_BINARY, "sync", "remote/notes", url});
  ::sync();

  const Job by_hand = [&] {
    git({"pull"});
    git({"add", "."});
    git({"commit", "-m", "more"});
    git({"push"});
  };
  std::string text = read(tops[0] + note_path(0));
  std::size_t turn = 0;
  const std::vector<double> times =
      median_times({by_hand, command({FUGUE_BINARY, "sync", "remote/notes"})}, [&] {
        if (turn % 2 == 0) text += "more\n";
        write(tops.at(turn++ % 2) + note_path(0), text);
      });
  report("remote git pull, add, commit and push", times[0]);
  report("remote fugue sync", times[1]);
  check(run({FUGUE_BINARY, "export", url, "--path", "0/0.md"}) == text, "a sync through a remote");
}

void measure_encryption() {
  write("passphrase", "plum anvil river quartz moth");
  const std::array<std::string, 2> tops{"clear/", "encrypted/"};
  std::vector<Job> syncs;
  for (const std::string& top : tops) {
    write_notes(top);
    syncs.push_back(command({FUGUE_BINARY, "sync", top + "notes"}));
  }
  std::this_thread::sleep_for(std::chrono::seconds(2));
  run({FUGUE_BINARY, "sync", "clear/notes", "clear/folder"});
  run({FUGUE_BINARY, "sync", "encrypted/notes", "encrypted/folder", "--passphrase-file",
       "passphrase"});
  ::sync();

  const auto report_both = [](const std::string& name, const std::vector<double>& times) {
    report("clear " + name, times[0]);
    report("encrypted " + name, times[1]);
  };
  report_both("nothing to do", median_times(syncs));
  // The syncs take turns, and so do the edits before them.
  std::string text = read(tops[0] + note_path(0));
  std::size_t turn = 0;
  report_both("one changed note", median_times(syncs, [&] {
                if (turn % 2 == 0) text += "more\n";
                write(tops.at(turn++ % 2) + note_path(0), text);
              }));
  check(run({FUGUE_BINARY, "export", "encrypted/folder", "--path", "0/0.md", "--passphrase-file",
             "passphrase"}) == text,
        "an encrypted sync");
}

}  // namespace fugue::bench
