#include "git/line_merge.hpp"

#include "git/repository.hpp"
#include "io/paths.hpp"
#include "io/private_folder.hpp"
#include "io/safe_write.hpp"

namespace fugue {
namespace {

// For `git fast-import`: a commit of one file on each of three branches.
std::string commits_of(const std::array<std::string, 3>& texts) {
  constexpr std::array branches{"base", "ours", "theirs"};
  std::string stream;
  for (std::size_t at = 0; at < texts.size(); ++at) {
    stream.append("commit refs/heads/").append(branches.at(at));
    stream.append("\ncommitter fugue <fugue@localhost> 0 +0000\ndata 0\n");
    if (at > 0) stream.append("from refs/heads/base\n");
    stream.append("M 100644 inline text\ndata ").append(std::to_string(texts.at(at).size()));
    stream.append("\n").append(texts.at(at)).append("\n");
  }
  return stream;
}

}  // namespace

std::string merged_by_git(FileSystem& files, const std::array<std::string, 3>& texts,
                          std::size_t marker_size) {
  const PrivateFolder folder(files);
  const std::string repository = join_path(folder.path, "git");
  const auto git = [&](std::vector<std::string> words, const std::string& input = {}) {
    words.insert(words.begin(),
                 {"git", "--git-dir=" + repository, "-c", "merge.conflictStyle=diff3"});
    Finished result = run_program(words, apart_from_caller({{}, input}));
    // A merge with conflicts ends with 1.
    if (result.status > 1) throw_git_error(result);
    return std::move(result.output);
  };
  git({"init", "--quiet", "--bare", "--template="});
  make_folders(files, join_path(repository, "info"));
  files.create(join_path(repository, "info/attributes"),
               "* merge=text conflict-marker-size=" + std::to_string(marker_size) + "\n", {});
  const std::string stream = join_path(folder.path, "commits");
  files.create(stream, commits_of(texts), {});
  git({"fast-import", "--quiet"}, stream);
  const std::string merged = git({"merge-tree", "--write-tree", "ours", "theirs"});
  return git({"cat-file", "blob", merged.substr(0, merged.find('\n')) + ":text"});
}

}  // namespace fugue
